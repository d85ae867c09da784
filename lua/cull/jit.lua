-- On LuaJIT, a call to a Lua C function cannot be compiled and costs more than a box test does. So
-- the methods that scripts call in hot loops go through the FFI when their arguments are ordinary,
-- and a compiled loop puts a query's items into its table.
--
-- A script's value is compared to nil with rawequal: for FFI data, == calls __eq, and holds for a null pointer.

local root = (...):gsub("%.jit$", "")
local has_ffi, ffi = pcall(require, "ffi")
-- The real metatable: a script could fake what getmetatable answers.
local metatable_of = debug and debug.getmetatable
local type, rawequal, select = type, rawequal, select
local number = require(root .. ".jit.values").number

local VOLUMES = { "box", "sphere", "obb", "cone", "plane", "frustum", "camera" }
local VERDICTS = { [0] = "outside", "intersect", "inside" }

---@param core table
---@param classify fun(volume: userdata, target: userdata, outside_or_not: boolean): integer
---@param is_volume table<table, boolean> By metatable.
local function speed_up_tests(core, classify, is_volume)
  local answers = {
    classify = VERDICTS, intersects = { [0] = false, true, true }, contains = { [0] = false, false, true },
  }
  for _, kind in ipairs(VOLUMES) do
    for _, name in ipairs { "classify", "intersects", "contains" } do
      local ordinary, answer, outside_or_not = core.methods[kind][name], answers[name], name == "intersects"
      core.methods[kind][name] = function(self, target, a, b, c)
        if rawequal(a, nil) and type(self) == "userdata" and type(target) == "userdata"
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

---@param core table
---@param direct ffi.cdata*
local function speed_up_setters(core, direct)
  local spheres, boxes, set_sphere, set_box = core.methods.sphere, core.methods.box, direct.set_sphere, direct.set_box
  local sphere, box, ordinary_sphere, ordinary_box = core.metatables.sphere, core.metatables.box, spheres.set, boxes.set
  function spheres.set(self, x, y, z, radius, ...)
    if select("#", ...) == 0 and type(self) == "userdata" and metatable_of(self) == sphere
      and set_sphere(self, number(x), number(y), number(z), number(radius)) == 0 then
      return self
    end
    return ordinary_sphere(self, x, y, z, radius, ...)
  end
  function boxes.set(self, x0, y0, z0, x1, y1, z1, ...)
    if select("#", ...) == 0 and type(self) == "userdata" and metatable_of(self) == box
      and set_box(self, number(x0), number(y0), number(z0), number(x1), number(y1), number(z1)) == 0 then
      return self
    end
    return ordinary_box(self, x0, y0, z0, x1, y1, z1, ...)
  end
end

---Whether an FFI value is a struct, which is indexed only by its own __index. A pointer to one gives no numbers.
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
  local declaration, addresses, state = core.ffi_functions()
  local direct, is_volume = ffi.new(declaration), {}
  ffi.copy(direct, addresses, #addresses)
  for _, kind in ipairs(VOLUMES) do
    is_volume[core.metatables[kind]] = true
  end
  speed_up_tests(core, direct.classify, is_volume)
  speed_up_setters(core, direct)
  speed_up_buffers(core, direct.buffer_length, direct.buffer_item)
  require(root .. ".jit.changes")(core, direct, state)
  require(root .. ".jit.queries")(core, direct, state, is_volume)
  require(root .. ".jit.rays")(core, direct, state)
end
