-- Starts nexasm's language server for Z80 sources, in Neovim 0.7 and later.

---@type integer?
local client
vim.filetype.add { extension = { a80 = "asm", z80 = "asm" } }
vim.api.nvim_create_autocmd("FileType", {
    pattern = "asm",
    callback = function()
        local config = { name = "nexasm", cmd = { "nexasm", "lsp", "--stdio" }, root_dir = vim.fn.getcwd() }
        if vim.lsp.start then
            vim.lsp.start(config)
        else
            client = client or vim.lsp.start_client(config)
            vim.lsp.buf_attach_client(0, client)
        end
    end,
})
