    lua
        os.execute("true") --           ;! --allow-shell
    endlua
    lua
        io.popen("true") --             ;! --allow-shell
    endlua
    shellexec "true"                    ;! --allow-shell
