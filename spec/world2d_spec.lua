local cull = require "cull"
local check = require "spec.support.check"
local core = require "cull.core"
local fakes = require "fakes"
local M = require "spec.support.math3d"
local oracle = require "spec.model.oracle"
local scenes = require "spec.support.scenes"

-- The model keeps each sprite as four corners, in order round it.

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
    end
  end
  return widest
end

local steps = {}

local function keep(run, item, corners, layers)
  run.serial = run.serial + 1
  local sprite = run.sprites[item] or { serial = run.serial, depth = 0, layers = 1 }
  run.sprites[item], sprite.corners, sprite.layers = sprite, corners, layers or sprite.layers
end

local function random_rect(run)
  local function up_to(most) return run.random:integer(0, most / 5) * 5 end
  return run.x + up_to(200), up_to(200), up_to(40), up_to(40)
end

function steps.add_or_update(run, item)
  local x, y, w, h = random_rect(run)
  local layers = run.random:number() < 0.3 and run.random:integer(0, 3) or nil
  run.world[run.sprites[item] and "update" or "add"](run.world, item, x, y, w, h, layers)
  keep(run, item, rectangle(x, y, w, h), layers)
end

function steps.place(run, item)
  local random, x, y, w, h = run.random, random_rect(run)
  local arguments = {
    w, h, x, y, random:pick { 0, random:number(-4, 4) }, random:pick { 1, -2, 0 }, random:pick { 1, 0.5 },
    random:integer(0, 9), random:integer(0, 9), random:pick { 0, 0.5 }, random:pick { 0, 0, -0.25 },
  }
  run.world:place(item, check.unpack(arguments))
  keep(run, item, drawn(check.unpack(arguments)))
end

function steps.move(run, item)
  local sprite, x, y = run.sprites[item], random_rect(run)
  assert(pcall(run.world.update, run.world, item, x, y) == (sprite ~= nil))
  local shift = sprite and { x - span(sprite.corners, { 1, 0, 0 }), y - span(sprite.corners, { 0, 1, 0 }), 0 }
  for i = 1, sprite and 4 or 0 do
    sprite.corners[i] = M.add(sprite.corners[i], shift)
  end
end

function steps.set_depth_and_layers(run, item)
  local sprite = run.sprites[item]
  if sprite then
    sprite.depth, sprite.layers = run.random:pick { 0, 0, 1, -0.5, 1 + 1e-12, math.huge }, run.random:integer(0, 3)
    run.world:set_depth(item, sprite.depth)
    run.world:set_layers(item, sprite.layers)
  end
  assert(run.world:depth(item) == (sprite and sprite.depth) and run.world:layers(item) == (sprite and sprite.layers))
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
    keep(run, item, rectangle(check.unpack(data, at + 1)))
  end
  run.world:set_rects(data, first)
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

