-- Sight in 2D: a look, its polygon and a query of the sprites, beside plain Lua and CGAL.

local cull = require "cull"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local scenes = require "bench.scenes"

local time, ratio = measure.time, measure.ratio
local RANGE, LOOKS = 400, 50

---One rectangle in each cell of a grid, so that none touch, which CGAL needs.
---@param in_range integer How many lie in the circle of an eye's range.
---@param times integer How many times as many there are in all.
---@return number[][] rects
---@return number side Of the world.
---@return number[][] eyes Near its middle.
local function scatter(in_range, times)
  local random, rects, eyes, cell = new_random(1), {}, {}, RANGE * math.sqrt(math.pi / in_range)
  local across = math.ceil(math.sqrt(in_range * times * 4 / math.pi)) + 2
  for i = 0, across * across - 1 do
    local x = (i % across + random:number(0.05, 0.5)) * cell
    local y = (math.floor(i / across) + random:number(0.05, 0.5)) * cell
    rects[i + 1] = { x, y, random:number(0.1, 0.45) * cell, random:number(0.1, 0.45) * cell }
  end
  for i = 1, LOOKS do
    eyes[i] = { math.floor(across / 2) * cell, (across / 2 + random:number(-1, 1)) * cell }
  end
  return rects, across * cell, eyes
end

---@param side number
---@return cull.World world With 100 sprites in an eye's range.
local function sprites_on(side)
  local random, world = new_random(2), cull.world2d()
  for _ = 1, 100 * side * side / (math.pi * RANGE * RANGE) do
    world:add({}, random:number(0, side), random:number(0, side), 16, 16)
  end
  return world
end

---@param rects number[][]
---@return cull.Walls
local function walls_of(rects)
  local walls = cull.walls2d()
  for key, rect in ipairs(rects) do
    walls:place(key, rect[1], rect[2], rect[3], rect[4])
  end
  return walls
end

