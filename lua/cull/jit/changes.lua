-- The calls that change items, through the FFI. Whatever is unusual goes to the ordinary method.

local values = require(((...):gsub("changes$", "values")))
local number, optional, identify = values.number, values.optional, values.identify
local new_ticket = values.new_ticket
local type, rawequal, rawget, metatable_of = type, rawequal, rawget, debug.getmetatable

---@param methods table
---@param core table
---@param direct ffi.cdata*
local function speed_up_index(methods, core, direct)
  local handles_of, is_row_major, box, sphere = core.handles, core.is_row_major, core.metatables.box,
    core.metatables.sphere
  local mesh = core.metatables.mesh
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
  local update, ordinary_update = direct.update, methods.update
  function methods.update(self, item, shape, a, b, c, d)
    local handles, kind = handles_of[self], metatable_of(shape)
    if handles and rawequal(a, nil) and type(shape) == "userdata" and (kind == box or kind == sphere) then
      local id, handle = identify(handles, item)
      if update(self, id, handle, shape) == 0 then
        return
      end
    end
    return ordinary_update(self, item, shape, a, b, c, d)
  end
  function methods.place(self, item, shape, m, layout, layers, a, b)
    local handles, kind = handles_of[self], metatable_of(shape)
    local row_major = not rawequal(layout, nil) and is_row_major[layout]
    if handles and rawequal(layers, nil) and row_major ~= nil and type(shape) == "userdata"
      and (kind == box or kind == mesh or kind == sphere) and type(m) == "table" and #m == 16 then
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
    if handles and rawequal(layers, nil) then
      local id, handle = identify(handles, item)
      if (rawequal(w, nil) and rawequal(h, nil) and move(self, id, handle, number(x), number(y))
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

---@param kind string
---@param core table
---@param direct ffi.cdata*
---@param state userdata
local function speed_up_sync(kind, core, direct, state)
  local methods, metatable, handles_of, is_flat = core.methods[kind], core.metatables[kind], core.handles,
    kind == "world2d"
  local begin, list_move, finish, ordinary = direct.begin_sync, direct.list_move, direct.end_sync, methods.sync
  local function synced(self, items, x_key, y_key, z_key)
    local ticket, count = new_ticket(), #items
    if begin(state, ticket, count) < 0 then
      return false
    end
    local handles = handles_of[self]
    for i = 1, count do
      local item = rawget(items, i)
      if type(item) ~= "table" or list_move(state, ticket, i - 1, handles[item] or 0, number(rawget(item, x_key)),
        number(rawget(item, y_key)), is_flat and 0 or number(rawget(item, z_key))) < 0 then
        return false
      end
    end
    return finish(state, ticket, self, count) == 0
  end
  function methods.sync(self, items, x_key, y_key, z_key)
    local has_names = type(x_key) == "string" and type(y_key) == "string"
      and (rawequal(z_key, nil) or not is_flat and type(z_key) == "string")
    if not (handles_of[self] and metatable_of(self) == metatable and type(items) == "table" and #items > 0
      and (has_names or rawequal(x_key, nil) and rawequal(y_key, nil) and rawequal(z_key, nil))
      and synced(self, items, x_key or "x", y_key or "y", z_key or "z")) then
      return ordinary(self, items, x_key, y_key, z_key)
    end
  end
end

---@param core table
---@param direct ffi.cdata*
---@param state userdata
return function(core, direct, state)
  for _, kind in ipairs { "list", "quadtree", "octree" } do
    speed_up_index(core.methods[kind], core, direct)
    speed_up_sync(kind, core, direct, state)
  end
  speed_up_world(core.methods.world2d, core, direct)
  speed_up_sync("world2d", core, direct, state)
end
