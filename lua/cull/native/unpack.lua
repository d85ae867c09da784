-- Loads a binary that is inside a .love, by way of a copy in the save directory.
--
-- Writing over a loaded library crashes whoever has it. So a copy is named by the hash of its bytes, written under
-- another name and then renamed, and never changed. It is compared with the game's bytes before each load, which
-- catches one that was cut off or tampered with. Games and threads that start at once all write the same bytes, so it
-- does not matter whose rename comes last.

local FOLDER = "cull-native"
-- Another release of the game, starting at the same moment, may clear a copy away before it is loaded.
local ATTEMPTS = 3

---@param files cull.Files
---@param path string
---@param bytes string
---@return function? open
---@return string? reason
local function load_copy(files, path, bytes)
  local open, reason
  for attempt = 1, ATTEMPTS do
    local is_whole = files.read(path) == bytes
    if not is_whole then
      local draft = ("%s.%s-%d.part"):format(path, tostring({}):match("%x+$"), attempt)
      if files.create(draft, bytes) then
        files.replace(draft, path)
      end
      files.remove(draft)
      is_whole = files.read(path) == bytes
    end
    if is_whole then
      open, reason = files.load(path)
      if open then
        break
      end
    end
  end
  return open, reason
end

---Removing a copy that another process has loaded does no harm: Windows refuses, and other systems keep its bytes.
---@param files cull.Files
---@param directory string
---@param current string
local function remove_outdated(files, directory, current)
  for _, name in ipairs(love.filesystem.getDirectoryItems(FOLDER)) do
    if name ~= current and name:find("^cull%-%x+%.") then
      files.remove(directory .. "/" .. name)
    end
  end
end

---@param files cull.Files|cull.WindowsFiles
---@param source string The binary's path in the game.
---@return function? open
---@return string? reason
---@return "unpack"? failed_at
return function(files, source)
  local bytes, reason = love.filesystem.read(source)
  if not bytes then
    return nil, ("cannot unpack %s: %s"):format(source, reason), "unpack"
  end
  local data = require "love.data"
  local hash = data.hash("sha256", bytes):sub(1, 16)
  local name = "cull-" .. data.encode("string", "hex", hash) .. source:match("%.%a+$")
  local open
  reason = nil
  if love.filesystem.getIdentity() ~= "" and love.filesystem.createDirectory(FOLDER) then
    local directory = love.filesystem.getSaveDirectory() .. "/" .. FOLDER
    open, reason = load_copy(files, directory .. "/" .. name, bytes)
    if open then
      remove_outdated(files, directory, name)
      return open
    end
  end
  local second_reason
  if files.load_temporary then
    open, second_reason = files.load_temporary(bytes)
  else
    open, second_reason = load_copy(files, files.temporary_directory() .. "/" .. name, bytes)
  end
  if open or reason or second_reason then
    return open, reason or second_reason
  end
  return nil, "cannot unpack it: neither the save directory nor the temporary directory can be written", "unpack"
end
