-- A stand-in for the parts of LÖVE that the loader uses, for the systems where no LÖVE is to be had.
-- Its archive holds the dist folder as lib/cull. Its paths are UTF-8, as LÖVE's are.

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

local function new_love(game)
  local function archived(path)
    local name = path:match("^lib/cull/(.*)")
    return name and not (game.without_binaries and name:find("^bin/")) and stand_in.files.read(DIST .. name) or nil
  end
  local source = game.source or game.base .. "/game.love"
  return {
    _os = game.os or jit.os,
    filesystem = {
      getRequirePath = function() return "?.lua;?/init.lua" end,
      getSource = function() return source end,
      getSourceBaseDirectory = function() return game.base end,
      getRealDirectory = function() return source end,
      getIdentity = function() return game.save and "game" or "" end,
      getSaveDirectory = function() return game.save end,
      createDirectory = function(name) return game.read_only or stand_in.make_directory(game.save .. "/" .. name) end,
      getDirectoryItems = function() return game.saved or {} end,
      getInfo = function(path) return archived(path) and { type = "file" } end,
      read = archived,
    },
  }
end

-- Starts a game, with nothing of cull loaded. Returns what `pcall(require, "lib.cull")` does, and the libraries tried.
function stand_in.start(game)
  local tried, loaded = {}, { ffi = ffi }
  loaded["love.data"] = {
    hash = function(_, bytes) return ("%016x"):format(#bytes) end,
    encode = function(_, _, text) return text end,
  }
  local world = setmetatable({ love = new_love(game), jit = game.jit == nil and jit or game.jit or nil }, {
    __index = function(_, name) return name ~= "jit" and _G[name] or nil end,
  })
  world._G = world
  world.os = setmetatable({ getenv = function(name) return (game.environment or {})[name] end }, { __index = os })
  world.package = {
    config = package.config, loaded = loaded, preload = {}, path = "",
    loadlib = function(path, name)
      tried[#tried + 1] = path:gsub("\\", "/")
      return package.loadlib(path, name)
    end,
  }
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

return stand_in
