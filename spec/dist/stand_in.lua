-- A stand-in for the parts of LÖVE and LÖVR that the loader uses, where the real ones are not to be had.
-- Its archive holds the dist folder as lib/cull. Its paths are UTF-8, as theirs are.

local ffi = require "ffi"
local check = require "spec.support.check"

local stand_in = {}
local IS_WINDOWS, DIST = jit.os == "Windows", "build/dist/cull/"
stand_in.files = require(IS_WINDOWS and "cull.native.windows" or "cull.native.files")

ffi.cdef [[
  int MultiByteToWideChar(unsigned, uint32_t, const char *, int, uint16_t *, int);
  int CreateDirectoryW(const uint16_t *, void *);
  int mkdir(const char *, unsigned);
]]

function stand_in.make_directory(path)
  for position in (path .. "/"):gmatch("()/") do
    local part, wide = path:sub(1, position - 1), ffi.new "uint16_t[1024]"
    if IS_WINDOWS then
      ffi.C.MultiByteToWideChar(65001, 0, part, -1, wide, 1024)
      ffi.C.CreateDirectoryW(wide, nil)
    else
      ffi.C.mkdir(part, tonumber("755", 8))
    end
  end
  return path
end

local function new_filesystem(game)
  local function archived(path)
    local name = path:match("^lib/cull/(.*)")
    if name and name:find("^bin/") and game.binary ~= nil then
      return game.binary or nil
    end
    return name and stand_in.files.read(DIST .. name)
  end
  local source = game.source or game.base .. "/game.love"
  local filesystem = {
    getRequirePath = function() return "?.lua;?/init.lua" end,
    getSource = function() return source end,
    getRealDirectory = function() return source end,
    getSaveDirectory = function() return game.save or "" end,
    getDirectoryItems = function() return game.saved or {} end,
    read = archived,
  }
  local function make(name)
    return not game.read_only and stand_in.make_directory((game.disk or "") .. game.save .. "/" .. name)
  end
  if game.engine == "LÖVR" then
    function filesystem.getIdentity() return game.save and "game" end
    function filesystem.isFile(path) return archived(path) ~= nil end
    -- It fails for a directory that is there already.
    function filesystem.createDirectory(name) return make(name) and false end
  else
    function filesystem.getIdentity() return game.save and "game" or "" end
    function filesystem.getInfo(path) return archived(path) and { type = "file" } end
    function filesystem.getSourceBaseDirectory() return game.base end
    filesystem.createDirectory = make
  end
  return filesystem
end

-- Puts a phone's files under `disk`, and its app's libraries in that directory's lib. It has no /tmp, and loads
-- nothing from shared storage.
local function confine_to_phone(world, disk)
  local loadlib = world.package.loadlib
  world.io = { open = function(path, mode) return io.open(disk .. path, mode) end }
  function world.os.rename(from, to) return os.rename(disk .. from, disk .. to) end
  function world.os.remove(path) return os.remove(disk .. path) end
  function world.os.tmpname() error "unable to generate a unique filename" end
  function world.package.loadlib(path, name)
    if path:find("^/storage/") then
      return nil, "not accessible for the namespace", "open"
    end
    return loadlib(disk .. (path:find("/") and "" or "/lib/") .. path, name)
  end
end

-- Starts a game, with nothing of cull loaded. Returns what `pcall(require, "lib.cull")` does, and the libraries tried.
-- `game.binary` takes the place of those in the archive, or is false for none.
-- The first `game.failed_loads` libraries do not load.
function stand_in.start(game)
  local tried, loaded = {}, { ffi = ffi }
  local world = setmetatable({ jit = game.jit == nil and jit or game.jit or nil }, {
    __index = function(_, name) return name ~= "jit" and _G[name] or nil end,
  })
  world._G = world
  world.os = setmetatable({ getenv = function(name) return (game.environment or {})[name] end }, { __index = os })
  world.package = {
    config = package.config, loaded = loaded, preload = {}, path = "",
    loadlib = function(path, name)
      tried[#tried + 1] = path:gsub("\\", "/")
      if #tried <= (game.failed_loads or 0) then
        return nil, "the system's reason", "open"
      end
      return package.loadlib(path, name)
    end,
  }
  if game.engine == "LÖVR" then
    loaded["lovr.filesystem"] = new_filesystem(game)
  else
    world.love = { _os = game.os or jit.os, filesystem = new_filesystem(game) }
  end
  if game.os == "Android" then
    confine_to_phone(world, game.disk)
  end
  function world.require(name)
    if not loaded[name] then
      local file = name == "lib.cull" and "init" or name:match("^lib%.cull%.(.*)")
      assert(game.os ~= "Web" or file, "love.js would abort here")
      local code = check.read_file(DIST .. assert(file, "module '" .. name .. "' not found"):gsub("%.", "/") .. ".lua")
      loaded[name] = setfenv(assert(loadstring(code, "@" .. name)), world)(name)
    end
    return loaded[name]
  end
  local started, result = pcall(world.require, "lib.cull")
  return started, result, tried
end

local homes = 0

-- An empty directory in SCRATCH. No one code page has both of the user's names.
function stand_in.new_home()
  homes = homes + 1
  return stand_in.make_directory(("%s/José 李 %d"):format(os.getenv("SCRATCH"), homes))
end

function stand_in.put(path, bytes)
  stand_in.make_directory(path:match("^(.*)/"))
  assert.is_true(stand_in.files.create(path, bytes))
end

-- Starts a game that must cull. Returns the path of the library that it loaded.
function stand_in.plays(game)
  local started, cull, tried = stand_in.start(game)
  assert.is_true(started, tostring(cull))
  local world = cull.octree()
  world:add("seen", cull.sphere(0, 0, -5, 1))
  world:add("unseen", cull.sphere(0, 0, 5, 1))
  assert.same({ "seen" }, (world:query(cull.camera())))
  return tried[#tried]
end

-- Starts a game that must be told why it cannot. Returns the libraries tried.
function stand_in.refuses(game, words)
  local started, message, tried = stand_in.start(game)
  assert.is_false(started)
  assert.truthy(message:find("^cull cannot start: .*" .. words), message)
  return tried
end

return stand_in
