-- Loads a binary that is inside a game's archive, by way of a copy in the save directory.
--
-- Writing over a loaded library crashes whoever has it. So a copy is named by a checksum of its bytes, written under
-- another name and then renamed, and never changed. It is compared with the game's bytes before each load, which
-- catches one that was cut off or tampered with. Games and threads that start at once all write the same bytes, so it
-- does not matter whose rename comes last.

local here = (...):gsub("unpack$", "")
local game = require(here .. "game")
local system = require(here .. "system")

local FOLDER = "cull-native"
-- Another release of the game, starting at the same moment, may clear a copy away before it is loaded.
local ATTEMPTS = 3

---It only tells one release from another. LÖVR has no hash function.
---@param bytes string
---@return string
local function checksum(bytes)
  local sum, byte = 0, string.byte
  for i = 1, #bytes do
    sum = (sum * 257 + byte(bytes, i)) % 2147483647
  end
  return ("%08x"):format(sum)
end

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
  for _, name in ipairs(game.filesystem.getDirectoryItems(FOLDER)) do
    if name ~= current and name:find("^cull%-%x+%.") then
      files.remove(directory .. "/" .. name)
    end
  end
end

---With `t.externalstorage` the save directory is in shared storage, from which Android loads nothing.
---@param directory string
---@return string? private The same app's own directory, if the one given is shared.
local function private_twin(directory)
  local app = directory:match("/Android/data/([^/]+)/")
  return app and ("/data/user/%s/%s/files"):format(directory:match("^/storage/emulated/(%d+)/") or 0, app)
end

---@param files cull.Files|cull.WindowsFiles
---@param source string The binary's path in the game.
---@return function? open
---@return string? reason
---@return "unpack"? failed_at
return function(files, source)
  local bytes, unread = game.filesystem.read(source)
  if not bytes then
    return nil, ("cannot unpack %s: %s"):format(source, tostring(unread)), "unpack"
  end
  local name = "cull-" .. checksum(bytes) .. source:match("%.%a+$")
  local private = system.is_android and private_twin(game.filesystem.getSaveDirectory())
  local directory = not private and game.make_save_folder(FOLDER)
  local open, reason, second_reason
  if directory then
    open, reason = load_copy(files, directory .. "/" .. name, bytes)
    if open then
      remove_outdated(files, directory, name)
      return open
    end
  end
  if private then
    -- LÖVE cannot list that directory to clear it, so each release takes the place of the last.
    open, reason = load_copy(files, private .. "/" .. FOLDER .. ".so", bytes)
  elseif files.load_temporary then
    open, second_reason = files.load_temporary(bytes)
  else
    open, second_reason = load_copy(files, files.temporary_directory() .. "/" .. name, bytes)
  end
  reason = reason or second_reason
  if open then
    return open
  elseif system.is_android then
    return nil, ("cannot unpack it where Android loads it; put %s in the app's package as libcull.so\n%s")
      :format(source, reason or "No copy can be written."), "unpack"
  elseif reason then
    return nil, reason
  end
  return nil, "cannot unpack it: neither the save directory nor the temporary directory can be written", "unpack"
end
