-- The game's own files, in LÖVE or LÖVR. Elsewhere this module is false.

local love = rawget(_G, "love")
-- A LÖVR thread has no `lovr` global.
local filesystem = package.loaded["lovr.filesystem"] or love and love.filesystem
if not filesystem then
  return false
end

---@class cull.Game
---@field filesystem table For the functions that the two engines share.
local game = { filesystem = filesystem }

---@param path string
---@return any found
function game.has_file(path)
  if filesystem.getInfo then
    return filesystem.getInfo(path, "file")
  end
  return filesystem.isFile(path)
end

---@return string directory The one that holds the game's folder or archive.
function game.base_directory()
  if filesystem.getSourceBaseDirectory then
    return filesystem.getSourceBaseDirectory()
  end
  return filesystem.getSource():match("^(.*)[/\\].") or "."
end

---@param name string
---@return string? directory Nil while the game has no identity.
function game.make_save_folder(name)
  if (filesystem.getIdentity() or "") ~= "" then
    -- Its result says nothing, since LÖVR fails if the folder is there already.
    filesystem.createDirectory(name)
    return filesystem.getSaveDirectory() .. "/" .. name
  end
end

return game
