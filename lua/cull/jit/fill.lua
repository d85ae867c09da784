-- Puts a result's items into a table. A compiled loop does that several times as fast as the C API.

local ffi = require "ffi"
local type, rawset = type, rawset

local IDS_AT_ONCE = 1024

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

---Stops early if the ticket is voided.
---@alias cull.Filler fun(ticket: number, out: table, old_length: integer, count: integer, by_handle: table)

---@param read fun(state: userdata, ticket: number, first: integer, ids: ffi.cdata*, count: integer): integer
---@param state userdata
---@return cull.Filler
return function(read, state)
  -- Indexing an array makes no garbage even before the loop is compiled; a pointer would.
  local ids = ffi.new("int32_t[?]", IDS_AT_ONCE)
  -- A loop is compiled for the type of item that it first meets, and is slow for any other.
  local loops = {}
  for _, kind in ipairs { "integer", "table", "string", "userdata", "cdata", "other" } do
    loops[kind] = assert(loadstring(string.dump(store_items)))
  end
  local longest = setmetatable({}, { __mode = "k" })
  local function store_some(ticket, out, done, count, by_handle)
    if read(state, ticket, done, ids, count) == 0 then
      local first = ids[0]
      local loop = loops[first > 0 and "integer" or type(by_handle[first + 0x7FFFFFFF + 1])] or loops.other
      loop(out, done, count, ids, by_handle, rawset)
    end
  end
  return function(ticket, out, old_length, count, by_handle)
    -- Growing has its own loop: one compiled on a step that grows the table is slow for good.
    if count > (longest[out] or 0) then
      longest[out] = count
      for i = old_length + 1, count do
        rawset(out, i, false)
      end
    end
    local done = 0
    while count - done > IDS_AT_ONCE do
      store_some(ticket, out, done, IDS_AT_ONCE, by_handle)
      done = done + IDS_AT_ONCE
    end
    store_some(ticket, out, done, count - done, by_handle)
  end
end
