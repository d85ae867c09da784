-- Rays that are given as six numbers, through the FFI.

local ffi = require "ffi"
local values = require(((...):gsub("rays$", "values")))
local number, new_ticket = values.number, values.new_ticket
local type, rawget, rawset = type, rawget, rawset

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
      local by_handle = items_of[self]
      if by_handle and type(dz) == "number"
        and (hit == nil or type(hit) == "table" and rawget(hit, "hit") == nil) then
        local ticket = new_ticket()
        if raycast(state, ticket, self, number(x), number(y), number(z), number(dx), number(dy), dz,
          max_distance == nil and math.huge or number(max_distance), layers == nil and ALL_LAYERS or number(layers),
          hit ~= nil, results) == 0 then
          local item, distance = results[0], results[1]
          if item >= FIRST_HANDLE then
            item = by_handle[item - FIRST_HANDLE]
          elseif item == 0 then
            item = nil
          end
          if hit and item ~= nil then
            rawset(hit, "triangle", results[2] > 0 and results[2] or nil)
            rawset(hit, "x", results[3])
            rawset(hit, "y", results[4])
            rawset(hit, "z", results[5])
            rawset(hit, "nx", results[6])
            rawset(hit, "ny", results[7])
            rawset(hit, "nz", results[8])
          end
          if holds_ticket(state, ticket) == 0 then
            if item == nil then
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
