--- The thunk view: marks each expression that is left unevaluated. The server's hover says why.
local whnf = require('whnf.client')

local M = {}

local DELAY_MS = 150
local marks = vim.api.nvim_create_namespace('whnf.thunks')
local timer = assert(vim.uv.new_timer())

---@param client vim.lsp.Client
---@return boolean
local function is_on(client)
  return vim.tbl_get(client.settings, 'whnf', 'thunks', 'enabled') == true
end

---@param client vim.lsp.Client
---@param buffer integer
---@param thunks { range: lsp.Range }[]
local function draw(client, buffer, thunks)
  vim.api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  for _, thunk in ipairs(thunks) do
    local row, column = whnf.row_and_column(client, buffer, thunk.range.start)
    local end_row, end_column = whnf.row_and_column(client, buffer, thunk.range['end'])
    local options = { end_row = end_row, end_col = end_column, hl_group = 'WhnfThunk', strict = false }
    vim.api.nvim_buf_set_extmark(buffer, marks, row, column, options)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
local function refresh_buffer(client, buffer)
  if not is_on(client) then
    return draw(client, buffer, {})
  end
  local tick = vim.b[buffer].changedtick
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request('whnf/thunks', params, function(failure, thunks)
    -- An edit since the request has scheduled the next one.
    local is_current = vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick == tick
    if not failure and is_current and is_on(client) then
      draw(client, buffer, thunks or {})
    end
  end, buffer)
end

local function refresh()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'whnf' })) do
    for buffer in pairs(client.attached_buffers) do
      -- A hidden buffer gets its marks when it is shown.
      if #vim.fn.win_findbuf(buffer) > 0 then
        refresh_buffer(client, buffer)
      end
    end
  end
end

local function schedule_refresh()
  timer:start(DELAY_MS, 0, vim.schedule_wrap(refresh))
end

--- Keeps the marks of a buffer up to date, whenever the view is on.
---@param buffer integer
function M.attach(buffer)
  local group = vim.api.nvim_create_augroup('whnf.thunks', { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd(
    { 'TextChanged', 'TextChangedI', 'BufWinEnter' },
    { group = group, buffer = buffer, callback = schedule_refresh }
  )
  schedule_refresh()
end

--- Turns the view on or off for the project of a buffer.
---@param buffer integer
function M.toggle(buffer)
  local client = whnf.of_buffer(buffer)
  if not client then
    return
  end
  local change = { whnf = { thunks = { enabled = not is_on(client) } } }
  client.settings = vim.tbl_deep_extend('force', client.settings, change)
  client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  refresh()
end

vim.api.nvim_create_autocmd('User', {
  group = vim.api.nvim_create_augroup('whnf.thunks', {}),
  pattern = whnf.REFRESH_EVENT,
  callback = schedule_refresh,
})

return M
