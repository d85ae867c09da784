-- Finds and opens the C part, and returns its table. It tries, in order: one that the host has preloaded, one in
-- this folder, `require "cull.core"`, and one beside a LÖVE game. One that does not load is passed over.

local root = (...):gsub("%.native$", "")
local places = require(root .. ".native.places")
local system = require(root .. ".native.system")

-- Equal to CULL_INTERFACE in src/binding/version.h. The FFI calls would crash on another.
local INTERFACE = 1
local CORE = "cull.core"

---@type string? Why the first C part that was there did not load.
local fault

---@param opened boolean
---@param result any
---@return table? core
local function accept(opened, result)
  if opened and type(result) == "table" and result.interface == INTERFACE then
    return result
  end
  local reason = opened and "its interface differs" or tostring(result)
  if reason:find("CULL_KERNEL") or reason:find("fast math") or reason:find("not enough memory") then
    error(reason, 0)
  elseif not reason:find("module '[^']*' not found") then
    fault = fault or reason
  end
end

---@param loaders cull.Loader[]
---@return table? core
local function first_to_load(loaders)
  for _, load_library in ipairs(loaders) do
    local open, reason = load_library()
    local core = open and accept(pcall(open)) or reason and accept(false, reason)
    if core then
      return core
    end
  end
end

---@return string
local function explain()
  local interpreter = rawget(_G, "jit") and "LuaJIT, which takes the Lua 5.1 build" or _VERSION
  if not system.loads_libraries then
    return "its C part cannot be loaded on the web; the runtime would have to be built with it linked in"
  elseif not fault and rawget(_G, "love") then
    return ("it has no binary for this system (%s). Copy the whole cull folder, with its bin folder, or build %s"
      .. " here and put it in that folder"):format(system.name, system.core_file)
  elseif not fault then
    return ("it has no binary for this system (%s), and cull/%s is not on package.cpath; install the rock for %s")
      :format(system.name, system.core_file, interpreter)
  elseif fault == "its interface differs" then
    return "its C part is from another release than its Lua files; replace them together"
  elseif fault:find("[Ss]ymbol[^\n]*luaL?_") or fault:find("procedure could not be found") then
    return "its C part was built for another Lua, and this is " .. interpreter .. ".\n" .. fault
  elseif fault:find("^cannot unpack") then
    return "its C part is in the game's archive, and it " .. fault
  end
  return "its C part does not load; it may be built for another system, processor or Lua.\n" .. fault
end

local core = (type(package.loaded[CORE]) == "table" or package.preload[CORE]) and accept(pcall(require, CORE))
if not core and system.loads_libraries then
  core = first_to_load(places.in_folder(root)) or accept(pcall(require, CORE)) or first_to_load(places.beside_game())
end
if not core then
  error("cull cannot start: " .. explain(), 0)
end
if type(package.loaded[CORE]) ~= "table" then
  package.loaded[CORE] = core
end

-- Two folders in one game share the core.
if rawget(_G, "jit") and not core.has_fast_calls then
  core.has_fast_calls = true
  require(root .. ".jit")(core)
end
return core
