-- files.lua for a game on Windows. The engine's paths are UTF-8, and Lua's functions read them in the ANSI code page,
-- so they fail under C:\Users\José. These go through the wide calls.

local ffi = require "ffi"

-- Under names of our own, since the game may have declared the same functions with other types.
ffi.cdef [[
  int cull_to_wide(unsigned, uint32_t, const char *, int, uint16_t *, int) __asm__("MultiByteToWideChar");
  int cull_from_wide(unsigned, uint32_t, const uint16_t *, int, char *, int, void *, void *)
    __asm__("WideCharToMultiByte");
  intptr_t cull_open(const uint16_t *, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *) __asm__("CreateFileW");
  int cull_read(intptr_t, void *, uint32_t, uint32_t *, void *) __asm__("ReadFile");
  int cull_write(intptr_t, const void *, uint32_t, uint32_t *, void *) __asm__("WriteFile");
  int cull_close(intptr_t) __asm__("CloseHandle");
  int cull_move(const uint16_t *, const uint16_t *, uint32_t) __asm__("MoveFileExW");
  int cull_delete(const uint16_t *) __asm__("DeleteFileW");
  uint32_t cull_temporary_path(uint32_t, uint16_t *) __asm__("GetTempPathW");
  intptr_t cull_load_library(const uint16_t *) __asm__("LoadLibraryW");
]]
local kernel32 = ffi.load "kernel32"

local UTF8, INVALID_HANDLE, REPLACE_EXISTING = 65001, -1, 1
local READ, WRITE, SHARE_ALL, CREATE_NEW, OPEN_EXISTING = 0x80000000, 0x40000000, 7, 1, 3
local CHUNK = 65536

---@param path string
---@return ffi.cdata*
local function widen(path)
  local wide = ffi.new("uint16_t[?]", #path + 1)
  kernel32.cull_to_wide(UTF8, 0, (path:gsub("/", "\\")), -1, wide, #path + 1)
  return wide
end

---@param path string
---@param access integer
---@param disposition integer
---@return ffi.cdata*? handle
local function open_file(path, access, disposition)
  local handle = kernel32.cull_open(widen(path), access, SHARE_ALL, nil, disposition, 0, nil)
  return handle ~= INVALID_HANDLE and handle or nil
end

---@class cull.WindowsFiles: cull.Files
local files = {}

---@param path string
---@return boolean
function files.exists(path)
  local handle = open_file(path, READ, OPEN_EXISTING)
  return handle ~= nil and kernel32.cull_close(handle) ~= 0
end

---@param path string
---@return string? bytes
function files.read(path)
  local handle = open_file(path, READ, OPEN_EXISTING)
  if not handle then
    return nil
  end
  local chunks, chunk, count = {}, ffi.new("char[?]", CHUNK), ffi.new "uint32_t[1]"
  while kernel32.cull_read(handle, chunk, CHUNK, count, nil) ~= 0 and count[0] > 0 do
    chunks[#chunks + 1] = ffi.string(chunk, count[0])
  end
  kernel32.cull_close(handle)
  return table.concat(chunks)
end

---@param path string
---@param bytes string
---@return boolean written
function files.create(path, bytes)
  local handle, count = open_file(path, WRITE, CREATE_NEW), ffi.new "uint32_t[1]"
  if handle then
    kernel32.cull_write(handle, bytes, #bytes, count, nil)
    kernel32.cull_close(handle)
  end
  return count[0] == #bytes
end

---@param from string
---@param to string
function files.replace(from, to)
  kernel32.cull_move(widen(from), widen(to), REPLACE_EXISTING)
end

---@param path string
function files.remove(path)
  kernel32.cull_delete(widen(path))
end

---@param path string
---@return function? open
---@return string? reason
function files.load(path)
  local name = path:gsub("/", "\\")
  if path:find("[\128-\255]") then
    if kernel32.cull_load_library(widen(path)) == 0 then
      return nil, "Windows does not load " .. path
    end
    -- Windows finds a library that is already loaded by its file's name alone.
    name = name:match("[^\\]*$")
  end
  return package.loadlib(name, "luaopen_cull_core")
end

---@return string directory The user's own.
function files.temporary_directory()
  local wide, narrow = ffi.new "uint16_t[1024]", ffi.new "char[4096]"
  kernel32.cull_temporary_path(1024, wide)
  kernel32.cull_from_wide(UTF8, 0, wide, -1, narrow, 4096, nil, nil)
  return (ffi.string(narrow):gsub("\\$", ""))
end

return files
