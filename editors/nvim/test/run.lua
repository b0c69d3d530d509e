-- Checks the plugin in real Neovim: WHNF=path/to/whnf nvim --clean --headless -l test/run.lua

local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
local write_eventlog = dofile(plugin .. '/test/eventlog.lua')
local folder = vim.fn.tempname()
vim.fn.mkdir(folder .. '/.git', 'p')
vim.fn.chdir(folder)
vim.env.WHNF_CACHE_DIR = folder .. '/.cache'
vim.o.swapfile = false

--- The patterns that the server asks to have watched.
---@type string[]
local watched = {}

vim.opt.runtimepath:prepend(plugin)
vim.cmd.runtime('plugin/whnf.lua')
vim.lsp.config('whnf', {
  cmd = { vim.env.WHNF },
  -- On Linux this is off by default.
  capabilities = { workspace = { didChangeWatchedFiles = { dynamicRegistration = true } } },
  handlers = {
    ['client/registerCapability'] = function(_, params)
      for _, registration in ipairs(params.registrations) do
        for _, watcher in ipairs(registration.registerOptions.watchers or {}) do
          table.insert(watched, watcher.globPattern)
        end
      end
      return vim.NIL
    end,
  },
})
vim.lsp.enable('whnf')

---@param what string
---@param holds fun(): any
local function eventually(what, holds)
  local function check()
    return holds() and true or false
  end
  assert(vim.wait(30000, check, 20), 'never came: ' .. what)
end

--- Waits until a window of the current tab has `expected` in it.
---@param expected string
local function shown(expected)
  eventually(expected, function()
    return vim.iter(vim.api.nvim_tabpage_list_wins(0)):any(function(window)
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      return table.concat(lines, '\n'):find(expected, 1, true)
    end)
  end)
end

--- Opens a new file alone, and waits for the server.
---@param name string
---@param lines string[]
local function open(name, lines)
  vim.cmd('silent! tabonly! | silent! only! | silent! %bwipeout!')
  vim.fn.writefile(lines, name)
  vim.cmd.edit(name)
  eventually('the server', function()
    return vim.lsp.get_clients({ name = 'whnf', bufnr = 0 })[1]
  end)
end

--- Inserts text as typing would. The row and the column count from 0.
---@param row integer
---@param column integer
---@param lines string[]
local function insert(row, column, lines)
  vim.api.nvim_buf_set_text(0, row, column, row, column, lines)
  vim.api.nvim_exec_autocmds('TextChanged', { buffer = 0 })
end

---@param code string
---@return vim.Diagnostic[]
local function diagnostics(code)
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == code
  end, vim.diagnostic.get(0))
end

local function hover_hints_fixes_and_explanations()
  open('Main.hs', {
    'module Main (main) where',
    'first a b = a',
    'area :: Int -> Int -> Int',
    'area side depth = side * side',
    'main = print (first (area 1 2) ())',
  })
  eventually('a warning', function()
    return #diagnostics('absent-argument') > 0
  end)
  eventually('a hint', function()
    local hint = vim.lsp.inlay_hint.get({ bufnr = 0 })[2]
    return hint and hint.inlay_hint.label == '‹unused›'
  end)
  vim.cmd.WhnfToggleHints()
  assert(not vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }))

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
  insert(1, 12, { 'b `seq` ' })
  shown('first <S,_><S,_>')

  vim.cmd('tab split')
  vim.api.nvim_win_set_cursor(0, { 4, 0 })
  vim.cmd.WhnfExplain()
  shown('area <S,_>')
end

local function watch_patterns()
  ---@param name string
  ---@return boolean
  local function is_watched(name)
    return vim.iter(watched):any(function(pattern)
      return vim.glob.to_lpeg(pattern):match('/work/app/' .. name) ~= nil
    end)
  end
  local names = 'src/A.hs A.lhs A.hsc A.hs-boot include/a.h a.cabal package.yaml cabal.project cabal.project.local '
    .. 'stack.yaml dist-newstyle/cache/plan.json whnf.toml'
  for name in vim.gsplit(names, ' ') do
    assert(is_watched(name), name .. ' is not watched')
  end
  assert(not is_watched('dist-newstyle/A.o'))
end

