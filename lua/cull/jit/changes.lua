-- The calls that change one item, through the FFI. Whatever is unusual goes to the ordinary method.

local type, rawget, metatable_of = type, rawget, debug.getmetatable
local LEFT_OUT = math.huge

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
---@return number
local function number(value)
  return type(value) == "number" and value or 0 / 0
end

---@param value any
---@return number
local function optional(value)
  return value == nil and LEFT_OUT or value ~= LEFT_OUT and number(value) or 0 / 0
end

---@param methods table
---@param core table
---@param direct ffi.cdata*
local function speed_up_index(methods, core, direct)
  local handles_of, is_row_major, box, sphere = core.handles, core.is_row_major, core.metatables.box,
    core.metatables.sphere
  local move, place, ordinary_move, ordinary_place = direct.move, direct.place, methods.move, methods.place
  function methods.move(self, item, x, y, z)
    local handles = handles_of[self]
    if handles and type(x) == "number" then
      local id, handle = identify(handles, item)
      if move(self, id, handle, x, number(y), number(z)) == 0 then
        return
      end
    end
    return ordinary_move(self, item, x, y, z)
  end
  function methods.place(self, item, shape, m, layout, layers, a, b)
    local handles, row_major, kind = handles_of[self], layout ~= nil and is_row_major[layout], metatable_of(shape)
    if handles and layers == nil and row_major ~= nil and type(shape) == "userdata" and (kind == box or kind == sphere)
      and type(m) == "table" and #m == 16 then
      local id, handle = identify(handles, item)
      -- Without a loop, which would keep the caller's own from being compiled as one piece.
      if place(self, id, handle, shape, row_major,
        number(rawget(m, 1)), number(rawget(m, 2)), number(rawget(m, 3)), number(rawget(m, 4)),
        number(rawget(m, 5)), number(rawget(m, 6)), number(rawget(m, 7)), number(rawget(m, 8)),
        number(rawget(m, 9)), number(rawget(m, 10)), number(rawget(m, 11)), number(rawget(m, 12)),
        number(rawget(m, 13)), number(rawget(m, 14)), number(rawget(m, 15)), number(rawget(m, 16))) == 0 then
        return
      end
    end
    return ordinary_place(self, item, shape, m, layout, layers, a, b)
  end
end

---@param methods table
---@param core table
---@param direct ffi.cdata*
local function speed_up_world(methods, core, direct)
  local handles_of, move, resize, place = core.handles, direct.move_sprite, direct.resize_sprite, direct.place_sprite
  local ordinary_update, ordinary_place = methods.update, methods.place
  function methods.update(self, item, x, y, w, h, layers)
    local handles = handles_of[self]
    if handles and layers == nil then
      local id, handle = identify(handles, item)
      if (w == nil and h == nil and move(self, id, handle, number(x), number(y))
        or resize(self, id, handle, number(x), number(y), number(w), number(h))) == 0 then
        return
      end
    end
    return ordinary_update(self, item, x, y, w, h, layers)
  end
  function methods.place(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)
    local handles = handles_of[self]
    if handles then
      local id, handle = identify(handles, item)
      if place(self, id, handle, number(w), number(h), number(x), number(y), optional(r), optional(sx), optional(sy),
        optional(ox), optional(oy), optional(kx), optional(ky)) == 0 then
        return
      end
    end
    return ordinary_place(self, item, w, h, x, y, r, sx, sy, ox, oy, kx, ky)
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
