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
  commands = {
    ['whnf.explain'] = function(command, context)
      require('whnf.explain').show(context.bufnr, command.arguments[1].position)
    end,
  },
}
