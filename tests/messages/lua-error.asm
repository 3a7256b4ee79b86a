    device zxspectrumnext
    lua
        local table = nil
        print(table.field)
    endlua
