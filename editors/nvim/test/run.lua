-- Checks the plugin in real Neovim: WHNF=path/to/whnf nvim --clean --headless -l test/run.lua

local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
vim.opt.runtimepath:prepend(plugin)
vim.cmd.runtime('plugin/whnf.lua')
vim.lsp.config('whnf', { cmd = { vim.env.WHNF } })
vim.lsp.enable('whnf')

local function eventually(what, holds)
  assert(vim.wait(30000, holds, 20), 'never came: ' .. what)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function shown(expected)
  eventually(expected, function()
    return vim.iter(vim.api.nvim_list_wins()):any(function(window)
      return text(vim.api.nvim_win_get_buf(window)):find(expected, 1, true)
    end)
  end)
end

local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.env.WHNF_CACHE_DIR = folder
vim.fn.writefile({
  'module Main (main) where',
  'first a b = a',
  'area :: Int -> Int -> Int',
  'area side depth = side * side',
  'main = print (first (area 1 2) ())',
}, folder .. '/Main.hs')
vim.cmd.edit(folder .. '/Main.hs')
local source = vim.api.nvim_get_current_buf()

eventually('two warnings', function()
  return #vim.diagnostic.get(source, { severity = vim.diagnostic.severity.WARN }) == 2
end)
eventually('a hint', function()
  local hint = vim.lsp.inlay_hint.get({ bufnr = source })[2]
  return hint and hint.inlay_hint.label == 'unused'
end)
vim.cmd.WhnfToggleHints()
assert(not vim.lsp.inlay_hint.is_enabled({ bufnr = source }))

vim.api.nvim_win_set_cursor(0, { 2, 0 })
vim.lsp.buf.hover()
shown('first <S,_><L,_>')
vim.cmd.fclose()

vim.api.nvim_win_set_cursor(0, { 4, 11 })
vim.lsp.buf.code_action({ context = { only = { 'quickfix' } }, apply = true })
shown('(area 1)')

vim.api.nvim_win_set_cursor(0, { 2, 0 })
vim.cmd.WhnfExplain()
shown('Order of evaluation')
vim.api.nvim_buf_set_text(source, 1, 12, 1, 12, { 'b `seq` ' })
vim.api.nvim_exec_autocmds('TextChanged', { buffer = source })
shown('first <S,_><S,_>')

vim.cmd.checkhealth('whnf')
shown('OK whnf ')
vim.fn.mkdir(folder .. '/doc')
vim.uv.fs_copyfile(plugin .. '/doc/whnf.txt', folder .. '/doc/whnf.txt')
vim.cmd.helptags(folder .. '/doc')
assert(table.concat(vim.fn.readfile(folder .. '/doc/tags')):find(':WhnfExplain', 1, true))

local client = vim.lsp.get_clients({ name = 'whnf' })[1]
client:stop()
eventually('the exit', function()
  return vim.lsp.get_client_by_id(client.id) == nil
end)
print('Neovim: all checks passed\n')
