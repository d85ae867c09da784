-- Queries without options, through the FFI, into a buffer or a table that has held a result before.

local here = (...):gsub("queries$", "")
local values = require(here .. "values")
local number, new_ticket = values.number, values.new_ticket
local type, rawequal, rawget, rawset, metatable_of = type, rawequal, rawget, rawset, debug.getmetatable

---@param core table
---@param direct ffi.cdata*
---@param state userdata
---@param is_volume table<table, boolean> By metatable.
return function(core, direct, state, is_volume)
  local read, query, query_rect, query_circle = direct.read_ids, direct.query, direct.query_rect, direct.query_circle
  local holds_ticket, items_of, lengths, buffer = direct.holds_ticket, core.items, core.lengths, core.metatables.buffer
  local fill = require(here .. "fill")(read, state)
  core.set_filler(fill)

  ---As cull_write_table does. False leaves it to the ordinary method to start again.
  local function filled(self, ticket, out, count)
    local last = (lengths[out] or 0) - 1
    if count < 0 or last < 0 then
      return false
    end
    -- Until the end it counts as a new table, in case an error or a finaliser comes between.
    lengths[out] = 0
    if count > 0 then
      fill(ticket, out, last, count, items_of[self])
    end
    for i = count + 1, last do
      rawset(out, i, nil)
    end
    if not rawequal(rawget(out, (count > last and count or last) + 1), nil) or holds_ticket(state, ticket) < 0 then
      return false
    end
    lengths[out] = count + 1
    return true
  end

  for _, kind in ipairs { "list", "quadtree", "octree", "world2d" } do
    local methods, metatable, ordinary = core.methods[kind], core.metatables[kind], core.methods[kind].query
    function methods.query(self, volume, out, options, extra)
      if rawequal(options, nil) and rawequal(extra, nil) and items_of[self] and metatable_of(self) == metatable
        and type(volume) == "userdata" and is_volume[metatable_of(volume)] then
        if lengths[out] then
          local ticket = new_ticket()
          local count = query(state, ticket, self, volume, nil)
          if filled(self, ticket, out, count) then
            return out, count
          end
        elseif type(out) == "userdata" and metatable_of(out) == buffer then
          local count = query(state, 0, self, volume, out)
          if count >= 0 then
            return out, count
          end
        end
      end
      return ordinary(self, volume, out, options, extra)
    end
  end

  local world = core.methods.world2d
  local ordinary_rect, ordinary_point, ordinary_circle = world.query_rect, world.query_point, world.query_circle
  function world.query_rect(self, x, y, w, h, out, options, extra)
    if rawequal(options, nil) and rawequal(extra, nil) and items_of[self] and lengths[out] then
      local ticket = new_ticket()
      local count = query_rect(state, ticket, self, number(x), number(y), number(w), number(h))
      if filled(self, ticket, out, count) then
        return out, count
      end
    end
    return ordinary_rect(self, x, y, w, h, out, options, extra)
  end
  function world.query_point(self, x, y, out, options, extra)
    if rawequal(options, nil) and rawequal(extra, nil) and items_of[self] and lengths[out] then
      local ticket = new_ticket()
      local count = query_rect(state, ticket, self, number(x), number(y), 0, 0)
      if filled(self, ticket, out, count) then
        return out, count
      end
    end
    return ordinary_point(self, x, y, out, options, extra)
  end
  function world.query_circle(self, x, y, radius, out, options, extra)
    if rawequal(options, nil) and rawequal(extra, nil) and items_of[self] and lengths[out] then
      local ticket = new_ticket()
      local count = query_circle(state, ticket, self, number(x), number(y), number(radius))
      if filled(self, ticket, out, count) then
        return out, count
      end
    end
    return ordinary_circle(self, x, y, radius, out, options, extra)
  end
end
