-- Random changes and queries, made to a 2D world and to a plain table of what it should hold.
--
-- A step takes the run and a random item. `run.sprites` maps items to {corners, depth, layers, serial}, with the four
-- corners in order round the sprite. Its `call` and `moved_to` make it again in a fresh world.

local cull = require "cull"
local agree = require "spec.model.agree"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local oracle = require "spec.model.oracle"
local scenes = require "spec.support.scenes"

local function rectangle(x, y, w, h)
  return { { x, y, 0 }, { x + w, y, 0 }, { x + w, y + h, 0 }, { x, y + h, 0 } }
end

local function drawn(w, h, x, y, r, sx, sy, ox, oy, kx, ky)
  local corners = rectangle(-ox, -oy, w, h)
  for i, corner in ipairs(corners) do
    local across, down = sx * (corner[1] + kx * corner[2]), sy * (corner[2] + ky * corner[1])
    corners[i] = { x + across * math.cos(r) - down * math.sin(r), y + across * math.sin(r) + down * math.cos(r), 0 }
  end
  return corners
end

local function span(corners, direction)
  local low, high = math.huge, -math.huge
  for _, corner in ipairs(corners) do
    low, high = math.min(low, M.dot(corner, direction)), math.max(high, M.dot(corner, direction))
  end
  return low, high
end

