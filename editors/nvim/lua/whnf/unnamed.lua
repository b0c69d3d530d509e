--- Diagnostics for a buffer with no name.
---
--- Neovim calls such a buffer `file://`, but takes that address for the root folder when it comes back.
local whnf = require('whnf.client')

local M = {}

M.URI = 'file://'

---@param client vim.lsp.Client
---@param buffer integer
---@param diagnostic lsp.Diagnostic
---@return vim.Diagnostic
local function convert(client, buffer, diagnostic)
  local row, column = whnf.row_and_column(client, buffer, diagnostic.range.start)
  local end_row, end_column = whnf.row_and_column(client, buffer, diagnostic.range['end'])
  return {
    lnum = row,
    col = column,
    end_lnum = end_row,
    end_col = end_column,
    severity = diagnostic.severity,
    message = diagnostic.message,
    source = diagnostic.source,
    code = diagnostic.code,
  }
end

---@param client vim.lsp.Client
---@param params lsp.PublishDiagnosticsParams
function M.set_diagnostics(client, params)
  for buffer in pairs(client.attached_buffers) do
    -- All unnamed buffers share the address, and the version tells which one is meant.
    if vim.api.nvim_buf_get_name(buffer) == '' and vim.lsp.util.buf_versions[buffer] == params.version then
      local diagnostics = vim.tbl_map(function(diagnostic)
        return convert(client, buffer, diagnostic)
      end, params.diagnostics)
      vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(client.id, false), buffer, diagnostics)
    end
  end
end

return M
