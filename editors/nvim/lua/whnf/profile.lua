--- Loads a heap profile into the server. Its findings arrive as diagnostics, and fill the quickfix list.
local whnf = require('whnf.client')

local M = {}

local TITLE = 'whnf: heap profile'

---@class whnf.ProfileReport
---@field summary string
---@field leaks { location: lsp.Location, message: string }[] Largest first.

--- Replaces the list of an earlier profile, but never another list.
---@param items vim.quickfix.entry[]
local function set_list(items)
  local is_ours = vim.fn.getqflist({ title = 0 }).title == TITLE
  if is_ours or #items > 0 then
    vim.fn.setqflist({}, is_ours and 'r' or ' ', { title = TITLE, items = items })
  end
end

---@param client vim.lsp.Client
---@param report whnf.ProfileReport
function M.show(client, report)
  local items = {}
  for _, leak in ipairs(report.leaks) do
    local item = vim.lsp.util.locations_to_items({ leak.location }, client.offset_encoding)[1]
    item.text = leak.message
    table.insert(items, item)
  end
  set_list(items)
  vim.notify('whnf: ' .. report.summary)
end

--- The newest eventlog at the top of the project, which is where a program usually writes one.
---@param client vim.lsp.Client
---@return string?
local function newest_eventlog(client)
  local folder = client.root_dir or vim.fn.getcwd()
  local newest
  for name in vim.fs.dir(folder) do
    local path = vim.fs.joinpath(folder, name)
    if vim.endswith(name, '.eventlog') and (not newest or vim.fn.getftime(path) > vim.fn.getftime(newest)) then
      newest = path
    end
  end
  return newest
end

---@param buffer integer
---@param path string? By default the project's newest eventlog.
function M.load(buffer, path)
  local client = whnf.of_buffer(buffer)
  if not client then
    return
  end
  path = path or newest_eventlog(client)
  if not path then
    return vim.notify('whnf: no .eventlog file here. `whnf profile` says how to record one.', vim.log.levels.WARN)
  end
  client:request('whnf/profile', { uri = vim.uri_from_fname(vim.fs.abspath(path)) }, function(failure, report)
    if failure then
      vim.notify('whnf: ' .. failure.message, vim.log.levels.ERROR)
    elseif report then
      M.show(client, report)
    end
  end, buffer)
end

---@param buffer integer
function M.clear(buffer)
  local client = whnf.of_buffer(buffer)
  if client then
    client:request('whnf/profile', { uri = vim.NIL }, function()
      set_list({})
    end, buffer)
  end
end

return M
