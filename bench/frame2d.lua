-- A 2D game's frame, beside a spatial hash in plain Lua at its best cell size: sprites wander, and then come one
-- query of the screen in "y" order and fifty small ones.

local cull = require "cull"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local spatial_hash = require "bench.spatial_hash"

local time, ratio = measure.time, measure.ratio
local FRAMES, CELL_SIZES = 32, { 32, 64, 128, 256, 512 }

local function wander(stage, movers, side)
  for i = 1, #movers do
    local sprite = movers[i]
    local x, y = sprite.x + sprite.dx, sprite.y + sprite.dy
    if x < 0 or x > side or y < 0 or y > side then
      sprite.dx = (x < 0 or x > side) and -sprite.dx or sprite.dx
      sprite.dy = (y < 0 or y > side) and -sprite.dy or sprite.dy
    end
    sprite.x, sprite.y = x, y
    stage:update(sprite, x, y)
  end
end

local function look_around(stage, sprites, frame, out)
  local total = 0
  for i = 1, 50 do
    local sprite = sprites[(50 * frame + i) % #sprites + 1]
    local _, count = stage:query_rect(sprite.x - 16, sprite.y - 16, 64, 64, out)
    total = total + count
  end
  return total
end

local function by_bottom(a, b)
  local first, second = a.y + a.h, b.y + b.h
  return first < second or first == second and a.number < b.number
end

---@param stage cull.World|bench.SpatialHash
---@param count integer
---@param stride integer Every so many sprites, one moves.
---@param sorts boolean Whether the screen's sprites need sorting.
---@return fun(): integer frame Gives how many sprites its queries found.
---@return fun() moves
local function game_on(stage, count, stride, sorts)
  local random, sprites, movers, side = new_random(5), {}, {}, count < 10000 and 1600 or 3200
  for number = 1, count do
    local sprite = {
      x = random:number(0, side), y = random:number(0, side), w = random:integer(16, 48), h = random:integer(16, 48),
      dx = random:number(-2, 2), dy = random:number(-2, 2), number = number,
    }
    sprites[number], movers[#movers + 1] = sprite, number % stride == 0 and sprite or nil
    stage:add(sprite, sprite.x, sprite.y, sprite.w, sprite.h)
  end
  local own_wander, own_look, drawn, near, frame = measure.own_copy(wander), measure.own_copy(look_around), {}, {}, 0
  return function()
    frame = frame + 1
    own_wander(stage, movers, side)
    stage:query_rect(side / 2 - 400 + 300 * math.cos(frame / 30), side / 2 - 300 + 300 * math.sin(frame / 30), 800, 600,
      drawn)
    if sorts then
      table.sort(drawn, by_bottom)
    end
    return #drawn + own_look(stage, sprites, frame, near)
  end, function()
    own_wander(stage, movers, side)
    -- So that no work is left for later.
    stage:query_rect(0, 0, 1, 1, near)
  end
end

---@param work function
---@return fun(): number
local function repeating(work)
  local function lap()
    for _ = 1, FRAMES do
      work()
    end
  end
  return function() return measure.median(function() return measure.once(lap) / FRAMES end) end
end

---@return fun(): number
---@return integer cell_size
local function best_hash(count, stride)
  local best, best_size, least = nil, nil, math.huge
  for _, size in ipairs(CELL_SIZES) do
    local contender = repeating((game_on(spatial_hash(size), count, stride, true)))
    local seconds = contender()
    if seconds < least then
      best, best_size, least = contender, size, seconds
    end
  end
  return best, best_size
end

local function frame2d()
  local row = measure.table("A 2D frame, and its moves alone, beside a spatial hash", {
    "sprites", "moving", "frame", "hash", "cell", "vs hash", "update", "hash", "vs hash", "garbage",
  })
  for _, count in ipairs { 1000, 20000 } do
    for _, stride in ipairs { 10, 1 } do
      local frame, moves = game_on(cull.world2d { order = "y" }, count, stride, false)
      local found = game_on(spatial_hash(64), count, stride, true)()
      assert(math.abs(frame() - found) <= 2, "the hash disagrees")
      local hash_frame, cell_size = best_hash(count, stride)
      -- A game has one cell size, so its moves are timed at the one that suits its frame.
      local _, hash_moves = game_on(spatial_hash(cell_size), count, stride, true)
      local ours, theirs, our_moves, their_moves =
        measure.in_turns(repeating(frame), hash_frame, repeating(moves), repeating(hash_moves))
      row(count, count / stride, time(ours), time(theirs), cell_size, ratio(theirs / ours),
        time(our_moves * stride / count), time(their_moves * stride / count), ratio(their_moves / our_moves),
        measure.garbage(frame))
    end
  end
end

return { frame2d = frame2d }