describe("a 2D world, against a plain model,", function()
  local deck = { steps.query, steps.set_rects }
  for _, step in ipairs { "add_or_update", "place", "move", "set_depth_and_layers", "remove", "remove" } do
    for _ = 1, 12 do
      deck[#deck + 1] = steps[step]
    end
  end
  for seed, order in ipairs { "added", "y", "none", "y", "added" } do
    it(("holds up in %s order, seed %d"):format(order, seed), function()
      local run = { random = scenes.random(seed), sprites = {}, serial = 0, seen = 0, order = order, out = {} }
      run.x = seed > 3 and 1e7 or 0
      run.world = cull.world2d { order = order, origin = { x = run.x, y = 0 } }
      local pool = {}
      for number = 1, 400 do
        pool[number] = number <= 250 and number or { number }
      end
      for round = 1, 1500 do
        -- Serial numbers become sparse, and then run out.
        if round == 700 then
          fakes.age_world(run.world, 2 ^ 32 - 1 - run.serial - 100)
        end
        run.random:pick(deck)(run, run.random:pick(pool))
        check.sound(run.world)
      end
      assert.is_true(run.seen > 300)
    end)
  end
end)

describe("a 2D world", function()
  local world
  before_each(function()
    world = cull.world2d()
    world:add("far", 50, 0, 10, 10)
    world:add("near", 20, 0, 10, 10)
  end)

  it("gives a segment's sprites nearest first, and a circle's exactly", function()
    assert.same({ "near", "far" }, (world:query_segment(0, 5, 99, 5)))
    assert.same({ "near" }, (world:query_segment(0, 5, 49, 5)))
    assert.same({ 0, 1 }, { #world:query_circle(17, -4, 4.9), #world:query_circle(17, -4, 5) })
  end)

  it("keeps a sprite's size and place when it moves", function()
    world:update("far", 1, 2)
    world:update("near", 1, 2, nil, nil, 2)
    assert.same({ 1, 2, 10, 10 }, { world:rect("far") })
    assert.same({ "far", "near" }, (world:query_point(5, 5)))
    assert.same({ "near" }, (world:query_point(5, 5, nil, { layers = 2 })))
    assert.is_nil(world:rect("none"))
    world:update("far", 0, 0, math.huge, 4)
    world:update("far", -7, 3)
    assert.same({ -7, 3, math.huge, 4 }, { world:rect("far") })
  end)

  it("places by love.graphics.draw's defaults, or by a transform", function()
    for _ = 1, 2 do
      world:place(1, 4, 2, 10, 20, math.pi / 2, 3)
      check.near({ 4, 20, 6, 12 }, { world:rect(1) }, 1e-5)
    end
    world:place(1, 4, 2, M.affine({ 0, 3, 0 }, { -3, 0, 0 }, { 0, 0, 1 }, { 10, 20, 9 }))
    assert.same({ 4, 20, 6, 12 }, { world:rect(1) })
  end)

  it("serves trackers and buffers", function()
    assert.same({ { "near" }, {} }, { cull.tracker():update(world, cull.rect(0, 0, 30, 30)) })
    world:clear()
    world:set_rects(check.packed { 0, 0, 1, 1, 0, 0, 1, 1 })
    world:set_depth(1, 1)
    assert.same({ 2, 1 }, check.list_of(world:query_point(0, 0, cull.buffer())))
  end)

  it("refuses bad input, and changes nothing", function()
    check.raises(function() world:add("near", 0, 0, 1, 1) end, "already")
    check.raises(function() world:add(1, 0, 0, -1, 1) end, "w must be")
    check.raises(function() world:update("near", 0, 0, 1) end, "h must be")
    check.raises(function() world:update("near", 0 / 0, 0) end, "x must be")
    check.raises(function() world:place("near", 1, -1, 0, 0) end, "h must be")
    check.raises(function() world:place("near", 1, 1, 0, 0, "r") end, "r must be")
    check.raises(function() world:set_depth("near", 0 / 0) end, "depth must be")
    check.raises(function() world:set_rects { 0, 0, 1, 1, 0, 0, 1, -1 } end, "item 2", "negative")
    check.raises(function() world:query_point(0, 0, { layers = 2 }) end, "options last")
    check.raises(function() core.methods.list.add(world, 1, 0, 0, 0) end, "self must be")
    for _, method in ipairs { "update", "set_depth", "set_layers" } do
      check.raises(function() world[method](world, "none", 1, 1) end, "not in the index")
    end
    assert.same({ 2, 20, 0, 10, 10 }, { #world, world:rect("near") })
    check.sound(world)
  end)

  it("makes no garbage, and stays within 100 bytes a sprite", function()
    local sprites, out, sorted = {}, {}, cull.world2d { order = "y" }
    for i = 1, 5000 do
      sprites[i] = {}
      sorted:add(sprites[i], i % 70 * 9, i / 7, 8, 8)
    end
    assert.is_true(sorted:memory() < 100 * #sorted)
    check.no_garbage(function()
      sorted:update(sprites[1], 9, 1)
      sorted:place(sprites[2], 8, 8, 18, 1, 0.3)
      sorted:set_depth(sprites[3], 1)
      sorted:query_rect(0, 0, 200, 200, out)
      sorted:query_segment(0, 0, 200, 200, out)
    end)
  end)
end)

describe("rect_from_points", function()
  it("takes a flat list or a vertex table", function()
    for _, points in ipairs { { 1, 8, 5, 2, 3, 3 }, { { 1, 8, 0.5, 0.5 }, { x = 5, y = 2 } } } do
      assert.equal(tostring(cull.rect(1, 2, 4, 6)), tostring(cull.rect_from_points(points)))
    end
    check.raises(function() cull.rect_from_points { 1, 2, 3 } end, "points must be")
    check.raises(function() cull.rect_from_points { { 1 } } end, "each of points")
  end)
end)
