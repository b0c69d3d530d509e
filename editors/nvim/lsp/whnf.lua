---@type vim.lsp.Config
return {
  cmd = { 'whnf', 'lsp' },
  filetypes = { 'haskell', 'lhaskell' },
  -- The widest project wins, so that packages see each other.
  root_dir = function(buffer, on_root)
    local function is_package(name)
      return name == 'package.yaml' or vim.endswith(name, '.cabal') and name ~= '.cabal'
    end
    on_root(
      vim.fs.root(buffer, { 'cabal.project', 'stack.yaml' })
        or vim.fs.root(buffer, is_package)
        or vim.fs.root(buffer, { 'whnf.toml', '.git' })
    )
  end,
  capabilities = { experimental = { whnfRefresh = true } },
  handlers = {
    ['textDocument/publishDiagnostics'] = function(failure, params, context)
      local unnamed = require('whnf.unnamed')
      if params.uri == unnamed.URI then
        return unnamed.set_diagnostics(assert(vim.lsp.get_client_by_id(context.client_id)), params)
      end
      return vim.lsp.handlers['textDocument/publishDiagnostics'](failure, params, context)
    end,
    ['whnf/refresh'] = function()
      vim.api.nvim_exec_autocmds('User', { pattern = require('whnf.client').REFRESH_EVENT, modeline = false })
    end,
    ['whnf/profileChanged'] = function(_, report, context)
      require('whnf.profile').show(assert(vim.lsp.get_client_by_id(context.client_id)), report)
    end,
  },
  commands = {
    ['whnf.explain'] = function(command, context)
      require('whnf.explain').show(context.bufnr, command.arguments[1].position)
    end,
  },
}
