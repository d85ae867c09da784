-- Where a C part may be. Each place is given as a function that tries it.

local here = (...):gsub("places$", "")
local game = require(here .. "game")
local plain_files = require(here .. "files")
local system = require(here .. "system")

---Gives the function that opens the core; or nil, why, and the step that failed, as package.loadlib does; or nothing.
---@alias cull.Loader fun(): function?, string?, string?

local game_files = game and system.is_windows and rawget(_G, "jit") and require(here .. "windows") or plain_files
local NAMES = system.binary and { "bin/" .. system.binary, system.core_file } or { system.core_file }

local places = {}

---@param files cull.Files
---@param path string
---@return cull.Loader
local function on_disk(files, path)
  return function()
    if files.exists(path) then
      return files.load(path)
    end
  end
end

---@param path string
---@param origin string The directory or archive that the Lua files came from.
---@return cull.Loader
local function in_game(path, origin)
  return function()
    -- On Android a game's folder lies in shared storage, from which nothing loads.
    if not system.is_android and game_files.exists(origin .. "/" .. path) then
      return game_files.load(origin .. "/" .. path)
    elseif not game.has_file(path) then
      return nil
    end
    -- The engine reads the save directory first, and what is there did not come with the game.
    local found_in = game.filesystem.getRealDirectory(path)
    if found_in ~= origin then
      return nil, ("cannot unpack it: %s/%s is in its way; remove that file"):format(tostring(found_in), path), "unpack"
    end
    return require(here .. "unpack")(game_files, path)
  end
end

---Android finds the name alone among the app's own libraries, whether they were extracted or are in a split APK.
---Most apps will not have it, so a failure is no fault.
---@type cull.Loader
local function in_android_package()
  return (plain_files.load("libcull.so"))
end

---@param templates string As in package.path.
---@param root string
---@param exists fun(path: string): any
---@return string? folder With a slash at its end.
local function find_folder(templates, root, exists)
  local module = root:gsub("%.", "/") .. "/native"
  for template in templates:gmatch("[^;]+") do
    local path = template:gsub("%?", function() return module end)
    if exists(path) then
      return path:match("^.*[/\\]")
    end
  end
end

---The folder's binaries. On Android, the copy in the app's package comes before them.
---@param root string What the folder was required as.
---@return cull.Loader[]
function places.in_folder(root)
  local loaders = { system.is_android and in_android_package or nil }
  local inside = game and find_folder(game.filesystem.getRequirePath(), root, game.has_file)
  local outside = not inside and find_folder(package.path or "", root, plain_files.exists)
  for _, name in ipairs(NAMES) do
    if inside then
      local origin = game.filesystem.getRealDirectory(inside .. "native.lua") or game.filesystem.getSource()
      loaders[#loaders + 1] = in_game(inside .. name, origin)
    elseif outside then
      loaders[#loaders + 1] = on_disk(plain_files, outside .. name)
    end
  end
  return loaders
end

---The places where `require` looks. Unlike `require`, its searchers tell a missing module from one that does not load.
---@param name string
---@return cull.Loader[]
function places.by_require(name)
  local loaders = {}
  for i, search in ipairs(package.searchers or package.loaders or {}) do
    loaders[i] = function()
      local searched, found = pcall(search, name)
      return type(found) == "function" and found or nil, not searched and tostring(found) or nil
    end
  end
  return loaders
end

---@return string[]
local function directories_of_game()
  local base = game.base_directory()
  local directories = { game.filesystem.getSource(), base }
  local app = base:match("^(.*%.app)/Contents/Resources$")
  if app then
    directories[#directories + 1] = app .. "/Contents/Frameworks"
    directories[#directories + 1] = app .. "/Contents/MacOS"
    directories[#directories + 1] = app:match("^(.*)/")
  end
  -- An AppImage's runtime sets these, and any program that one starts inherits them.
  local image, mounted = os.getenv("APPIMAGE"), os.getenv("APPDIR")
  if image and mounted and (base .. "/"):sub(1, #mounted + 1) == mounted .. "/" then
    directories[#directories + 1] = mounted .. "/lib"
    directories[#directories + 1] = image:match("^(.*)/")
  end
  return directories
end

---@return cull.Loader[]
function places.beside_game()
  local loaders = {}
  for _, directory in ipairs(game and directories_of_game() or {}) do
    for _, name in ipairs(NAMES) do
      loaders[#loaders + 1] = on_disk(game_files, directory .. "/cull/" .. name)
    end
  end
  return loaders
end

return places
