-- Placed models beside plain boxes, and a 2D world beside plain loops over its sprites.

local cull = require "cull"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local scenes = require "bench.scenes"
local world = require "examples.support.world"

local time, ratio, min = measure.time, measure.ratio, math.min

local sections = {}

---A contender that alternates between two sets of data, and gives the time for each item.
---@param count integer
---@param work fun(which: integer)
---@param changed? cull.Container
---@return fun(): number
local function alternating(count, work, changed)
  local which = 1
  return function()
    return measure.median(function()
      which = 3 - which
      return (changed and measure.change(function() work(which) end, changed) or measure.once(work, which)) / count
    end)
  end
end

---Each box as a cube from -1 to 1 that is turned about Y, `step` frames on.
---@param scene bench.Scene
---@param step integer
---@return {tables: number[][], matrices: string, centers: number[], positions: string}
local function poses(scene, step)
  local tables, flat, centers, boxes = {}, {}, {}, scene.boxes
  for item = 1, scene.count do
    local x, y, z = world.center_of(boxes, item)
    local hx, hy, hz = boxes[6 * item - 2] - x, boxes[6 * item - 1] - y, boxes[6 * item] - z
    local cos, sin = math.cos(item + step / 20), math.sin(item + step / 20)
    x = x + step * hx / 5
    tables[item] = { cos * hx, 0, sin * hx, 0, 0, hy, 0, 0, -sin * hz, 0, cos * hz, 0, x, y, z, 1 }
    centers[3 * item - 2], centers[3 * item - 1], centers[3 * item] = x, y, z
    for i = 1, 16 do
      flat[16 * item - 16 + i] = tables[item][i]
    end
  end
  return { tables = tables, matrices = scenes.pack(flat), centers = centers, positions = scenes.pack(centers) }
end

function sections.models(each_scene)
  local row = measure.table("Placed boxes, beside the same work on plain ones", {
    "scene", "items", "place_all", "vs set_positions", "place", "vs move", "query", "vs plain", "bytes",
  })
  each_scene({ 1e5 }, function(scene)
    local plain, placed, count = scenes.index(scene), cull[scene.tree](), scene.count
    local cube, frames = cull.box(-1, -1, -1, 1, 1, 1), { poses(scene, 0), poses(scene, 1) }
    local path, buffer = scenes.path(scene, plain, 0.2), cull.buffer()
    placed:place_all(cube, frames[1].matrices)
    local all, positions, one, move, query, plain_query = measure.in_turns(
      alternating(count, function(which) placed:place_all(cube, frames[which].matrices) end, placed),
      alternating(count, function(which) plain:set_positions(frames[which].positions) end, plain),
      alternating(count, function(which)
        local tables = frames[which].tables
        for item = 1, count do
          placed:place(item, cube, tables[item])
        end
      end, placed),
      alternating(count, function(which)
        local centers = frames[which].centers
        for item = 1, count do
          plain:move(item, centers[3 * item - 2], centers[3 * item - 1], centers[3 * item])
        end
      end, plain),
      measure.querying(placed, path, buffer), measure.querying(plain, path, buffer))
    row(scene.name, count, time(all), ratio(all / positions), time(one), ratio(one / move), time(query),
      ratio(query / plain_query), placed:memory() / count)
  end)
end

local function by_bottom(a, b)
  local first, second = a.y + a.h, b.y + b.h
  return first < second or first == second and a.number < b.number
end

---With one branch, which LuaJIT compiles better than four.
---@return integer count
local function plain_loop(sprites, left, top, right, bottom, out)
  local count = 0
  for i = 1, #sprites do
    local sprite = sprites[i]
    local x, y = sprite.x, sprite.y
    if min(right - x, x + sprite.w - left, bottom - y, y + sprite.h - top) >= 0 then
      count = count + 1
      out[count] = sprite
    end
  end
  for i = #out, count + 1, -1 do
    out[i] = nil
  end
  return count
end

---@param count integer
---@param share number
---@param order "added"|"y"
---@param row function
local function sprite_row(count, share, order, row)
  local random, sprites, stage = new_random(5), {}, cull.world2d { order = order }
  local side = math.sqrt(832 * 632 / share)
  for number = 1, count do
    local x, y = random:integer(0, side), random:integer(0, side)
    sprites[number] = { x = x, y = y, w = random:integer(16, 48), h = random:integer(16, 48), number = number }
    stage:add(sprites[number], x, y, sprites[number].w, sprites[number].h)
  end
  -- The view pans, by some ten pixels a frame.
  local corners, views, ours, theirs = {}, {}, {}, {}
  for frame = 1, 64 do
    local x, y = side / 2 - 400.5 + 100 * math.cos(frame / 10), side / 2 - 300.5 + 100 * math.sin(frame / 10)
    corners[frame] = { x, y }
    views[frame] = cull.frustum {
      transform = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, -y, 0, 1 }, width = 800, height = 600,
    }
  end
  local query, loop = measure.in_turns(alternating(#views, function()
    for _, view in ipairs(views) do
      stage:query(view, ours)
    end
  end), alternating(#views, function()
    for _, corner in ipairs(corners) do
      plain_loop(sprites, corner[1], corner[2], corner[1] + 800, corner[2] + 600, theirs)
      if order == "y" then
        table.sort(theirs, by_bottom)
      end
    end
  end))
  for i = 1, math.max(#ours, #theirs) do
    assert(ours[i] == theirs[i], "the loop disagrees")
  end
  row(count, #ours, order, time(query), time(loop), ratio(loop / query), stage:memory() / count)
end

function sections.sprites()
  local row = measure.table("A 2D world with tables as items, in drawing order", {
    "sprites", "in view", "order", "query", "plain loop", "vs loop", "bytes",
  })
  for _, order in ipairs { "added", "y" } do
    sprite_row(1000, 0.2, order, row)
    sprite_row(20000, 0.05, order, row)
  end
end

return sections
