-- On LuaJIT, a call to a Lua C function cannot be compiled and costs more than a box test does. So
-- the methods that scripts call in hot loops go through the FFI when their arguments are ordinary,
-- and a compiled loop puts a query's items into its table.

local root = (...):gsub("%.jit$", "")
local has_ffi, ffi = pcall(require, "ffi")
-- The real metatable: a script could fake what getmetatable answers.
local metatable_of = debug and debug.getmetatable
local type, rawset, min = type, rawset, math.min

local VOLUMES = { "box", "sphere", "obb", "cone", "plane", "frustum", "camera" }
local VERDICTS = { [0] = "outside", "intersect", "inside" }
local IDS_AT_ONCE = 1024

---@param core table
---@param classify fun(volume: userdata, target: userdata, outside_or_not: boolean): integer
local function speed_up_tests(core, classify)
  local is_volume = {}
  for _, kind in ipairs(VOLUMES) do
    is_volume[core.metatables[kind]] = true
  end
  local answers = {
    classify = VERDICTS, intersects = { [0] = false, true, true }, contains = { [0] = false, false, true },
  }
  for _, kind in ipairs(VOLUMES) do
    for _, name in ipairs { "classify", "intersects", "contains" } do
      local ordinary, answer, outside_or_not = core.methods[kind][name], answers[name], name == "intersects"
      core.methods[kind][name] = function(self, target, a, b, c)
        if a == nil and type(self) == "userdata" and type(target) == "userdata"
          and is_volume[metatable_of(self)] and is_volume[metatable_of(target)] then
          local verdict = classify(self, target, outside_or_not)
          if verdict >= 0 then
            return answer[verdict]
          end
        end
        return ordinary(self, target, a, b, c)
      end
    end
  end
end

---@param core table
---@param length_of fun(buffer: userdata): integer
---@param item_at fun(buffer: userdata, position: number): integer
local function speed_up_buffers(core, length_of, item_at)
  local metatable = core.metatables.buffer
  local ordinary_length, ordinary_index = metatable.__len, metatable.__index
  function metatable.__len(self)
    local length = type(self) == "userdata" and metatable_of(self) == metatable and length_of(self) or -1
    if length >= 0 then
      return length
    end
    return ordinary_length(self)
  end
  function metatable.__index(self, key)
    local item = type(key) == "number" and type(self) == "userdata" and metatable_of(self) == metatable
      and item_at(self, key) or -1
    if item >= 0 then
      return item
    end
    return ordinary_index(self, key)
  end
end

---Stores `count` items after position `done`. A handle's id has its top bit set, so it reads as negative.
---It has no upvalues, so that it can be copied.
local function store_items(out, done, count, ids, by_handle, store)
  for i = 1, count do
    local item = ids[i - 1]
    if item < 0 then
      item = by_handle[item + 0x7FFFFFFF + 1]
    end
    store(out, done + i, item)
  end
end

---@param core table
---@param read fun(state: userdata, first: integer, ids: ffi.cdata*, count: integer)
local function speed_up_tables(core, read)
  -- Indexing an array makes no garbage even before the loop is compiled; a pointer would.
  local ids = ffi.new("int32_t[?]", IDS_AT_ONCE)
  -- A loop is compiled for the type of item that it first meets, and is slow for any other.
  local loops = {}
  for _, kind in ipairs { "integer", "table", "string", "userdata", "cdata", "other" } do
    loops[kind] = assert(loadstring(string.dump(store_items)))
  end
  core.set_filler(function(state, out, old_length, count, by_handle, has_handles, has_integers)
    -- Growing has its own loop: one compiled on a step that grows the table is slow for good.
    for i = old_length + 1, count do
      rawset(out, i, false)
    end
    for done = 0, count - 1, IDS_AT_ONCE do
      local step = min(count - done, IDS_AT_ONCE)
      read(state, done, ids, step)
      local kind = not has_handles and "integer" or not has_integers and type(by_handle[ids[0] + 2 ^ 31])
      local loop = loops[kind] or loops.other
      loop(out, done, step, ids, by_handle, rawset)
    end
  end)
end

---Whether an FFI value is a struct, or points to one, and so is not indexed from 0 as an array is.
---@return fun(value: ffi.cdata*): boolean
local function struct_test()
  -- Naming a type makes garbage, so each is named once.
  local structs = {}
  return function(value)
    for i = 1, #structs do
      if ffi.istype(structs[i], value) then
        return true
      end
    end
    local kind = ffi.typeof(value)
    local name = tostring(kind):gsub("const ", ""):gsub("union", "struct")
    local is_struct = name:find("^ctype<struct [%w_]+ ?[*&]?>$") ~= nil
    structs[#structs + 1] = is_struct and kind or nil
    return is_struct
  end
end

---@param core table
return function(core)
  if not has_ffi then
    return
  end
  core.set_struct_test(struct_test())
  -- Without the compiler, as on iOS, the FFI is the slower way.
  if not (metatable_of and jit.status()) then
    return
  end
  local declaration, addresses = core.ffi_functions()
  local direct = ffi.new(declaration)
  ffi.copy(direct, addresses, #addresses)
  speed_up_tests(core, direct.classify)
  require(root .. ".jit.changes")(core, direct)
  speed_up_buffers(core, direct.buffer_length, direct.buffer_item)
  speed_up_tables(core, direct.read_ids)
end
