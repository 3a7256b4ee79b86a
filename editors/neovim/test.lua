-- Drives the server from a real Neovim, through the set-up that the manual gives.

local function ask(method, line, character, more)
    local parameters = vim.tbl_extend("error", more or {}, {
        textDocument = { uri = vim.uri_from_bufnr(0) },
        position = { line = line, character = character },
    })
    local _, answer = next(assert(vim.lsp.buf_request_sync(0, method, parameters, 20000)))
    return assert(answer.result, method)
end

local function wait_for_errors(count)
    assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == count end), "no " .. count .. " errors came")
end

local function test()
    dofile "editors/neovim/nexasm.lua"
    local folder = vim.fn.tempname() .. " game"
    vim.fn.mkdir(folder, "p")
    vim.cmd("cd " .. vim.fn.fnameescape(folder))
    vim.fn.writefile({ " MODULE ship", "; Draws it.", "draw: ret", " ENDMODULE" }, "ship.asm")
    local main = { " DEVICE ZXSPECTRUMNEXT", " ORG $8000", " call ship.drew", ' INCLUDE "ship.asm"' }
    vim.fn.writefile(main, "main.asm")
    vim.cmd "edit main.asm"
    vim.cmd "set filetype=asm"

    wait_for_errors(1)
    assert(vim.diagnostic.get(0)[1].lnum == 2)
    vim.api.nvim_buf_set_lines(0, 2, 3, true, { " call ship.draw" })
    wait_for_errors(0)

    assert(vim.inspect(ask("textDocument/hover", 2, 12)):find("Draws it.", 1, true))
    assert(vim.inspect(ask("textDocument/definition", 2, 12)):find("ship.asm", 1, true))
    vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", 2, 12, { newName = "paint" }), "utf-16")
    assert(vim.fn.getline(3) == " call ship.paint")
    assert(vim.fn.getbufline("ship.asm", 3)[1] == "paint: ret")
end

local passed, failure = pcall(test)
io.stdout:write(passed and "Neovim: ok\n" or "Neovim: " .. tostring(failure) .. "\n")
vim.cmd(passed and "qall!" or "cquit")