---@param eyes number[][]
---@param look fun(x: number, y: number, i: integer)
---@return fun(): number
local function looking(eyes, look)
  local function lap()
    for i = 1, #eyes do
      look(eyes[i][1], eyes[i][2], i)
    end
  end
  return function() return measure.median(function() return measure.once(lap) / #eyes end) end
end

---@param sight cull.Sight
---@param world? cull.World Without one, there is no query.
local function with_cull(sight, world)
  local points, seen = {}, {}
  return function(x, y, i)
    sight:look(x, y, i):polygon(points)
    return world and world:query(sight, seen)
  end
end

---The usual routine, for the polygon alone: a ray at each corner in range, and just to each side of it, against each
---edge in range that faces the eye.
---@param rects number[][]
local function with_lua(rects)
  local edges, angles, points = {}, {}, {}
  return function(x, y)
    local count, rays = 0, 0
    for i = 1, #rects do
      local rect = rects[i]
      local left, top = rect[1] - x, rect[2] - y
      local right, bottom = left + rect[3], top + rect[4]
      if math.max(left, -right, 0) ^ 2 + math.max(top, -bottom, 0) ^ 2 < RANGE * RANGE then
        if left > 0 or right < 0 then
          edges[count + 1], edges[count + 2], edges[count + 3], edges[count + 4] =
            left > 0 and left or right, top, 0, rect[4]
          count = count + 4
        end
        if top > 0 or bottom < 0 then
          edges[count + 1], edges[count + 2], edges[count + 3], edges[count + 4] =
            left, top > 0 and top or bottom, rect[3], 0
          count = count + 4
        end
        for corner = 0, 3 do
          local angle = (math.atan2 or math.atan)(corner < 2 and top or bottom, corner % 2 == 0 and left or right)
          angles[rays + 1], angles[rays + 2], angles[rays + 3], rays = angle - 1e-5, angle, angle + 1e-5, rays + 3
        end
      end
    end
    for i = #angles, rays + 1, -1 do
      angles[i] = nil
    end
    table.sort(angles)
    for ray = 1, rays do
      local dx, dy, nearest = math.cos(angles[ray]), math.sin(angles[ray]), RANGE
      for at = 1, count, 4 do
        local scale = 1 / (dx * edges[at + 3] - dy * edges[at + 2])
        local share = (edges[at] * dy - edges[at + 1] * dx) * scale
        if share >= 0 and share <= 1 then
          local distance = (edges[at] * edges[at + 3] - edges[at + 1] * edges[at + 2]) * scale
          nearest = distance > 0 and math.min(nearest, distance) or nearest
        end
      end
      points[2 * ray - 1], points[2 * ray] = x + dx * nearest, y + dy * nearest
    end
    return points
  end
end

local function flatten(rows)
  local numbers = {}
  for _, row in ipairs(rows) do
    for _, number in ipairs(row) do
      numbers[#numbers + 1] = number
    end
  end
  return scenes.pack(numbers)
end

local function among(in_range, times)
  local rects, side, eyes = scatter(in_range, times)
  return looking(eyes, with_cull(cull.sight { walls = walls_of(rects), range = RANGE }, sprites_on(side)))
end

---Rooms of 16 by 16 tiles with doorways, and a few pillars.
---@param side integer
---@param finer integer Each tile is cut into this many, each way.
local function dungeon(side, finer)
  local cells, walls, random, eyes, columns = {}, cull.walls2d(), new_random(3), {}, side * finer
  for i = 0, columns * columns - 1 do
    local x, y = math.floor(i % columns / finer), math.floor(i / columns / finer)
    cells[i + 1] = x % 16 == 0 and y % 16 < 12 or y % 16 == 0 and x % 16 < 12 or x % 5 == 2 and y % 7 == 3
  end
  walls:place_tiles("map", { cells = cells, columns = columns, size = 16 / finer })
  for i = 1, 100 do
    eyes[i] = { 80 * random:integer(5, side / 5 - 5) + 8, 16 * random:number(24, side - 24) }
  end
  return walls, eyes
end

local function tiles(row)
  local function guards(side, finer)
    local walls, eyes = dungeon(side, finer)
    return looking(eyes, with_cull(cull.sight { walls = walls, range = 300, half_angle = 0.6 }, sprites_on(16 * side)))
  end
  local plain, small, fine = measure.in_turns(guards(256, 1), guards(64, 1), guards(256, 4))
  row("a guard among 256 by 256 tiles", time(plain), "64 by 64 tiles", time(small), ratio(plain / small))
  row("the same map of 16 times the tiles", time(fine), "256 by 256", time(plain), ratio(fine / plain))
  local function door(walls, eyes)
    local sight = cull.sight { walls = walls, range = 1 }
    return looking(eyes, function(x, y)
      walls:place("door", x + 9, y, 16, 4)
      sight:look(x, y):intersects(x, y)
    end)
  end
  local walls, eyes = dungeon(256, 1)
  local in_map, alone = measure.in_turns(door(walls, eyes), door(cull.walls2d(), eyes))
  row("a door moves there, and is looked at", time(in_map), "with no map", time(alone), ratio(in_map / alone))
end

local function beside_cgal(row, count)
  local cgal = require "cgal"
  local rects, side, eyes = scatter(count, 1)
  local walls, packed, area = walls_of(rects), flatten(eyes), 0
  walls:place_line("edge", { 0, 0, side, 0, side, side, 0, side, 0, 0 })
  local sight = cull.sight { walls = walls }
  for _, eye in ipairs(eyes) do
    local points = sight:look(eye[1], eye[2]):polygon()
    for i = 1, #points, 2 do
      area = area + (points[i] * points[(i + 2) % #points + 1] - points[(i + 1) % #points + 1] * points[i + 1]) / 2
    end
  end
  cgal.build(flatten(rects), side)
  assert(math.abs(select(2, cgal.look(packed)) / area - 1) < 1e-4, "CGAL disagrees")
  local ours, theirs = measure.in_turns(looking(eyes, with_cull(sight)), function()
    return measure.median(function() return (cgal.look(packed)) end)
  end)
  row(("a polygon among %d walls"):format(#rects), time(ours), "CGAL", time(theirs), ratio(ours / theirs))
end

local function sight()
  local row = measure.table("Sight: a look, its polygon and a query of the sprites", {
    "the case that is measured, for each look", "time", "beside", "its time", "multiple",
  })
  local rects, _, eyes = scatter(100, 1)
  local ours, plain, wider, denser =
    measure.in_turns(among(100, 1), looking(eyes, with_lua(rects)), among(100, 100), among(1000, 1))
  row("plain Lua, 100 walls in range", time(plain), "cull", time(ours), ratio(plain / ours))
  row("100 times the walls in the world", time(wider), "100 in range", time(ours), ratio(wider / ours))
  row("1,000 walls in range", time(denser), "100 in range", time(ours), ratio(denser / ours))
  tiles(row)
  beside_cgal(row, 100)
  beside_cgal(row, 1000)
end

return { sight = sight }
