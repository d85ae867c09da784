local check = require "spec.support.check"
local core = require "cull.core"
local cull = require "cull"
local deck = require "spec.model.deck"
local M = require "spec.support.math3d"
local sights = require "spec.model.sights"
local sprites = require "spec.model.sprites"

local FIRST_SEED, ROUNDS = tonumber(os.getenv("CULL_SEED") or 1), tonumber(os.getenv("CULL_ROUNDS") or 3)
local DECK = deck.new("place_wall 14 remove_wall 2 look 12 set_sight 4 see 10", sights.steps)

local function sight_of(walls, x, y, options)
  return cull.sight { walls = walls, range = 100 }:set(options or {}):look(x, y)
end

local function area_of(sight)
  local points, area, x, y = sight:polygon(), 0, sight:position()
  for i = 1, #points, 2 do
    local after = (i + 1) % #points + 1
    area = area + ((points[i] - x) * (points[after + 1] - y) - (points[after] - x) * (points[i + 1] - y)) / 2
  end
  return area
end

local DISC = 64 * math.sin(math.pi / 64) * 100 ^ 2

describe("against a slow reference, sight holds up", function()
  for seed = FIRST_SEED, FIRST_SEED + ROUNDS - 1 do
    it("with seed " .. seed, function()
      local away = seed % 3 == 0 and 1e7 or 0
      local run = sprites.new_run(seed, seed % 2 == 0 and "y" or "added", away, -away)
      for _ = 1, 400 do
        sprites.steps[run.random:pick { "add_or_update", "place", "remove", "set_depth_and_layers" }](run,
          run.pool[run.random:integer(200, 300)])
        deck.play(DECK, run)
      end
      assert.is_true(run.seen > 20, "too little was seen to tell")
    end)
  end
end)

