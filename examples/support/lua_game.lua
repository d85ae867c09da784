-- The frame of game.lua in plain Lua: loops over flat arrays, with no index. Only the planes come from cull.

local game = require "examples.support.game"
local lua_loop = require "examples.support.lua_loop"

local max = math.max

---@param boxes number[]
---@param at integer The position before the box's first number.
---@param x number
---@param y number
---@param z number
---@return number
local function squared_distance(boxes, at, x, y, z)
  local dx, dy = max(boxes[at + 1] - x, x - boxes[at + 4], 0), max(boxes[at + 2] - y, y - boxes[at + 5], 0)
  local dz = max(boxes[at + 3] - z, z - boxes[at + 6], 0)
  return dx * dx + dy * dy + dz * dz
end

---@param boxes number[]
---@param movers number[]
---@param time number
local function move(boxes, movers, time)
  for from = 1, #movers, 7 do
    local at = 6 * movers[from] - 6
    for axis = 1, 3 do
      local center = movers[from + axis] + time * movers[from + axis + 3]
      local half = (boxes[at + axis + 3] - boxes[at + axis]) / 2
      boxes[at + axis], boxes[at + axis + 3] = center - half, center + half
    end
  end
end

---@param boxes number[]
---@param spot number[]
---@param out integer[]
local function find_nearby(boxes, spot, out)
  local x, y, z, radius, count = spot[1], spot[2], spot[3], spot[4], 0
  for at = 0, #boxes - 6, 6 do
    if max(boxes[at + 1] - x, x - boxes[at + 4]) <= radius and squared_distance(boxes, at, x, y, z) <= radius ^ 2 then
      count = count + 1
      out[count] = at / 6 + 1
    end
  end
end

---@param boxes number[]
---@param planes number[][] Any number of them.
---@param out integer[]
local function find_within(boxes, planes, out)
  local count = 0
  for at = 0, #boxes - 6, 6 do
    local least = 0
    for i = 1, #planes do
      local plane = planes[i]
      local a, b, c = plane[1], plane[2], plane[3]
      least = max(a * boxes[at + 1], a * boxes[at + 4]) + max(b * boxes[at + 2], b * boxes[at + 5])
        + max(c * boxes[at + 3], c * boxes[at + 6]) + plane[4]
      if least < 0 then
        break
      end
    end
    if least >= 0 then
      count = count + 1
      out[count] = at / 6 + 1
    end
  end
end

---@return fun(visible: integer[], count: integer): integer[], integer[] update Gives what entered and what left.
local function new_tracker()
  local last_seen, last, last_count, frame, entered, left = {}, {}, 0, 0, {}, {}
  return function(visible, count)
    local entered_count, left_count = 0, 0
    frame = frame + 1
    for i = 1, count do
      if last_seen[visible[i]] ~= frame - 1 then
        entered_count = entered_count + 1
        entered[entered_count] = visible[i]
      end
      last_seen[visible[i]] = frame
    end
    for i = 1, last_count do
      if last_seen[last[i]] ~= frame then
        left_count = left_count + 1
        left[left_count] = last[i]
      end
    end
    for i = 1, count do
      last[i] = visible[i]
    end
    last_count = count
    return entered, left
  end
end

---@param script game.Script
---@return fun(step: game.Step): integer play Gives how many items are to be drawn.
return function(script)
  local boxes, keys, visible, others, planes, track = {}, {}, {}, {}, {}, new_tracker()
  for i, number in ipairs(script.boxes) do
    boxes[i] = number
  end
  local function nearer(a, b) return keys[a] < keys[b] end
  local function fill_bands(camera, count)
    local bands, limits, drawn = { {}, {}, {}, {} }, script.limits, 0
    local x, y, z = camera:position()
    local fx, fy, fz = camera:direction()
    local radius_at_depth_one = game.MIN_SIZE / camera:projection()[6]
    for i = 1, count do
      local at = 6 * visible[i] - 6
      local hx, hy, hz = (boxes[at + 4] - boxes[at + 1]) / 2, (boxes[at + 5] - boxes[at + 2]) / 2,
        (boxes[at + 6] - boxes[at + 3]) / 2
      local dx, dy, dz = boxes[at + 1] + hx - x, boxes[at + 2] + hy - y, boxes[at + 3] + hz - z
      if math.sqrt(hx * hx + hy * hy + hz * hz) >= (dx * fx + dy * fy + dz * fz) * radius_at_depth_one then
        local distance = math.sqrt(squared_distance(boxes, at, x, y, z))
        local which = distance <= limits[1] and 1 or distance <= limits[2] and 2 or distance <= limits[3] and 3 or 4
        local band = bands[which]
        band[#band + 1], keys[visible[i]], drawn = visible[i], dx * dx + dy * dy + dz * dz, drawn + 1
      end
    end
    for _, band in ipairs(bands) do
      table.sort(band, nearer)
    end
    return drawn
  end
  return function(step)
    move(boxes, script.movers, step.time)
    local count = lua_loop(boxes, step.camera:planes(planes), visible)
    track(visible, count)
    for which = 1, 3 do
      find_within(boxes, game.cascade(script, step.camera, which):planes(), others)
    end
    for _, spot in ipairs(step.spots) do
      find_nearby(boxes, spot, others)
    end
    return fill_bands(step.camera, count)
  end
end
