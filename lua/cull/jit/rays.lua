-- Rays that are given as six numbers, through the FFI.

local ffi = require "ffi"
local values = require(((...):gsub("rays$", "values")))
local number, new_ticket = values.number, values.new_ticket
local type, rawequal, rawget, rawset = type, rawequal, rawget, rawset

local FIRST_HANDLE, ALL_LAYERS = 2 ^ 31, 2 ^ 32 - 1

---@param core table
---@param direct ffi.cdata*
---@param state userdata
return function(core, direct, state)
  local raycast, holds_ticket, items_of = direct.raycast, direct.holds_ticket, core.items
  local results = ffi.new("double[9]")
  for _, kind in ipairs { "list", "quadtree", "octree" } do
    local methods, ordinary = core.methods[kind], core.methods[kind].raycast
    function methods.raycast(self, x, y, z, dx, dy, dz, max_distance, layers, hit)
      if items_of[self] and type(dz) == "number"
        and (rawequal(hit, nil) or type(hit) == "table" and type(rawget(hit, "hit")) ~= "table") then
        local ticket = new_ticket()
        if raycast(state, ticket, self, number(x), number(y), number(z), number(dx), number(dy), dz,
          rawequal(max_distance, nil) and math.huge or number(max_distance),
          rawequal(layers, nil) and ALL_LAYERS or number(layers), hit ~= nil, results) == 0 then
          local item, distance = results[0], results[1]
          local missed = item == 0
          if item >= FIRST_HANDLE then
            item = items_of[self][item - FIRST_HANDLE]
          end
          if hit and not missed then
            rawset(hit, "triangle", results[2] > 0 and results[2] or nil)
            rawset(hit, "x", results[3])
            rawset(hit, "y", results[4])
            rawset(hit, "z", results[5])
            rawset(hit, "nx", results[6])
            rawset(hit, "ny", results[7])
            rawset(hit, "nz", results[8])
          end
          if holds_ticket(state, ticket) == 0 then
            if missed then
              return nil
            end
            return item, distance
          end
        end
      end
      return ordinary(self, x, y, z, dx, dy, dz, max_distance, layers, hit)
    end
  end
end
