-- Lua's values, as the C side of the FFI takes them.

local type, rawequal = type, rawequal
local LEFT_OUT = math.huge

local values = {}

---NaN, which the C side refuses, stands for anything but a number.
---@param value any
---@return number
function values.number(value)
  return type(value) == "number" and value or 0 / 0
end

---@param value any
---@return number
function values.optional(value)
  return rawequal(value, nil) and LEFT_OUT or type(value) == "number" and value ~= LEFT_OUT and value or 0 / 0
end

---An item: a number, or else a handle.
---@param handles table<any, integer>
---@param item any
---@return number
---@return integer
function values.identify(handles, item)
  if type(item) == "number" then
    return item, 0
  end
  return 0, handles[item] or 0
end

local tickets = 0

---See cull_state in src/binding/state.h.
---@return number
function values.new_ticket()
  tickets = tickets + 1
  return tickets
end

return values
