--- The side window that explains a function, and follows it as its buffer is edited.
local whnf = require('whnf.client')

local M = {}

local NAME = 'whnf://explanation'
local marks = vim.api.nvim_create_namespace('whnf.explain')

---@type integer?
local page

---@param text string
local function fill(text)
  vim.bo[page].modifiable = true
  vim.api.nvim_buf_set_lines(assert(page), 0, -1, false, vim.split(text, '\n'))
  vim.bo[page].modifiable = false
end

---@return boolean
local function is_open()
  return page ~= nil and vim.api.nvim_buf_is_valid(page)
end

--- Shows the page in the current tab, unless it is there already.
local function open()
  if not is_open() then
    page = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(page, NAME)
    vim.bo[page].bufhidden = 'wipe'
    vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = page })
  elseif vim.fn.bufwinid(page) ~= -1 then
    return
  end
  local window = vim.api.nvim_open_win(assert(page), false, { split = 'right', style = 'minimal' })
  vim.wo[window].linebreak = true
  vim.bo[page].filetype = 'markdown'
  vim.wo[window].conceallevel = 2
end

--- A concealed link still takes its room on a wrapped line, so only the text is kept.
---@param markdown string
---@return string
local function without_links(markdown)
  return (markdown:gsub('%[([^%]]*line %d+)%]%([^)]*%)', '%1'))
end

--- Calls `done` with the page for the place of a mark, or with nil if no function is there.
---@param client vim.lsp.Client
---@param buffer integer
---@param mark integer
---@param done fun(markdown: string?)
local function request(client, buffer, mark, done)
  local row, column = unpack(vim.api.nvim_buf_get_extmark_by_id(buffer, marks, mark, {}))
  local line = vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or ''
  local params = {
    textDocument = vim.lsp.util.make_text_document_params(buffer),
    position = { line = row, character = vim.str_utfindex(line, client.offset_encoding, column, false) },
  }
  client:request('whnf/explain', params, function(failure, result)
    if not failure then
      done(result and without_links(result.markdown))
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
---@param mark integer
local function follow(client, buffer, mark)
  local function refresh()
    if not is_open() or client:is_stopped() or not vim.api.nvim_buf_is_loaded(buffer) then
      -- This removes the autocommand.
      return true
    end
    request(client, buffer, mark, function(markdown)
      if is_open() then
        fill(markdown or 'The function is no longer there.')
      end
    end)
  end
  local group = vim.api.nvim_create_augroup('whnf.explain', {})
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, { group = group, buffer = buffer, callback = refresh })
  vim.api.nvim_create_autocmd('User', { group = group, pattern = whnf.REFRESH_EVENT, callback = refresh })
end

--- Explains the function at `position`, or else at the cursor.
---@param buffer integer
---@param position lsp.Position?
function M.show(buffer, position)
  local client = whnf.of_buffer(buffer)
  if not client then
    return
  end
  position = position or vim.lsp.util.make_position_params(0, client.offset_encoding).position
  local row, column = whnf.row_and_column(client, buffer, position)
  local mark = vim.api.nvim_buf_set_extmark(buffer, marks, row, column, {})
  request(client, buffer, mark, function(markdown)
    if not markdown then
      return vim.notify('whnf: there is no function at the cursor.')
    end
    open()
    fill(markdown)
    follow(client, buffer, mark)
  end)
end

return M