local function unnamed_buffer()
  vim.cmd('silent! tabonly! | silent! only! | enew!')
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'first a b = a' })
  vim.bo.filetype = 'haskell'
  eventually('a warning in an unnamed buffer', function()
    return #diagnostics('absent-argument') == 1
  end)
  vim.lsp.buf.hover()
  shown('first <S,_><L,_>')
  vim.cmd.fclose()
end

local function thunk_view()
  ---@return string
  local function marked()
    local namespace = vim.api.nvim_create_namespace('whnf.thunks')
    local marks = vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })
    local texts = vim.tbl_map(function(mark)
      return vim.api.nvim_buf_get_text(0, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1]
    end, marks)
    return table.concat(texts, ', ')
  end
  ---@param expected string
  local function expect_marks(expected)
    eventually('marks on: ' .. expected, function()
      return marked() == expected
    end)
  end

  open('Sums.hs', { 'module Sums where', 'sums :: [Int] -> (Int, Int)', 'sums é = (sum é, length é)' })
  assert(not vim.wait(500, function()
    return marked() ~= ''
  end))
  vim.cmd.WhnfToggleThunks()
  expect_marks('sum é, length é')
  vim.api.nvim_win_set_cursor(0, { 3, 12 })
  vim.lsp.buf.hover()
  shown('keeps `é` alive')
  vim.cmd.fclose()

  insert(2, #'sums é = (', { 'product é + ' })
  expect_marks('product é + sum é, length é')
  vim.cmd.WhnfToggleThunks()
  expect_marks('')
end

local function heap_profile()
  ---@param row integer
  ---@param size string
  local function expect_leak(row, size)
    eventually(('%s in row %d'):format(size, row), function()
      local leak = diagnostics('measured-leak')[1]
      return leak and leak.lnum == row and leak.message:find(size, 1, true)
    end)
  end

  open('Main.hs', {
    'module Main (main) where',
    'total :: Int -> [Int] -> Maybe Int',
    'total acc [] = Just acc',
    'total acc (x : xs) = total (acc + x) xs',
    'main = getLine >>= print . total 0 . read',
  })
  write_eventlog('run.eventlog', 'total', 'Main.hs:4:29-35', 40)
  vim.cmd.WhnfProfile()
  expect_leak(3, '40 MB')
  eventually('the quickfix list', function()
    local item = vim.fn.getqflist()[1]
    return item and item.lnum == 4 and item.text:find('40 MB', 1, true)
  end)

  write_eventlog('run.eventlog', 'total', 'Main.hs:4:29-35', 80)
  expect_leak(3, '80 MB')
  eventually('the new quickfix list', function()
    return vim.fn.getqflist()[1].text:find('80 MB', 1, true)
  end)

  vim.cmd.WhnfClearProfile()
  eventually('the static finding alone', function()
    return #diagnostics('measured-leak') == 0 and #diagnostics('lazy-accumulator') == 1
  end)
  vim.cmd.WhnfProfile('run.eventlog')
  expect_leak(3, '80 MB')

  insert(1, 0, { '-- Adds up.', '' })
  expect_leak(4, '80 MB')
  vim.api.nvim_win_set_cursor(0, { 5, 30 })
  local is_first = true
  local function first_only()
    local was_first = is_first
    is_first = false
    return was_first
  end
  vim.lsp.buf.code_action({ context = { only = { 'quickfix' } }, filter = first_only, apply = true })
  shown('total !acc')
  eventually('the end of the leak', function()
    return #diagnostics('measured-leak') == 0
  end)
end

local function health_and_help()
  vim.cmd.checkhealth('whnf')
  shown('OK whnf ')
  vim.fn.mkdir('doc')
  vim.uv.fs_copyfile(plugin .. '/doc/whnf.txt', 'doc/whnf.txt')
  vim.cmd.helptags('doc')
  local tags = table.concat(vim.fn.readfile('doc/tags'))
  for command in pairs(vim.api.nvim_get_commands({})) do
    assert(not vim.startswith(command, 'Whnf') or tags:find(':' .. command, 1, true), command .. ' has no help')
  end
end

local function exit()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'whnf' })) do
    client:stop()
    eventually('the exit', function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end)
  end
end

hover_hints_fixes_and_explanations()
watch_patterns()
unnamed_buffer()
thunk_view()
heap_profile()
health_and_help()
exit()
print('Neovim: all checks passed\n')
