-- The calls that change one item, through the FFI. Whatever is unusual goes to the ordinary method.

local ffi = require "ffi"
local type, rawget, metatable_of = type, rawget, debug.getmetatable

local IS_ROW_MAJOR = {
  column = false, row = true, gl = false, g3d = true, cpml = false, ["3dream"] = true, menori = false, lovr = false,
}
local numbers = ffi.new "double[16]"

---An item as the C side takes it: a number, or else a handle.
---@param handles table<any, integer>
---@param item any
---@return number
---@return integer
local function identify(handles, item)
  if type(item) == "number" then
    return item, 0
  end
  return 0, handles[item] or 0
end

---NaN, which the C side refuses, stands for anything but a number.
---@param value any
---@param default? number For nil.
---@return number
local function number(value, default)
  return type(value) == "number" and value or value == nil and default or 0 / 0
end

---Without a loop, which would keep the caller's own from being compiled as one piece.
---@param matrix table
---@param first integer
local function copy_four(matrix, first)
  numbers[first], numbers[first + 1] = number(rawget(matrix, first + 1)), number(rawget(matrix, first + 2))
  numbers[first + 2], numbers[first + 3] = number(rawget(matrix, first + 3)), number(rawget(matrix, first + 4))
end

---@param methods table
---@param core table
---@param direct ffi.cdata*
local function speed_up_index(methods, core, direct)
  local handles_of, box_metatable = core.handles, core.metatables.box
  local move, place, ordinary_move, ordinary_place = direct.move, direct.place, methods.move, methods.place
  function methods.move(self, item, x, y, z)
    local handles = handles_of[self]
    if handles and type(x) == "number" and type(y) == "number" and type(z) == "number" then
      local id, handle = identify(handles, item)
      if move(self, id, handle, x, y, z) == 0 then
        return
      end
    end
    return ordinary_move(self, item, x, y, z)
  end
  function methods.place(self, item, shape, matrix, layout, layers, a, b)
    local handles, row_major = handles_of[self], layout ~= nil and IS_ROW_MAJOR[layout]
    if handles and layers == nil and row_major ~= nil and type(shape) == "userdata"
      and metatable_of(shape) == box_metatable and type(matrix) == "table" and rawget(matrix, 17) == nil then
      copy_four(matrix, 0)
      copy_four(matrix, 4)
      copy_four(matrix, 8)
      copy_four(matrix, 12)
      local id, handle = identify(handles, item)
      if place(self, id, handle, shape, numbers, row_major) == 0 then
        return
      end
    end
    return ordinary_place(self, item, shape, matrix, layout, layers, a, b)
  end
end

---@param methods table
---@param core table
---@param direct ffi.cdata*
local function speed_up_world(methods, core, direct)
  local handles_of, move, place = core.handles, direct.move_sprite, direct.place_sprite
  local ordinary_update, ordinary_place = methods.update, methods.place
  local function placed(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)
    numbers[0], numbers[1], numbers[2], numbers[3] = number(w), number(h), number(x), number(y)
    numbers[4], numbers[5], numbers[6] = number(r, 0), number(sx, 1), number(sy, number(sx, 1))
    numbers[7], numbers[8], numbers[9], numbers[10] = number(ox, 0), number(oy, 0), number(kx, 0), number(ky, 0)
    local id, handle = identify(handles_of[self], item)
    return place(self, id, handle, numbers) == 0
  end
  function methods.update(self, item, x, y, w, h, layers)
    local handles = handles_of[self]
    if handles and layers == nil then
      local id, handle = identify(handles, item)
      if w == nil and h == nil and move(self, id, handle, number(x), number(y)) == 0
        or w ~= nil and placed(self, item, w, h, x, y) then
        return
      end
    end
    return ordinary_update(self, item, x, y, w, h, layers)
  end
  function methods.place(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)
    if not (handles_of[self] and placed(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)) then
      return ordinary_place(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)
    end
  end
end

---@param core table
---@param direct ffi.cdata*
return function(core, direct)
  for _, kind in ipairs { "list", "quadtree", "octree" } do
    speed_up_index(core.methods[kind], core, direct)
  end
  speed_up_world(core.methods.world2d, core, direct)
end