-- The widest gap between two convex polygons along any side's normal; 0 or less where they touch.
-- Any gap above 1 will do, which saves most of the time.
local function gap(a, b)
  local widest = -math.huge
  for _, corners in ipairs { a, b, rectangle(0, 0, 1, 1) } do
    for i, corner in ipairs(corners) do
      local side = M.sub(corners[i % #corners + 1], corner)
      if M.length(side) > 0 then
        local normal = M.unit { side[2], -side[1], 0 }
        local a_low, a_high = span(a, normal)
        local b_low, b_high = span(b, normal)
        widest = math.max(widest, a_low - b_high, b_low - a_high)
      end
      if widest > 1 then
        return widest
      end
    end
  end
  return widest
end

local sprites = { steps = {} }
local steps = sprites.steps

-- The sprites lie near `x`, `y`, which is the world's origin.
function sprites.new_run(seed, order, x, y)
  local run = { random = scenes.random(seed), sprites = {}, serial = 0, seen = 0, order = order, out = {}, pool = {} }
  run.x, run.y, run.options = x, y, { order = order, origin = { x = x, y = y } }
  run.world = cull.world2d(run.options)
  for number = 1, 400 do
    run.pool[number] = number <= 250 and number or { number }
  end
  return run
end

local function keep(run, item, corners, call, layers)
  run.serial = run.serial + 1
  local sprite = run.sprites[item] or { serial = run.serial, depth = 0, layers = 1 }
  run.sprites[item], sprite.corners, sprite.layers = sprite, corners, layers or sprite.layers
  sprite.call, sprite.moved_to = call, nil
end

local function random_rect(run)
  local function up_to(most) return run.random:integer(0, most / 5) * 5 end
  return run.x + up_to(200), run.y + up_to(200), up_to(40), up_to(40)
end

function steps.add_or_update(run, item)
  local x, y, w, h = random_rect(run)
  local layers = run.random:number() < 0.3 and run.random:integer(0, 3) or nil
  run.world[run.sprites[item] and "update" or "add"](run.world, item, x, y, w, h, layers)
  keep(run, item, rectangle(x, y, w, h), { "add", x, y, w, h }, layers)
end

function steps.place(run, item)
  local random, x, y, w, h = run.random, random_rect(run)
  local arguments = {
    w, h, x, y, random:pick { 0, random:number(-4, 4) }, random:pick { 1, -2, 0 }, random:pick { 1, 0.5 },
    random:integer(0, 9), random:integer(0, 9), random:pick { 0, 0.5 }, random:pick { 0, 0, -0.25 },
  }
  run.world:place(item, check.unpack(arguments))
  keep(run, item, drawn(check.unpack(arguments)), { "place", check.unpack(arguments) })
end

local function note_move(sprite, x, y)
  local shift = { x - span(sprite.corners, { 1, 0, 0 }), y - span(sprite.corners, { 0, 1, 0 }), 0 }
  for i = 1, 4 do
    sprite.corners[i] = M.add(sprite.corners[i], shift)
  end
  sprite.moved_to = { x, y }
end

function steps.move(run, item)
  local sprite, x, y = run.sprites[item], random_rect(run)
  assert(pcall(run.world.update, run.world, item, x, y) == (sprite ~= nil))
  if sprite then
    note_move(sprite, x, y)
  end
end

function steps.sync(run)
  local items = {}
  for _, item in ipairs(run.pool) do
    if type(item) == "table" and run.sprites[item] then
      items[#items + 1], item.x, item.y = item, random_rect(run)
      note_move(run.sprites[item], item.x, item.y)
    end
  end
  run.world:sync(items)
end

function steps.set_depth_and_layers(run, item)
  local sprite = run.sprites[item]
  if sprite then
    sprite.depth, sprite.layers = run.random:pick { 0, 0, 1, -0.5, 1 + 1e-12, math.huge }, run.random:integer(0, 3)
    run.world:set_depth(item, sprite.depth)
    run.world:set_layers(item, sprite.layers)
  end
  assert(run.world:depth(item) == (sprite and sprite.depth), "a wrong depth")
  assert(run.world:layers(item) == (sprite and sprite.layers), "wrong layers")
end

function steps.remove(run, item)
  assert(run.world:remove(item) == (run.sprites[item] ~= nil))
  run.sprites[item] = nil
end

function steps.set_rects(run)
  local data, first = {}, run.random:integer(1, 200)
  for item = first, first + run.random:integer(0, 9) * run.random:integer(0, 9) do
    local at = #data
    data[at + 1], data[at + 2], data[at + 3], data[at + 4] = random_rect(run)
    keep(run, item, rectangle(check.unpack(data, at + 1)), { "add", check.unpack(data, at + 1) })
  end
  run.world:set_rects(data, first)
end

function steps.clear(run)
  run.world:clear()
  run.sprites = {}
end

function steps.rect(run, item)
  local sprite = run.sprites[item]
  if not sprite then
    assert(run.world:rect(item) == nil, "an absent sprite has a rect")
    return
  end
  local left, right = span(sprite.corners, { 1, 0, 0 })
  local top, bottom = span(sprite.corners, { 0, 1, 0 })
  local rect = { run.world:rect(item) }
  for i, expected in ipairs { left, top, right - left, bottom - top } do
    if math.abs(rect[i] - expected) > 1e-3 then
      error(("number %d of a rect is %.4f, not %.4f"):format(i, rect[i], expected))
    end
  end
end

local function check_order(run, out)
  for i = 2, #out do
    local a, b = run.sprites[out[i - 1]], run.sprites[out[i]]
    local rise = run.order == "y" and select(2, span(b.corners, { 0, 1, 0 })) - select(2, span(a.corners, { 0, 1, 0 }))
    local ties = run.order == "added" or rise == 0 and a.corners[3][2] % 1 == 0 and b.corners[3][2] % 1 == 0
    assert(a.depth < b.depth or a.depth == b.depth and (rise or 0) > -1e-4 and (not ties or a.serial < b.serial),
      "out of order")
  end
end

function steps.query(run)
  local world, options, x, y, w, h = run.world, { layers = run.random:integer(1, 3) }, random_rect(run)
  local view = cull.frustum { transform = M.scaling(2, { -2 * x, 0, 0 }), y = 2 * y, width = 8 * w, height = 8 * h }
  for _, case in ipairs {
    { rectangle(x, y, 4 * w, 4 * h), world:query(view, run.out, options) },
    { rectangle(x, y, w, h), world:query_rect(x, y, w, h, nil, options) },
    { { { x, y, 0 } }, world:query_point(x, y, nil, options) },
    { { { x, y, 0 } }, world:query_circle(x, y, 0, nil, options) },
    { { { x, y, 0 }, { x + w, y - h, 0 } }, world:query_segment(x, y, x + w, y - h, nil, options) },
  } do
    local found = check.set_of(case[2])
    for item, sprite in pairs(run.sprites) do
      local apart = oracle.shares_a_bit(sprite.layers, options.layers) and gap(case[1], sprite.corners) or 1
      assert(found[item] and apart < 1e-3 or not found[item] and apart > -1e-7 and (apart ~= 0 or run.x ~= 0),
        "wrong items")
    end
    check_order(run, #case[1] == 2 and {} or case[2])
    run.seen = run.seen + case[3]
  end
  check_order(run, (world:items()))
end

function steps.probe(run)
  local world, layers, x, y, w, h = run.world, run.random:integer(1, 3), random_rect(run)
  local hit, along = {}, world:query_segment(x, y, x + w + 1, y - h, nil, { layers = layers })
  assert(world:raycast(x, y, w + 1, -h, M.length { w + 1, h, 0 }, layers, hit) == along[1] or #along > 1, "a wrong hit")
  local item, distance = world:nearest(x, y, nil, layers)
  assert(not item or check.set_of(world:query_circle(x, y, distance + 1e-3))[item], "the nearest is farther")
  assert(not item or distance < 1e-2 or #world:query_circle(x, y, distance - 1e-2, nil, { layers = layers }) == 0,
    "another is nearer")
end

local function fresh_world(run)
  local world, items = cull.world2d(run.options), {}
  for item in pairs(run.sprites) do
    items[#items + 1] = item
  end
  table.sort(items, function(a, b) return run.sprites[a].serial < run.sprites[b].serial end)
  for _, item in ipairs(items) do
    local sprite = run.sprites[item]
    world[sprite.call[1]](world, item, check.unpack(sprite.call, 2))
    if sprite.moved_to then
      world:update(item, check.unpack(sprite.moved_to))
    end
    world:set_depth(item, sprite.depth)
    world:set_layers(item, sprite.layers)
  end
  return world
end

local function check_same(run, expected, actual, what)
  agree.sets(check.set_of(expected), check.set_of(actual), what)
  for i = 1, run.order == "none" and 0 or #expected do
    assert(expected[i] == actual[i], what .. " has another order than a fresh world's")
  end
end

-- Off the grid that the sprites lie on, so that rounding decides nothing.
local function random_window(run)
  local x, y, w, h = random_rect(run)
  return x + 0.37, y + 0.37, 3 * w, 3 * h
end

function steps.as_fresh(run)
  local fresh, options, x, y, w, h = fresh_world(run), { layers = run.random:integer(1, 3) }, random_window(run)
  check_same(run, fresh:query_rect(x, y, w, h, nil, options), run.world:query_rect(x, y, w, h, run.out, options),
    "query_rect")
  check_same(run, fresh:query_circle(x, y, w), run.world:query_circle(x, y, w, run.out), "query_circle")
  check_same(run, fresh:items(), run.world:items(run.out), "items")
end

function steps.track(run)
  run.tracker, run.tracked = run.tracker or cull.tracker(), run.tracked or {}
  run.window = run.random:number() < 0.7 and run.window or cull.rect(random_window(run))
  agree.follow(run.tracked, run.tracker:update(run.world, run.window))
  agree.sets(check.set_of(fresh_world(run):query(run.window)), run.tracked, "the tracker")
end

return sprites
