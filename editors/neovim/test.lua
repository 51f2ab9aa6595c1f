-- Drives the set-up through a diagnostic, a hover, the code actions, a jump and a rename:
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

local function choose_action(title)
  vim.ui.select = function(items, _, choose)
    choose(vim.iter(items):find(function(item) return item.action.title == title end))
  end
  vim.lsp.buf.code_action()
end

local function wait_beside(text)
  wait_for(text, function()
    local beside = vim.fn.winbufnr(vim.fn.winnr() == 1 and 2 or 1)
    return table.concat(vim.fn.getbufline(beside, 1, '$'), '\n'):find(text, 1, true)
  end)
  vim.cmd.only()
end

local function open(path)
  vim.cmd.edit(path)
  wait_for('the server', function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
end

local function test_course()
  local course = vim.fn.tempname()
  vim.fn.system({ 'cp', '-R', 'editors/course', course })
  open(course .. '/lib/numbers.lam')
  assert(vim.lsp.get_clients({ bufnr = 0 })[1].root_dir == course, 'the folder of descent.toml is not the root')
  vim.lsp.buf.rename('twice')
  wait_for('a rename', function() return vim.startswith(vim.api.nvim_get_current_line(), 'twice') end)
  open(course .. '/week1/sums.lam')
  assert(vim.api.nvim_get_current_line() == 'twice 2', vim.api.nvim_get_current_line())

  choose_action('Run')
  wait_for('a value', function() return vim.fn.execute('messages'):find('twice 2 ⇓ 4', 1, true) end)
  choose_action('Steps')
  wait_beside('0  ⟦twice 2⟧')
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

  vim.cmd.fclose()
  choose_action('Explain loops')
  wait_beside('`min` terminates')

  vim.fn.search('Z (')
  vim.lsp.buf.definition()
  wait_for('the prelude', function() return vim.fn.expand('%:t') == 'prelude.lam' end)
  assert(vim.startswith(vim.api.nvim_get_current_line(), 'Z = '), vim.api.nvim_get_current_line())

  test_course()
end

local passed, failure = pcall(test)
io.stdout:write(passed and 'Neovim: passed\n' or ('Neovim: ' .. failure .. '\n'))
vim.cmd(passed and 'qall!' or 'cquit')
