-- What a 2D game uses without cull: a spatial hash in plain Lua, written to be quick and make no garbage.

local floor = math.floor
local ROW = 32768

---@class bench.SpatialHash
local Hash = {}
Hash.__index = Hash

local function enter(cells, entry)
  for row = entry[6], entry[8] do
    for key = row * ROW + entry[5], row * ROW + entry[7] do
      local cell = cells[key] or {}
      cells[key], cell[#cell + 1] = cell, entry
    end
  end
end

local function leave(cells, entry)
  for row = entry[6], entry[8] do
    for key = row * ROW + entry[5], row * ROW + entry[7] do
      local cell, at = cells[key], 1
      while cell[at] ~= entry do
        at = at + 1
      end
      cell[at] = cell[#cell]
      cell[#cell] = nil
    end
  end
end

---An entry is its rectangle, the range of its cells, its item, and the last query that met it.
function Hash:add(item, x, y, w, h)
  local scale = self.scale
  local entry = {
    x, y, w, h, floor(x * scale), floor(y * scale), floor((x + w) * scale), floor((y + h) * scale), item, 0,
  }
  self.entries[item] = entry
  enter(self.cells, entry)
end

function Hash:update(item, x, y)
  local entry, scale = self.entries[item], self.scale
  local left, top = floor(x * scale), floor(y * scale)
  local right, bottom = floor((x + entry[3]) * scale), floor((y + entry[4]) * scale)
  entry[1], entry[2] = x, y
  if left ~= entry[5] or top ~= entry[6] or right ~= entry[7] or bottom ~= entry[8] then
    leave(self.cells, entry)
    entry[5], entry[6], entry[7], entry[8] = left, top, right, bottom
    enter(self.cells, entry)
  end
end

---@return table out, integer count In no order.
function Hash:query_rect(x, y, w, h, out)
  local scale, cells, count, right, bottom = self.scale, self.cells, 0, x + w, y + h
  local stamp = self.stamp + 1
  self.stamp = stamp
  for row = floor(y * scale), floor(bottom * scale) do
    for key = row * ROW + floor(x * scale), row * ROW + floor(right * scale) do
      local cell = cells[key]
      for i = 1, cell and #cell or 0 do
        local entry = cell[i]
        local left, top = entry[1], entry[2]
        if left <= right and top <= bottom and left + entry[3] >= x and top + entry[4] >= y and entry[10] ~= stamp then
          count = count + 1
          entry[10], out[count] = stamp, entry[9]
        end
      end
    end
  end
  for i = #out, count + 1, -1 do
    out[i] = nil
  end
  return out, count
end

---@param cell_size number
---@return bench.SpatialHash
return function(cell_size)
  return setmetatable({ scale = 1 / cell_size, cells = {}, entries = {}, stamp = 0 }, Hash)
end
