;$ --max-work 100000
    lua                                 ;! steps of work
        while true do pcall(function() while true do end end) end
    endlua
