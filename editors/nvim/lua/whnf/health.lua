--- `:checkhealth whnf`
local M = {}

function M.check()
  vim.health.start('whnf')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('whnf needs Neovim 0.11 or later')
  end

  local command = vim.lsp.config.whnf.cmd[1]
  if vim.fn.executable(command) == 1 then
    local version = vim.system({ command, '--version' }, { text = true }):wait().stdout or ''
    vim.health.ok(('%s at %s'):format(vim.trim(version), vim.fn.exepath(command)))
  else
    vim.health.error(('`%s` is not a program'):format(command), {
      'Put the binary of a release on PATH,',
      "or name the binary: vim.lsp.config('whnf', { cmd = { '/path/to/whnf' } })",
    })
  end

  local clients = vim.lsp.get_clients({ name = 'whnf' })
  for _, client in ipairs(clients) do
    vim.health.ok('running for ' .. (client.root_dir or 'single files'))
  end
  if #clients == 0 then
    vim.health.info("Not running. It starts with a Haskell file, after vim.lsp.enable('whnf').")
  end
  if vim.fn.executable('ghc') == 0 then
    vim.health.info('GHC is not on PATH. Only the indexing of dependencies needs it.')
  end
end

return M
