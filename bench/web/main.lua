-- One query in the browser, beside plain Lua: among sprites, and among boxes. Every query fills a table.

-- The other benchmarks take their clock from a C module.
package.loaded.peers = { now = love.timer.getTime }

local cull = require "cull"
local lua_loop = require "examples.support.lua_loop"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local spatial_hash = require "bench.spatial_hash"

local COUNT, VIEWS, CELL_SIZES = 20000, 64, { 32, 64, 128, 256, 512 }
-- A browser's clock may tick only every tenth of a millisecond.
local SHORTEST_RUN = 0.02

---@param query fun(view: integer): integer
---@return number mean Of the items found.
local function found_by(query)
  local total = 0
  for view = 1, VIEWS do
    total = total + query(view)
  end
  return total / VIEWS
end

---@param query fun(view: integer): integer
---@return fun(): number seconds For one query.
local function timed(query)
  return function()
    return measure.median(function()
      local seconds, laps = 0, 0
      repeat
        seconds, laps = seconds + measure.once(found_by, query), laps + 1
      until seconds > SHORTEST_RUN
      return seconds / laps / VIEWS
    end)
  end
end

---@param stage cull.World|bench.SpatialHash
---@param side number
---@return fun(view: integer): integer query Of an 800 by 600 screen.
local function among_sprites(stage, side)
  local random, out, xs, ys = new_random(5), {}, {}, {}
  for _ = 1, COUNT do
    stage:add({}, random:integer(0, side), random:integer(0, side), random:integer(16, 48), random:integer(16, 48))
  end
  for view = 1, VIEWS do
    xs[view], ys[view] = random:number(0, side - 800), random:number(0, side - 600)
  end
  return function(view)
    local _, count = stage:query_rect(xs[view], ys[view], 800, 600, out)
    return count
  end
end

local row = measure.table(("One query among %d items, on the %s kernel"):format(COUNT, cull.kernel()), {
  "scene                         ", "found", "cull", "plain Lua", "which is        ", "vs Lua",
})

---Prints cull beside the quickest of its rivals.
---@param scene string
---@param ours fun(view: integer): integer
---@param rivals table<string, fun(view: integer): integer>
local function compare(scene, ours, rivals)
  local found, best, least = found_by(ours), nil, math.huge
  for name, rival in pairs(rivals) do
    assert(math.abs(found_by(rival) - found) <= 0.02 * found, name .. " disagrees")
    local seconds = timed(rival)()
    if seconds < least then
      best, least = name, seconds
    end
  end
  local our_time, their_time = measure.in_turns(timed(ours), timed(rivals[best]))
  row(scene, found, measure.time(our_time), measure.time(their_time), best, measure.ratio(their_time / our_time))
end

for _, side in ipairs { 8000, 3200 } do
  local grids = {}
  for _, size in ipairs(CELL_SIZES) do
    grids["a grid of " .. size] = among_sprites(spatial_hash(size), side)
  end
  for _, order in ipairs { "none", "added" } do
    local world = cull.world2d { order = order }
    compare(("sprites on %d px, order %s"):format(side, order), among_sprites(world, side), grids)
  end
end

local SIDE, HEIGHT, LARGEST = 10 * math.sqrt(COUNT), 10, 4
local random, boxes, index, cameras, planes, out, plain_out = new_random(1), {}, cull.quadtree(), {}, {}, {}, {}
for at = 0, 6 * COUNT - 6, 6 do
  local x, y, z = random:number(0, SIDE), random:number(0, HEIGHT), random:number(0, SIDE)
  local size = random:number(1, LARGEST)
  for i, number in ipairs { x, y, z, x + size, y + size, z + size } do
    boxes[at + i] = number
  end
end
index:set_boxes(boxes)
for view = 1, VIEWS do
  cameras[view] = cull.camera { far = 400 }
    :look_at(random:number(0, SIDE), 5, random:number(0, SIDE), SIDE / 2, 5, SIDE / 2)
  planes[view] = cameras[view]:planes()
end

---A grid in plain Lua: the loop picks the cells in view, and then runs on the boxes of each.
---@param size number
---@return fun(view: integer): integer
local function grid_of_boxes(size)
  local columns, cells, bounds, in_view, in_cell = math.ceil(SIDE / size), {}, {}, {}, {}
  for cell = 0, columns * columns - 1 do
    local x, z = cell % columns * size, math.floor(cell / columns) * size
    cells[cell + 1] = { boxes = {}, items = {} }
    for i, number in ipairs { x, 0, z, x + size + LARGEST, HEIGHT + LARGEST, z + size + LARGEST } do
      bounds[6 * cell + i] = number
    end
  end
  for item = 1, COUNT do
    local cell = cells[math.floor(boxes[6 * item - 3] / size) * columns + math.floor(boxes[6 * item - 5] / size) + 1]
    table.insert(cell.items, item)
    for at = 6 * item - 5, 6 * item do
      table.insert(cell.boxes, boxes[at])
    end
  end
  return function(view)
    local count = 0
    for i = 1, lua_loop(bounds, planes[view], in_view) do
      local cell = cells[in_view[i]]
      local items = cell.items
      for j = 1, lua_loop(cell.boxes, planes[view], in_cell) do
        count = count + 1
        plain_out[count] = items[in_cell[j]]
      end
    end
    return count
  end
end

local function in_camera(view)
  local _, count = index:query(cameras[view], out)
  return count
end

local grids = {}
for _, size in ipairs(CELL_SIZES) do
  grids["a grid of " .. size] = grid_of_boxes(size)
end
compare("boxes in a camera", in_camera, grids)
compare("boxes in a camera", in_camera, {
  ["a loop"] = function(view) return lua_loop(boxes, planes[view], plain_out) end,
})
print "done"
