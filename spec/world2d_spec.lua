local cull = require "cull"
local check = require "spec.support.check"
local core = require "cull.core"
local deck = require "spec.model.deck"
local fakes = require "fakes"
local M = require "spec.support.math3d"
local model = require "spec.model.sprites"

describe("a 2D world, against a plain model,", function()
  local cards = deck.new([[
    add_or_update 120 place 120 move 120 set_depth_and_layers 120 remove 240 set_rects 10 clear 1
    sync 8 query 30 rect 60 as_fresh 8 track 8 probe 8
  ]], model.steps)
  for seed, case in ipairs {
    { "added", 0, 0 }, { "y", 0, 0 }, { "none", 0, 0 }, { "y", 1e7, 0 }, { "added", 1e7, 0 },
    { "added", -3000, 1e7 }, { "y", 3000, -1e7 }, { "none", 1e7, 5000 },
  } do
    it(("holds up in %s order, with its origin at %d, %d"):format(check.unpack(case)), function()
      local run = model.new_run(seed, check.unpack(case))
      for round = 1, 1500 do
        -- Serial numbers become sparse, and then run out.
        if round == 700 then
          fakes.age_world(run.world, 2 ^ 32 - 1 - run.serial - 100)
        end
        deck.play(cards, run, run.random:pick(run.pool))
        check.sound(run.world)
      end
      assert.is_true(run.seen > 300, "too little was in view to tell")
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
