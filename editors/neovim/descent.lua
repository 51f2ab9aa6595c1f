-- Descent for Neovim 0.11 or later. Copy this into init.lua, with `descent` on your PATH.

vim.filetype.add({ extension = { lam = 'lambda', lc = 'lambda', lambda = 'lambda' } })

vim.lsp.config('descent', {
  cmd = { 'descent', 'lsp' },
  filetypes = { 'lambda' },
  root_markers = { '.git', 'descent.toml' },
  settings = { descent = { answerFiles = true, strategy = 'by-value', budget = 1 } },
  ---@param buffer integer
  on_attach = function(_, buffer)
    vim.bo[buffer].commentstring = '-- %s'
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    vim.keymap.set('n', 'gd', vim.lsp.buf.definition, { buffer = buffer })
    vim.keymap.set('i', '<M-l>', 'λ', { buffer = buffer })
  end,
})
vim.lsp.enable('descent')