for _, away in ipairs { 0, 1e7 } do
  describe(("at %g from zero, sight"):format(away), function()
    local function turned_by(turn)
      local cos, sin = math.cos(turn), math.sin(turn)
      return M.affine({ cos, sin, 0 }, { -sin, cos, 0 }, { 0, 0, 1 }, { away, away, 0 })
    end

    local function walls_of(...)
      local walls = cull.walls2d()
      for key, rect in ipairs { ... } do
        walls:place(key, away + rect[1], away + rect[2], rect[3], rect[4])
      end
      return walls
    end
    local function eye(walls, x, y, options) return sight_of(walls, away + x, away + y, options) end
    local function sees(sight, x, y, w, h) return sight:intersects(away + x, away + y, w, h) end

    it("never passes between tiles that touch only at a corner", function()
      local walls = cull.walls2d()
      walls:place_tiles("map", { cells = { { 0, 1 }, { 1, 0 } }, size = 10, x = away, y = away })
      for _, from in ipairs { { 5, 5 }, { 0, 0 }, { 3, 7 }, { 10, 0 }, { 10, -20 }, { -3, 10 } } do
        assert.is_false(sees(eye(walls, from[1], from[2]), 10.1, 10.1, 9.8, 9.8))
      end
      assert.is_true(sees(eye(walls, 5, 5), 10, 10, 9, 9))
      assert.near(DISC / 4, area_of(eye(walls, 10, 10)), 20)
    end)

    it("never passes between walls that touch on paper, and passes a slit far narrower than a pixel", function()
      for x = 0, 1, 0.1 do
        local left = { x - 20, 10, 20.1, 1 }
        assert.is_false(sees(eye(walls_of(left, { x + 0.1, 10, 20, 1 }), x + 0.1, 0), -9, 20, 18, 5))
        assert.is_true(sees(eye(walls_of(left, { x + 0.1 + 1e-6, 10, 20, 1 }), x + 0.1 + 5e-7, 0), -9, 20, 18, 5))
      end
    end)

    it("stays inside a closed line, though the eye is in line with its edges", function()
      local walls, points = cull.walls2d(), { 0, 0, 30, 0, 30, 10, 20, 10, 20, 20, 10, 10, 0, 10, 0, 0 }
      walls:place_line(1, points, M.scaling(0.7, { away, away, 0 }))
      for _, from in ipairs { { 15, 10 }, { 20, 5 }, { 5, 5 }, { 15, 5 } } do
        assert.is_true(area_of(eye(walls, 0.7 * from[1], 0.7 * from[2], { range = math.huge })) <= 350 * 0.49 + 1e-5)
      end
    end)

    it("sees a half turn from a solid's side as it slides along, however that is turned", function()
      for turn = 0, 6, 0.5 do
        local walls, matrix = cull.walls2d(), turned_by(turn)
        walls:place(1, { -200, 0, 0, 0, 0, 5, -200, 5 }, matrix)
        walls:place(2, { 0, 0, 200, 0, 200, 5, 0, 5 }, matrix)
        for along = -7, 7 do
          assert.near(DISC / 2, area_of(eye(walls, along * math.cos(turn), along * math.sin(turn))), 5)
        end
      end
    end)

    it("sees three quarters from a corner, out of a solid, and both sides of a line that it is on", function()
      local walls, line = walls_of { 0, 0, 500, 500 }, cull.walls2d()
      assert.near(DISC * 3 / 4, area_of(eye(walls, 0, 0)), 1)
      assert.near(DISC, area_of(eye(walls, 3, 3)), 1e-3)
      line:place_line(1, { away - 9, away, away + 9, away })
      for _, x in ipairs { 0, 9, 20 } do
        assert.near(DISC, area_of(eye(line, x, 0)), 1e-3)
        assert.equal(256, #eye(line, x, 0):polygon())
        assert.is_true(sees(eye(line, x, 0), -50, 0))
      end
    end)

    it("along a floor stops at a pillar on it", function()
      local sight = eye(walls_of({ -200, 0, 400, 5 }, { 10, -30, 5, 30 }), 0, 0)
      assert.same({ true, false, false },
        { sees(sight, 5, -1, 1, 1), sees(sight, 20, -1, 1, 1), sees(sight, 5, 1, 1, 1) })
    end)

    it("stays out of both solids where one stands on the other", function()
      for _, pillar in ipairs { { 10, -300, 5, 300 }, { 10, -300, 5, 305 } } do
        local sight = eye(walls_of({ -200, 0, 400, 5 }, pillar, pillar), 10, 0)
        assert.near(DISC / 4, area_of(sight), 20)
        assert.same({ true, false, false }, { sees(sight, 0, -20), sees(sight, 0, 20), sees(sight, 20, -20) })
      end
    end)

    it("sees out of a narrow notch between solids, however that is turned", function()
      for turn = 0, 6, 0.5 do
        local walls, matrix = cull.walls2d(), turned_by(turn)
        walls:place(1, { -200, 0, 200, 0, 200, 5, -200, 5 }, matrix)
        walls:place(2, { 0, 0, 200, -1, 0, -200, -200, 0 }, matrix)
        assert.near(25, area_of(eye(walls, 0, 0)), 0.1)
      end
    end)

    it("sees all round from the end of a solid with no thickness", function()
      assert.near(DISC, area_of(eye(walls_of { 0, 0, 50, 0 }, 0, 0)), 1e-3)
    end)

    it("sees the long wall that it has its back to", function()
      local sight = eye(walls_of { -2e9, 10, 4e9, 5 }, 10, 10, { half_angle = 0.5 })
      assert.is_true(sees(sight:look(away + 10, away + 10, -math.pi / 2), 0, 10, 20, 5))
    end)

    it("shows what only touches a wall's face, from every side", function()
      for turn = 0, 6.2, math.pi / 8 do
        local world, walls, matrix = cull.world2d { origin = { away, away } }, cull.walls2d(), turned_by(turn)
        walls:place_line(1, { 10.3, -50, 10.3, 50 }, matrix)
        world:place("touching", 5, 5, away, away, turn, 1, 1, -10.3, 0)
        world:place("behind", 5, 5, away, away, turn, 1, 1, -10.31, 0)
        assert.same({ "touching" }, (world:query(eye(walls, 0, 0))))
      end
    end)

    it("shows a wall's own sprite, and one that holds the eye", function()
      local world = cull.world2d { origin = { away, away } }
      world:add("wall", away + 10, away - 5, 5, 10)
      world:add("behind", away + 15, away - 5, 5, 10)
      world:place("cloak", 4, 4, away, away, 1, 1, 1, 2, 2)
      world:add("ground", away - 1e9, away + 3, math.huge, math.huge)
      local sight = eye(walls_of { 10, -5, 5, 10 }, 0, 0, { half_angle = 0 })
      assert.same({ "wall", "cloak" }, (world:query(sight)))
      assert.same({ "wall", "cloak", "ground" }, (world:query(sight:set { half_angle = 0.4 })))
      assert.same({ "cloak" }, (world:query(sight:set { range = 0 })))
    end)
  end)
end

describe("a sight", function()
  it("without walls is a disc or a slice of one, which starts at the eye", function()
    local sight = cull.sight { range = 100 }:look(3, 4, math.pi)
    assert.near(DISC, area_of(sight), 1e-6)
    for _, half in ipairs { 0.3, 2.8 } do
      local points = sight:set { half_angle = half }:polygon()
      check.near({ 3, 4, 3 - 100 * math.cos(half), 4 + 100 * math.sin(half) }, { check.unpack(points, 1, 4) })
      assert.near(DISC * half / math.pi, area_of(sight), 2)
    end
    assert.is_true(sight:look(0, 0):intersects(cull.rect(-100, 0, 0, 0)))
    assert.is_false(sight:intersects(-100.01, 0) or sight:intersects(5, 0))
  end)

  it("follows a turn on the spot, and walls that are removed or cleared", function()
    local walls = cull.walls2d()
    local sight = sight_of(walls, 0, 0, { half_angle = 0.5 })
    assert.is_false(sight:intersects(0, 50))
    assert.is_true(sight:look(0, 0, math.pi / 2):intersects(0, 50))
    for _, method in ipairs { "remove", "clear" } do
      walls:place("door", -5, 10, 10, 1)
      assert.is_false(sight:intersects(0, 50))
      walls[method](walls, method == "remove" and "door" or nil)
      assert.is_true(sight:intersects(0, 50))
    end
  end)

  it("never passes a step in a line that is edge on within rounding", function()
    local walls = cull.walls2d()
    for rise = 0, 4e-13, 2e-14 do
      walls:place_line(1, { 10, -5, 10, 0, 20, rise, 20, 5 })
      assert.is_false(sight_of(walls, 0, 0):intersects(30, -1, 5, 2))
    end
  end)

  it("shows a wall's own sprite, though float32 rounds that behind the face", function()
    local walls, world = cull.walls2d(), cull.world2d()
    for x = 1e5, 1e5 + 1, 0.07 do
      walls:place(1, x, -5, 3, 10)
      world:place("wall", 3, 8, x, -4)
      assert.same({ "wall" }, (world:query(sight_of(walls, x - 1, 0))))
      assert.same({ "wall" }, (world:query(sight_of(walls, x + 4, 0))))
    end
  end)

  it("on a corner sees into none of the rectangles that meet there, however they overlap", function()
    -- Each covers one or two of the quarters round the eye.
    local rects = { { 0, 0, 9, 9 }, { -9, 0, 9, 9 }, { -9, -9, 9, 9 }, { -9, 0, 18, 9 }, { -9, -9, 9, 18 } }
    for choice = 1, 2 ^ #rects - 1 do
      local walls, solids = cull.walls2d(), cull.world2d()
      for i, rect in ipairs(rects) do
        if choice % 2 ^ i >= 2 ^ (i - 1) then
          walls:place(i, check.unpack(rect))
          solids:add(i, check.unpack(rect))
        end
      end
      local sight = sight_of(walls, 0, 0)
      for _, at in ipairs { { 4, 4 }, { -4, 4 }, { -4, -4 }, { 4, -4 } } do
        assert.is_false(sight:intersects(at[1], at[2]) and #solids:query_point(at[1], at[2]) > 0)
      end
      assert.is_true(area_of(sight) > DISC / 4 - 20)
    end
  end)

  it("with an endless range has a polygon only when it is walled in", function()
    local walls, out = cull.walls2d(), { "stale", [40] = "stale" }
    local sight = cull.sight { walls = walls }
    assert.is_true(sight:intersects(1e40, -1e40))
    walls:place_line(1, { 4, -3, 4, 3, -4, 3, -4, -3 })
    check.raises(function() sight:polygon(out) end, "no end", "range")
    walls:place(2, -4, -9, 8, 6)
    assert.near(48, area_of(sight), 1e-9)
    assert.equal(out, sight:polygon(out))
    assert.is_nil(out[40])
    assert.is_true(sight:set { walls = false }:intersects(99, 0))
  end)

  it("keeps its walls alive, and they give back all their memory", function()
    local function held()
      collectgarbage()
      collectgarbage()
      return (core.native_bytes())
    end
    local function make()
      local walls, cells = cull.walls2d(), {}
      for i = 1, 400 do
        cells[i] = i % 3
      end
      local empty = walls:memory()
      for _ = 1, 2 do
        walls:place_tiles({}, { cells = cells, columns = 20, size = 1, x = 5, y = -10 })
      end
      assert.is_true(walls:memory() > empty + 50000)
      local sizes = {}
      for i = 1, 3 do
        walls:place_tiles("map", { cells = cells, columns = 20, size = 1, x = 5, y = -10 })
        sizes[i] = walls:memory()
      end
      assert.equal(sizes[2], sizes[3])
      return cull.sight { walls = walls }
    end
    make():intersects(99, 0)
    local before, sight = held(), make()
    assert.is_true(held() > before + 50000)
    assert.is_false(sight:intersects(99, 0))
    sight:set { walls = false }
    assert.is_true(held() < before + 20000)
  end)

  it("makes no garbage as it and a door move", function()
    local walls, world, tracker, out, points, x = cull.walls2d(), cull.world2d(), cull.tracker(), {}, {}, 0
    local sight, gate, matrix = cull.sight { walls = walls, range = 50 }, { 0, 9, 5, 9, 5, 12 }, M.scaling(1)
    world:add("hero", 20, 0, 5, 5)
    check.no_garbage(function()
      x = (x + 1) % 2
      walls:place("door", 10, 30 * x - 9, 2, 20)
      walls:place("gate", gate, matrix)
      sight:look(x, 0, x):polygon(points)
      tracker:update(world, sight)
      assert(select(2, world:query(sight, out)) == x)
    end)
  end)

  local walls, sight = cull.walls2d(), cull.sight()
  for _, case in ipairs {
    { function() walls:place(1, 0, 0, -1, 1) end, "w must be" },
    { function() walls:place(1, 0, 0, math.huge, 1) end, "within 1e15" },
    { function() walls:place(1, { 0, 0, 1, 1 }) end, "from 3 to" },
    { function() walls:place(1, { 0, 0, 1, 0 / 0, 2, 2 }) end, "points" },
    { function() walls:place(nil, 0, 0, 1, 1) end, "nil" },
    { function() walls:place_line(1, { 0, 0, 1 }) end, "flat list" },
    { function() walls:place_line(1, { { x = 1, y = 1 } }) end, "from 2 to" },
    { function() walls:place_tiles(1, { cells = { 1, 0, 1 }, size = 1 }) end, "columns" },
    { function() walls:place_tiles(1, { cells = { 1, 0, 1 }, columns = 2, size = 1 }) end, "whole rows" },
    { function() walls:place_tiles(1, { cells = { { 1, 0 }, { 1 } }, size = 1 }) end, "cells[2]" },
    { function() walls:place_tiles(1, { cells = { { [2] = 1 }, { [2] = 1 } }, size = 1 }) end, "cells[1][2]" },
    { function() walls:place_tiles(1, { cells = { { [0] = 1, 1 } }, size = 1 }) end, "cells[1][0]" },
    { function() walls:place_tiles(1, { cells = { [0] = { 1 }, { 1 } }, size = 1 }) end, "cells[0]" },
    { function() walls:place_tiles(1, { cells = { 1, 1, [9] = 1 }, columns = 2, size = 1 }) end, "cells[9]" },
    { function() walls:place_tiles(1, { cells = { { 1, 0 }, false }, columns = 2, size = 1 }) end, "a row of 2" },
    { function() walls:place_tiles(1, { cells = { false, { 1, 0 } }, size = 1 }) end, "cells[1] must be a row" },
    { function() walls:place_tiles(1, { cells = { { 1 } }, size = 0 }) end, "size" },
    { function() walls:place_tiles(1, { cells = { { 1 } }, size = { 1 } }) end, "size[2]" },
    { function() walls:place_tiles(1, { cells = { { 1 } }, columns = 2 ^ 24, size = 1e9 }) end, "within 1e15" },
    { function() walls:place_tiles(1, { cells = { { 1 }, {} }, columns = 2 ^ 24, size = 1 }) end, "limit" },
    { function() sight:set { range = 5, half_angle = 90 } end, "half_angle" },
    { function() sight:set { range = 5, walls = cull.occlusion() } end, "walls2d" },
    { function() sight:look(0 / 0, 0) end, "x must be" },
    { function() sight:intersects(cull.sphere(0, 0, 0, 1)) end, "cull.rect" },
    { function() cull.list():query(sight) end, "world2d" },
    { function() cull.tracker():update(cull.world2d(), sight, { strategy = cull.strategy {} }) end, "not go with" },
  } do
    it("and its walls refuse bad input, naming " .. case[2] .. ", and stay as they were", function()
      check.raises(case[1], case[2])
      assert.is_true(#walls == 0 and sight:intersects(99, 0))
    end)
  end

  it("takes rows with nil in them, if it is told the columns, and tiles that are tables", function()
    for _, grid in ipairs {
      { cells = { {}, { [2] = { gid = 4 } } }, columns = 3, size = 10 },
      { cells = { false, false, false, false, { gid = 4 }, false }, columns = 3, size = 10 },
    } do
      local tiles = cull.walls2d()
      tiles:place_tiles(1, grid)
      local above = sight_of(tiles, 15, 0)
      assert.same({ true, false, true },
        { above:intersects(15, 10), above:intersects(15, 11), above:intersects(25, 15) })
    end
  end)
end)

describe("a 2D world", function()
  it("sorts a sprite by its pivot, from its top or from the y that it was placed at", function()
    local world = cull.world2d { order = "y" }
    world:add("tree", 0, 0, 10, 100)
    world:add("crate", 0, 40, 10, 10.1)
    world:place("hero", 16, 32, 5, 45, 0, 1.1, 1.1, 8, 16)
    assert.same({ "crate", "hero", "tree" }, (world:items()))
    world:set_pivot("tree", 50.1)
    assert.same({ "tree", "crate", "hero" }, (world:items()))
    world:set_pivot("hero", 5)
    assert.same({ "hero", "tree", "crate" }, (world:items()))
    for size = 1, 2, 0.01 do
      world:place("hero", 16, 32, 5, 45.1, size, size, size, 8, 16)
      assert.same({ "tree", "crate", "hero" }, (world:items()))
    end
    world:place("hero", 16, 32, M.scaling(-1, { 0, 45, 0 }))
    world:update("tree", 0, -1)
    assert.same({ "tree", "hero", "crate" }, (world:items()))
    world:update("hero", 0, 44, 1, 1)
    world:set_pivot("tree", nil)
    assert.same({ "hero", "crate", "tree" }, (world:items()))
    world:remove("hero")
    world:add("hero", 0, 0, 1, 70)
    assert.same({ "crate", "hero", "tree" }, (world:items()))
    check.raises(function() world:set_pivot("ghost", 1) end, "not in the index")
    check.raises(function() world:set_pivot("tree", 0 / 0) end, "dy must be")
  end)

  it("has rays, with the normals of turned sprites, and a nearest sprite", function()
    local world, hit, half = cull.world2d { origin = { 100, 0 } }, {}, math.sqrt(0.5)
    world:add("crate", 10, -5, 5, 10, 2)
    world:place("diamond", 10, 10, 30, -1, math.pi / 4, 1, 1, 5, 5)
    assert.same({ "crate", 10 }, { world:raycast(0, 0, 3, 0, nil, nil, hit) })
    assert.same({ x = 10, y = 0, nx = -1, ny = 0 }, hit)
    assert.equal("diamond", (world:raycast(0, 0, 1, 0, 99, 1, hit)))
    check.near({ 31 - 10 * half, 0, -half, half }, { hit.x, hit.y, hit.nx, hit.ny }, 1e-4)
    assert.is_nil(world:raycast(0, 0, 1, 0, 9.9))
    assert.same({ "crate", 5 }, { world:nearest(7, 9) })
    assert.equal("diamond", (world:nearest(7, 9, 99, 1)))
    assert.is_nil(world:nearest(7, 9, 4.9))
    check.raises(function() world:raycast(0, 0, 0, 0) end, "direction")
  end)
end)

describe("a sight that only turns", function()
  it("follows its angle, however wide its cone", function()
    for _, half_angle in ipairs { 0.5, 2, 3 } do
      local sight = cull.sight { half_angle = half_angle, range = 9 }
      assert.is_false(sight:look(0, 0, 0):intersects(-5, 0))
      local turned = cull.sight { half_angle = half_angle, range = 9 }:look(0, 0, math.pi)
      assert.same(turned:polygon(), sight:look(0, 0, math.pi):polygon())
    end
  end)
end)
