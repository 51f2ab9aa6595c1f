-- Drives the set-up through a diagnostic, a hover and a jump:
--   nvim --headless --clean -n -u editors/neovim/descent.lua test-fixtures/editor.lam -c 'luafile editors/neovim/test.lua'

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 20), 'timed out waiting for ' .. what)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), '\n')
    end
  end
end

local function test()
  wait_for('a diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  local diagnostic = vim.diagnostic.get(0)[1]
  local underlined = vim.api.nvim_buf_get_text(0, diagnostic.lnum, diagnostic.col, diagnostic.end_lnum, diagnostic.end_col, {})[1]
  assert(diagnostic.code == 'diverges' and underlined == 'down n', vim.inspect(diagnostic))

  vim.fn.search('^min')
  vim.lsp.buf.hover()
  wait_for('a hover', floating_text)
  assert(floating_text():find('x ──>── x', 1, true), floating_text())

  vim.fn.search('Z (')
  vim.lsp.buf.definition()
  wait_for('the prelude', function() return vim.fn.expand('%:t') == 'prelude.lam' end)
  assert(vim.startswith(vim.api.nvim_get_current_line(), 'Z = '), vim.api.nvim_get_current_line())
end

local passed, failure = pcall(test)
io.stdout:write(passed and 'Neovim: passed\n' or ('Neovim: ' .. failure .. '\n'))
vim.cmd(passed and 'qall!' or 'cquit')
