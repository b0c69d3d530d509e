vim.api.nvim_create_user_command('WhnfExplain', function()
  require('whnf.explain').show(vim.api.nvim_get_current_buf())
end, { desc = 'Explain how the function at the cursor evaluates its arguments' })

vim.api.nvim_create_user_command('WhnfToggleHints', function()
  vim.lsp.inlay_hint.enable(not vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), { bufnr = 0 })
end, { desc = 'Show or hide the inlay hints of this buffer' })

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('whnf', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'whnf' and vim.g.whnf_hints ~= false then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
