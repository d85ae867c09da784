-- Files and libraries by the paths that Lua's own functions take. windows.lua is its twin for UTF-8 on Windows.

---@class cull.Files
local files = {}

---@param path string
---@return boolean
function files.exists(path)
  local file = io and io.open(path, "rb")
  return file and file:close() or false
end

---@param path string
---@return string? bytes
function files.read(path)
  local file = io.open(path, "rb")
  local bytes = file and file:read("*a")
  return file and file:close() and bytes or nil
end

---@param path string
---@param mode string
---@param bytes string
---@return boolean written
local function write(path, mode, bytes)
  local file = io.open(path, mode)
  local written = file and file:write(bytes)
  return file and file:close() and written and true or false
end

---Fails if the file exists, so that it can never change one that is loaded.
---@param path string
---@param bytes string
---@return boolean written
function files.create(path, bytes)
  return write(path, "wbx", bytes)
end

---@type fun(from: string, to: string)
files.replace = os and os.rename
---@type fun(path: string)
files.remove = os and os.remove

---@param path string
---@return function? open
---@return string? reason
function files.load(path)
  return package.loadlib(path, "luaopen_cull_core")
end

---Other users can write to the temporary directory, so this uses a file of its own, and leaves nothing.
---@param bytes string
---@return function? open
---@return string? reason
function files.load_temporary(bytes)
  local made, path = pcall(os.tmpname)
  local open, reason
  if made and write(path, "wb", bytes) then
    open, reason = files.load(path)
  end
  if made then
    os.remove(path)
  end
  return open, reason
end

return files
