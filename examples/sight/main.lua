-- A dungeon with a torch, guards and a door. It needs no stencil or canvas: light is drawn over a dark floor.

local cull = require "cull"
local helpers = require "cull.love"

local TILE, SPEED = 32, 140
-- # is a wall, D the door, G a guard, $ a coin, and @ the hero.
local MAP = {
  "#########################",
  "#.......#........$......#",
  "#.$...G.#...............#",
  "#.......#..#...#....G...#",
  "#.......#...............#",
  "#.......D.....$.....##..#",
  "#.......#...........#$..#",
  "#..##...#...@...#.......#",
  "#..#$...#...............#",
  "#.......#.$.......G.....#",
  "#.......#....#..........#",
  "####.######.###..####.###",
  "#.............#.........#",
  "#.$....G...$..#..$....$.#",
  "#########################",
}
local COLOURS = {
  ["#"] = { 0.62, 0.55, 0.47 }, D = { 0.8, 0.42, 0.15 }, G = { 0.45, 0.65, 1 }, ["$"] = { 1, 0.85, 0.2 },
  ["@"] = { 1, 1, 1 },
}
local SIZES = { G = 18, ["$"] = 10, ["@"] = 18 }
local FACINGS = { 2, 1.2, 3.4, 0 }

---@class Thing
---@field kind string Its character in the map.
---@field x number Its centre.
---@field y number
---@field size number
---@field is_solid boolean
---@field is_known? boolean The torch has shown it.
---@field sight? cull.Sight A guard's.
---@field facing? number

local world, walls = cull.world2d(), cull.walls2d()
local torch = cull.sight { walls = walls, range = 260 }
local tiles, guards, found = {}, {}, {} ---@type Thing[], Thing[], Thing[]
local hero, door ---@type Thing, Thing

---@param thing Thing
---@return number x, number y, number w, number h
local function rect_of(thing)
  return thing.x - thing.size / 2, thing.y - thing.size / 2, thing.size, thing.size
end

---@param kind string
---@param x number
---@param y number
local function spawn(kind, x, y)
  local thing = { kind = kind, x = x, y = y, size = SIZES[kind] or TILE, is_solid = kind == "#" or kind == "D" }
  world:add(thing, rect_of(thing))
  if kind == "#" then
    tiles[#tiles + 1] = thing
  elseif kind == "G" then
    thing.sight, thing.facing = cull.sight { walls = walls, range = 230, half_angle = 0.45 }, FACINGS[#guards + 1]
    guards[#guards + 1] = thing
  elseif kind == "D" then
    door = thing
    walls:place(door, rect_of(door))
  elseif kind == "@" then
    hero = thing
  end
end

function love.load()
  love.graphics.setBackgroundColor(0.04, 0.04, 0.07)
  local cells = {}
  for row, line in ipairs(MAP) do
    for column, kind in line:gmatch("()(.)") do
      cells[#cells + 1] = kind == "#"
      if kind ~= "." then
        spawn(kind, (column - 0.5) * TILE, (row - 0.5) * TILE)
      end
    end
  end
  walls:place_tiles("map", { cells = cells, columns = #MAP[1], size = TILE })
end

---@param dx number
---@param dy number
local function walk(dx, dy)
  local x, y, w, h = rect_of(hero)
  for _, thing in ipairs((world:query_rect(x + dx, y + dy, w, h, found))) do
    if thing.is_solid then
      return
    end
  end
  hero.x, hero.y = hero.x + dx, hero.y + dy
  world:update(hero, x + dx, y + dy)
end

---@param less string
---@param more string
---@return number
local function keys(less, more)
  return (love.keyboard.isDown(more) and 1 or 0) - (love.keyboard.isDown(less) and 1 or 0)
end

function love.update(dt)
  dt = math.min(dt, 0.05)
  walk(keys("left", "right") * SPEED * dt, 0)
  walk(0, keys("up", "down") * SPEED * dt)
  torch:look(hero.x, hero.y)
  for _, guard in ipairs(guards) do
    guard.facing = guard.facing + 0.5 * dt
    guard.sight:look(guard.x, guard.y, guard.facing)
  end
end

function love.keypressed(key)
  if key ~= "space" then
    return
  elseif door.is_solid then
    door.is_solid = false
    walls:remove(door)
  elseif math.max(math.abs(hero.x - door.x), math.abs(hero.y - door.y)) > (hero.size + door.size) / 2 + 1 then
    door.is_solid = true
    walls:place(door, rect_of(door))
  end
end

function love.draw()
  love.graphics.setColor(0.3, 0.24, 0.14)
  helpers.draw_sight(torch)
  for _, guard in ipairs(guards) do
    if guard.sight:intersects(rect_of(hero)) then
      love.graphics.setColor(1, 0.15, 0.1, 0.5)
    else
      love.graphics.setColor(0.4, 0.6, 1, 0.2)
    end
    helpers.draw_sight(guard.sight)
  end
  -- In the fog, a wall is an outline until the torch has shown it.
  love.graphics.setColor(0.15, 0.15, 0.2)
  for _, tile in ipairs(tiles) do
    love.graphics.rectangle(tile.is_known and "fill" or "line", rect_of(tile))
  end
  for _, thing in ipairs((world:query(torch, found))) do
    thing.is_known = true
    love.graphics.setColor(COLOURS[thing.kind])
    love.graphics.rectangle(thing == door and not door.is_solid and "line" or "fill", rect_of(thing))
  end
  love.graphics.setColor(1, 1, 1)
  love.graphics.print("Arrows walk. Space opens and shuts the door.", 10, #MAP * TILE + 9)
end
