--- What the views share: the way to the server, and word of its changes.
local M = {}

--- The `User` event that follows `whnf/refresh`: answers may have changed with no edit in sight.
M.REFRESH_EVENT = 'WhnfRefresh'

--- The server of a buffer. Tells the user if there is none.
---@param buffer integer
---@return vim.lsp.Client?
function M.of_buffer(buffer)
  local client = vim.lsp.get_clients({ name = 'whnf', bufnr = buffer })[1]
  if not client then
    vim.notify('whnf is not attached to this buffer. See :checkhealth whnf.', vim.log.levels.WARN)
  end
  return client
end

--- The row and the byte column of one of the server's positions, both from 0.
---@param client vim.lsp.Client
---@param buffer integer
---@param position lsp.Position
---@return integer row, integer column
function M.row_and_column(client, buffer, position)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
  return position.line, vim.str_byteindex(line, client.offset_encoding, position.character, false)
end

return M
