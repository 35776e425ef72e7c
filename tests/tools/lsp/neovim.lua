-- Edits main.nim in Neovim with the server attached, and prints what the editor then has as JSON.
local seen = {}

local function wait(what, condition)
  assert(vim.wait(30000, condition, 10), "gave up waiting for " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function session()
  local id = vim.lsp.start_client({
    name = "nimq",
    cmd = { vim.env.NIMQ, "lsp" },
    root_dir = vim.fn.getcwd(),
    -- Otherwise the renaming in the other buffer would reach the server after the next request.
    flags = { debounce_text_changes = 0 },
  })
  vim.api.nvim_create_autocmd("BufReadPost", {
    pattern = "*.nim",
    callback = function(event) vim.lsp.buf_attach_client(event.buf, id) end,
  })
  vim.cmd("edit main.nim")
  wait("the first error", function() return #errors() == 1 end)
  local first = errors()[1]
  seen.error = { first.lnum + 1, vim.fn.getline(first.lnum + 1):sub(first.col + 1, first.end_col) }

  vim.api.nvim_buf_set_text(0, first.lnum, first.col, first.lnum, first.end_col, { "greeting" })
  wait("the error to go", function() return #errors() == 0 end)

  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"), 60000)
  seen.hover = answers[id].result.contents.value

  vim.lsp.buf.rename("welcome")
  wait("the renaming", function() return vim.fn.getline(first.lnum + 1):find("welcome") ~= nil end)
  seen.line = vim.fn.getline(first.lnum + 1)

  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  vim.lsp.buf.definition()
  wait("the jump", function() return vim.fn.expand("%:t") == "words.nim" end)
  seen.definition = vim.fn.getline(".")
end

vim.o.hidden = true
local ok, problem = pcall(session)
seen.problem = not ok and problem or nil
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd("qall!")
