local cull = require "cull"
local check = require "spec.support.check"
local lab = require "cull.lab"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below

local function quad(x0, y0, x1, y1, z)
  return { x0, y0, z, x1, y0, z, x1, y1, z, x0, y0, z, x1, y1, z, x0, y1, z }
end

local function walls_of(...)
  local walls = cull.occlusion()
  for key, source in ipairs { ... } do
    walls:place(key, cull.occluder(source))
  end
  return walls
end

local camera, wall = scenes.camera_f(), cull.box(-50, -50, -11, 50, 50, -10)
local behind = cull.box(-1, -1, -31, 1, 1, -30)

describe("a wall", function()
  it("hides what is behind it, and not itself or what lies flat on it", function()
    local walls = walls_of(wall)
    for _, shape in ipairs { behind, cull.sphere(0, 0, -12, 1), { 0, 0, -10.1 }, cull.obb(behind, M.scaling(2)) } do
      assert.is_true(walls:hides(camera, shape))
    end
    local endless = cull.box(0, 0, -math.huge, 1, 1, -5)
    for _, shape in ipairs { wall, cull.box(0, 0, -10, 1, 1, -10), { 0, 0, 30 }, endless } do
      assert.is_false(walls:hides(camera, shape))
    end
    local depths = walls:depths(camera)
    assert.equal(320 * 180, #depths)
    below(10, depths[1], "the first depth")
    below(depths[#depths], 10.01, "the last depth")
  end)

  it("hides in every kind of view", function()
    local walls, lens = walls_of(wall), { left = -0.2, right = 1, bottom = -1, top = 0.5, near = 1, far = math.huge }
    for _, view in ipairs {
      cull.camera { height = 20 }, cull.camera { far = math.huge }, camera:region(0.4, 0.4, 0.9, 0.9),
      cull.frustum { matrix = M.projection(lens, 1, 0), depth = "1..0" }, camera:clone():set { margin = 1 },
      camera:portal { -1, -1, -20, 1, -1, -20, 0, 1, -20 }, camera:transformed(M.scaling(2)), camera:slice(5, 50),
    } do
      assert.is_true(walls:hides(view, behind), tostring(view))
    end
    assert.is_false(walls:hides(camera:slice(20, 50), behind))
  end)

  it("has its picture the right way round", function()
    local depths = walls_of { vertices = quad(-50, 0, 0, 50, -10) }:depths(camera)
    assert.same({ true, false, false }, { depths[1] < 11, depths[320] < 11, depths[320 * 179 + 1] < 11 })
  end)

  it("hides nothing from inside, nor where the near plane cuts it away", function()
    assert.is_false(walls_of(cull.box(-5, -5, -5, 5, 5, 5)):hides(camera, behind))
    assert.is_false(walls_of(cull.box(-5, -5, -3, 5, 5, -0.9)):hides(camera, behind))
  end)

  it("hides a long thing beside the camera, and not one around it", function()
    local walls, index = walls_of(cull.box(2, -50, -90, 3, 50, 9), wall), cull.list()
    index:add("beside", cull.box(5, -1, -80, 6, 1, 9))
    index:add("around", cull.box(-90, -90, -90, 90, 90, 9))
    index:add("vast", cull.box(-1e35, 0, -1e35, 0, 1, -60))
    assert.same({ "around", "vast" }, check.sorted(index:query(camera, nil, { occlusion = walls })))
  end)

  it("hides from its front only, by its winding, unless it has two sides", function()
    local mirror = M.affine({ -1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 0, 0, 0 })
    for _, case in ipairs { { true }, { false, "cw" }, { true, "cw", true }, { true, "ccw", false, mirror } } do
      local walls, source = cull.occlusion(), { vertices = check.packed(quad(-50, -50, 50, 50, -10)) }
      source.winding, source.two_sided = case[2], case[3]
      walls:place(1, cull.occluder(source), case[4])
      assert.equal(case[1], walls:hides(camera, behind))
    end
    assert.is_true(walls_of(cull.obb(wall, mirror)):hides(camera, behind))
  end)

  it("lets things show through a slit just wider than 2e-7 of the screen's shorter side", function()
    local gap = 2.05e-7 * 20
    for turn = 0, 1.6, 0.1 do
      local walls, cos, sin = cull.occlusion(), math.cos(turn), math.sin(turn)
      local matrix = M.affine({ cos, sin, 0 }, { -sin, cos, 0 }, { 0, 0, 1 }, { 0, 0, 0 })
      -- A square view, so that its pixels are narrower than they are high.
      for _, case in ipairs { { gap, false }, { 0, true } } do
        walls:place(1, cull.occluder { vertices = quad(-50, -50, 0.01, 50, -10) }, matrix)
        walls:place(2, cull.occluder { vertices = quad(0.01 + case[1], -50, 50, 50, -10) }, matrix)
        assert.equal(case[2], walls:hides(camera, behind))
        assert.equal(case[2], walls:hides(cull.camera { fov = math.pi / 2, aspect = 16 / 9 }, behind))
      end
    end
  end)

  it("has no cracks between triangles smaller than a pixel, with or without indices", function()
    local heights, soup = {}, {}
    for i = 1, 60 * 60 do
      heights[i] = i * i % 11 / 300
    end
    local walls = cull.occlusion { width = 16, height = 16 }
    walls:place(1, cull.occluder { heights = heights, columns = 60, spacing = 0.5 },
      M.affine({ 1, 0, 0 }, { 0, 0, 1 }, { 0, -1, 0 }, { -15, 15, -10 }))
    assert.is_true(walls:hides(camera, cull.box(-20, -20, -31, 20, 20, -30)))
    for i = 0, 399 do
      local x, y = i % 20 - 10, math.floor(i / 20) - 10
      for _, number in ipairs(quad(x, y, x + 1, y + 1, -10)) do
        soup[#soup + 1] = number
      end
    end
    walls:place(1, cull.occluder { vertices = soup })
    assert.is_true(walls:hides(camera, cull.box(-20, -20, -31, 20, 20, -30)))
  end)

  it("with a margin keeps what is that near to showing, or to the screen's edge", function()
    local wide, walls = camera:clone():set { margin = 2 }, walls_of(wall)
    for _, shape in ipairs { cull.sphere(0, 0, -12.5, 1), cull.sphere(31, 0, -30, 0.1), cull.sphere(28, 0, -30, 1) } do
      local index = cull.list()
      index:add(1, shape)
      assert.equal(1, #index:query(wide, nil, { occlusion = walls }))
      assert.is_false(walls:hides(wide, shape))
    end
  end)
end)

describe("a terrain", function()
  it("is never above the true ground, at any step", function()
    local random, heights = scenes.random(1), {}
    for i = 1, 8 * 12 do
      heights[i] = random:number(0, 9)
    end
    local above = cull.camera { height = 22, aspect = 14 / 22, position = { 7, 20, 11 }, target = { 7, 0, 11 } }
    for _, step in ipairs { 1, 2, 3, 99 } do
      local walls = cull.occlusion { width = 70, height = 110 }
      walls:place(1, cull.occluder { heights = heights, columns = 8, spacing = 2, step = step })
      local depths, covered = walls:depths(above), 0
      for pixel, depth in ipairs(depths) do
        local x, z = ((pixel - 1) % 70 + 0.5) / 10, (math.floor((pixel - 1) / 70) + 0.5) / 10
        local at, u, v = math.floor(z) * 8 + math.floor(x) + 1, x % 1, z % 1
        local a, b, c, d = heights[at], heights[at + 1], heights[at + 8], heights[at + 9]
        local one_way = u > v and a + u * (b - a) + v * (d - b) or a + v * (c - a) + u * (d - c)
        local other_way = u + v < 1 and a + u * (b - a) + v * (c - a) or d + (1 - u) * (c - d) + (1 - v) * (b - d)
        assert(20 - depth <= math.min(one_way, other_way))
        covered = covered + (depth < math.huge and 1 or 0)
      end
      assert.is_true(covered >= 68 * 108)
    end
  end)
end)

describe("an occlusion", function()
  local index, walls
  before_each(function()
    index, walls = cull.quadtree(), walls_of(wall)
    index:set_boxes(scenes.grid(80, 2))
  end)

  it("drops hidden nodes without a look at their items, and counts what it removed", function()
    local plain, occluded = {}, {}
    local each_item = cull.strategy { "exact", inherit_inside = false }
    local all = #index:query(camera, nil, { stats = plain, strategy = each_item })
    local kept = #index:query(camera, nil, { stats = occluded, occlusion = walls })
    assert.same({ all - kept, 1 }, { occluded.occluded, occluded.polygons })
    below(kept, all / 20, "items kept")
    below(occluded.items, plain.items / 2, "items tested")
  end)

  it("serves bands, sorting, strategies and trackers alike", function()
    local options = { occlusion = walls, strategy = cull.strategy { "exact" }, max_distance = 90 }
    local expected = check.sorted(index:query(camera, cull.buffer(), { occlusion = walls }))
    assert.same(expected, check.sorted(cull.tracker():update(index, camera, options)))
    options.sort = "far"
    assert.same(expected, check.sorted(index:query_lods(camera, { 90 }, nil, options)[1]))
    assert.equal(#index:query(camera), #index:query(camera, nil, { occlusion = false }))
  end)

  it("with several views drops only what each of them hides", function()
    local other, options, union = camera:clone():look_at(0, 0, -50, 0, 0, 0), { occlusion = walls }, {}
    for _, view in ipairs { camera, other } do
      for _, item in ipairs((index:query(view, nil, options))) do
        union[item] = true
      end
    end
    assert.same(union, check.set_of(index:query({ camera, other }, nil, options)))
  end)

  it("follows its occluders as they come, move and go", function()
    local door, key = cull.occluder(wall), {}
    assert.is_true(walls:remove(1))
    assert.is_false(walls:hides(camera, behind))
    for _, z in ipairs { 0, -40, -5 } do
      walls:place(key, door, M.transpose(M.scaling(1, { 0, 0, z })), "g3d")
      assert.equal(z > -30, walls:hides(camera, behind))
    end
    for number = 1, 100 do
      walls:place(number, door, M.scaling(1, { 200 * number, 0, 0 }))
    end
    assert.is_true(walls:has(key))
    assert.equal(101, #walls)
    assert.is_true(walls:hides(camera, behind))
    getmetatable(door).__gc(door)
    assert.is_true(walls:remove(key))
    assert.is_true(walls:hides(cull.camera { position = { 2000, 0, 0 } }, { 2000, 0, -30 }))
    walls:clear()
    assert.same({ 0, math.huge }, { #walls, walls:depths(camera)[1] })
  end)

  it("may be asked from a Lua stage, and not changed there", function()
    local aside = cull.camera { target = { 0, 0, 1 } }
    local function with(stage) return { occlusion = walls, strategy = cull.strategy { stage, "exact" } } end
    assert.same(index:query(camera, nil, with(function() end)),
      (index:query(camera, nil, with(function(box) return walls:hides(aside, box) and nil end))))
    check.raises(function() index:query(camera, nil, with(function() walls:clear() end)) end, "cannot change")
    local function finalise() getmetatable(walls).__gc(walls) end
    check.raises(function() index:query(camera, nil, with(finalise)) end, "finalised")
  end)

  it("makes no garbage, and takes under 200 bytes a triangle", function()
    local random, soup, out, turning, turn = scenes.random(1), {}, {}, camera:clone(), 0
    for i = 1, 3000 do
      soup[i] = random:vector(30)
    end
    local door, matrix, options = cull.occluder { vertices = soup }, M.scaling(1), { occlusion = walls }
    assert.is_true(door:memory() < 200 * 1000)
    check.no_garbage(function()
      turn = turn % 2 + 1
      walls:place("door", door, matrix)
      index:query(turning:look_at(0, 0, 0, turn, 0, -9), out, options)
      walls:hides(turning, behind)
    end)
  end)

  it("shows in the lab's table and picture", function()
    local rows = lab.compare { indexes = { index }, path = { camera }, occlusion = walls }
    assert.equal(#index:query(camera), rows[1].visible + rows[1].occluded)
    below(0, rows[1].occluded, "items occluded")
    assert.equal(0, rows[1].lost)
    assert.matches("occluded", lab.report(rows, false))
    local picture = lab.svg { index = index, camera = camera, occlusion = walls }
    assert.matches(("occluded %d<"):format(rows[1].occluded), picture)
    assert.matches('class="occluded"', picture)
  end)

  it("refuses bad input, and changes nothing", function()
    local square = quad(0, 0, 1, 1, 0)
    for _, case in ipairs {
      { { vertices = square, indices = { 1, 2, 7 } }, "indices[3] must be an integer from 1 to 6" },
      { { vertices = square, indices = { 0, 1, 2 } }, "indices[1]" }, { { vertices = { 1, 2, 3 } }, "three for each" },
      { { vertices = square, indices = { 1, 2 } }, "three for each" }, { { vertices = { 1, 2 } }, "three numbers" },
      { { vertices = { 0, 0, 0 / 0 } }, "NaN" }, { { vertices = { { 0, 0, 0 / 0 } } }, "NaN" }, { {}, "give vertices" },
      { { heights = square, columns = 4 }, "whole rows" }, { { heights = square, indices = {} }, "does not go" },
      { { heights = square, columns = 3, step = 0 }, "step must" }, { cull.sphere(0, 0, 0, 1), "a finite box" },
      { { vertices = quad(0, 0, 1e40, 1e40, 0) }, "too large" },
    } do
      check.raises(function() cull.occluder(case[1]) end, case[2])
    end
    check.raises(function() cull.occlusion { width = 4097 } end, "1 to 4096")
    check.raises(function() walls:place(1, wall) end, "made by cull.occluder")
    check.raises(function() walls:place(1, cull.occluder(behind), camera:projection()) end, "affine")
    check.raises(function() index:query(camera, nil, { occlusion = cull.occluder(wall) }) end, "cull.occlusion")
    for _, view in ipairs {
      behind, cull.frustum { planes = camera:planes(), eye = { 0, 0, 0 } }, camera:shadow_casters(0, -1, 0),
      cull.frustum { transform = M.scaling(1), width = 9, height = 9 },
    } do
      check.raises(function() index:query({ camera, view }, nil, { occlusion = walls }) end, "no projection")
    end
    assert.equal(1, #walls)
    assert.is_true(walls:hides(camera, behind))
  end)
end)
