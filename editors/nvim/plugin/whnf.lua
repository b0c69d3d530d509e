vim.api.nvim_create_user_command('WhnfExplain', function()
  require('whnf.explain').show(vim.api.nvim_get_current_buf())
end, { desc = 'Explain how the function at the cursor evaluates its arguments' })

vim.api.nvim_create_user_command('WhnfToggleHints', function()
  vim.lsp.inlay_hint.enable(not vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), { bufnr = 0 })
end, { desc = 'Show or hide the inlay hints of this buffer' })

vim.api.nvim_create_user_command('WhnfToggleThunks', function()
  require('whnf.thunks').toggle(vim.api.nvim_get_current_buf())
end, { desc = 'Show or hide the expressions that are left as thunks' })

vim.api.nvim_create_user_command('WhnfProfile', function(command)
  require('whnf.profile').load(vim.api.nvim_get_current_buf(), command.fargs[1])
end, { nargs = '?', complete = 'file', desc = 'Show the leaks of a heap profile on their lines' })

vim.api.nvim_create_user_command('WhnfClearProfile', function()
  require('whnf.profile').clear(vim.api.nvim_get_current_buf())
end, { desc = 'Forget the heap profile' })

vim.api.nvim_set_hl(0, 'WhnfThunk', { link = 'LspReferenceText', default = true })

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('whnf', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'whnf' then
      return
    end
    require('whnf.thunks').attach(event.buf)
    if vim.g.whnf_hints ~= false then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
