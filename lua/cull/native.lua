-- Finds and opens the C part, and returns its table. It tries, in order: one that the host has preloaded, one in
-- this folder, `require "cull.core"`, and one beside a LÖVE game. One that does not load is passed over.
-- On the web it is the page's.

local root = (...):gsub("%.native$", "")
local places = require(root .. ".native.places")
local system = require(root .. ".native.system")

-- Equal to CULL_INTERFACE in src/module/version.h. The FFI calls would crash on another.
local INTERFACE = 2
local CORE = "cull.core"
local INTERPRETER = rawget(_G, "jit") and "LuaJIT, which takes the Lua 5.1 build" or _VERSION

---@type string? Why the first C part that was there did not load.
local fault

---@param core any What opening a C part returned.
---@param file? string What to call it.
---@return table? core
local function accept(core, file)
  if type(core) ~= "table" or core.interface ~= INTERFACE then
    fault = fault or (file or "its C part") .. " is from another release than its Lua files; replace them together"
  elseif core.refusal then
    error("cull cannot start: " .. core.refusal, 0)
  else
    return core
  end
end

---@param loaders cull.Loader[]
---@return table? core
local function first_to_load(loaders)
  for _, load_library in ipairs(loaders) do
    local open, reason, failed_at = load_library()
    local core = open and accept(open(CORE))
    if core then
      return core
    elseif reason then
      fault = fault or failed_at == "unpack" and "its C part is in the game's archive, and it " .. reason
        or ("its C part does not load; it may be built for another Lua, or for another system or processor."
          .. " This is %s, on %s.\n%s"):format(INTERPRETER, system.name, reason)
    end
  end
end

---@return table? core
local function from_page()
  local core, reason = require(root .. ".native.web")()
  fault = fault or reason
  return core and accept(core, "cull-web.js")
end

---@return string
local function explain()
  if not system.loads_libraries then
    return "this Lua cannot load C; the host would have to be built with its C part linked in"
  elseif require(root .. ".native.game") then
    return ("it has no binary for this system (%s). Copy the whole cull folder, with its bin folder, or build %s"
      .. " here and put it in that folder"):format(system.name, system.core_file)
  end
  return ("it has no binary for this system (%s), and cull/%s is not on package.cpath; install the rock for %s")
    :format(system.name, system.core_file, INTERPRETER)
end

local core = (type(package.loaded[CORE]) == "table" or package.preload[CORE]) and accept(require(CORE))
if not core and system.loads_libraries then
  core = first_to_load(places.in_folder(root)) or first_to_load(places.by_require(CORE))
    or first_to_load(places.beside_game())
elseif not core and rawget(_G, "love") then
  core = from_page()
end
if not core then
  error("cull cannot start: " .. (fault or explain()), 0)
end
if type(package.loaded[CORE]) ~= "table" then
  package.loaded[CORE] = core
end

-- Two folders in one game share the core, and so does a hot reload.
if rawget(_G, "jit") and not core.has_fast_calls then
  core.has_fast_calls = true
  require(root .. ".jit")(core)
end
return core
