local cull = require "cull"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below

local function solid_view(shape)
  return { solid = reference.solid(reference.corners(shape)), eye = shape.center, volume = scenes.to_cull(shape) }
end

local function check_pair(view, shape, counts)
  local target = scenes.to_cull(shape)
  local answer, verdict = view.volume:classify(target), reference.verdict(view, shape)
  assert(verdict == nil or verdict == (answer ~= "outside"), tostring(target) .. " is not " .. answer)
  assert(view.volume:intersects(target) == (answer ~= "outside"))
  assert(target:intersects(view.volume) == (answer ~= "outside"))
  assert(view.volume:contains(target) == (answer == "inside"))
  assert((answer == "inside") == reference.holds(view.solid, shape))
  counts[answer] = counts[answer] + 1
end

describe("a frustum", function()
  for name, make in pairs { ["boxes, spheres and points"] = scenes.shape_at, obbs = scenes.obb_at } do
    it("classifies " .. name .. " as the reference does", function()
      local random, counts = scenes.random(#name), { outside = 0, intersect = 0, inside = 0 }
      for _ = 1, 150 do
        local scale = random:magnitude(1e-3, 1e6)
        local view = scenes.view(random, scale)
        for _ = 1, 40 do
          check_pair(view, scenes.shape_near_edge(random, view, scale, make), counts)
        end
        check_pair(view, make(random, scenes.point_in(view, 0.5, 0.5, view.lens.far * 0.9995), scale / 1e3), counts)
      end
      below(1000, counts.outside, "shapes outside")
      below(1000, counts.intersect, "shapes that intersect")
      below(50, counts.inside, "shapes inside")
    end)
  end

  it("is exact with an oblique near plane", function()
    -- Lengyel's construction, for the plane 0.5 x - z = 4.
    local matrix, plane = scenes.projection_f(), { 0.5, 0, -1, -4 }
    local scale = 2 / (0.5 * 1 + 1 - 4 * 0.01)
    for i = 1, 4 do
      matrix[4 * i - 1] = plane[i] * scale - matrix[4 * i]
    end
    local frustum = cull.frustum { matrix = matrix }
    assert.is_true(frustum:intersects(2, 0, -3.1))
    assert.is_false(frustum:intersects(-2, 0, -4.9))
    assert.is_false(frustum:intersects(cull.box(2.7, -1, -2.6, 9, 1, 0)))
    assert.is_true(frustum:intersects(cull.box(2.6, -1, -2.7, 9, 1, 0)))
  end)

  it("is exact when its far plane is infinite", function()
    local random = scenes.random(3)
    for _ = 1, 40 do
      local view = scenes.camera_view(random, 10)
      view.volume:set { far = math.huge }
      local edge_view = { solid = view.solid }
      view.solid = scenes.solid_of(view, 0, 0, 1, 1, view.lens.near, 1e5)
      for _ = 1, 30 do
        check_pair(view, scenes.shape_near_edge(random, edge_view, 10), { outside = 0, intersect = 0, inside = 0 })
      end
    end
  end)

  it("loses nothing to underflow, where planes are all but parallel or shapes are specks", function()
    local random = scenes.random(9)
    for _ = 1, 2000 do
      local tilt, size, planes = random:magnitude(1e-200, 1e-10), random:pick { 1, random:magnitude(1e-250, 1e40) }, {}
      for i = 1, random:integer(3, 6) do
        planes[i] = { random:number(-tilt, tilt), -1, random:number(-tilt, tilt), -size }
      end
      local under = cull.frustum { planes = planes }
      assert.is_true(under:intersects(cull.sphere(0, 0, 0, size * random:number(1.1, 9))))
      assert.is_true(under:intersects(cull.box(-size, -1.5 * size, -size, size, 9 * size, size)))
      assert.is_true(under:intersects(cull.cone({ 0, size, 0 }, { 0, -1, 0 }, 0.5, 5 * size)))
      local speck = random:magnitude(1e-165, 1e-155)
      local corner = cull.frustum { planes = { { 1, 0, 0, -speck }, { 0, 1, 0, -speck }, { 0, 0, 1, -speck } } }
      assert.is_true(corner:intersects(cull.sphere(0, 0, 0, speck * random:number(1.74, 2))))
    end
  end)

  it("is exact about infinite boxes", function()
    local camera, huge = scenes.camera_f(), math.huge
    assert.equal("intersect", camera:classify(cull.box(-huge, -huge, -huge, huge, huge, huge)))
    assert.equal("outside", camera:classify(cull.box(-huge, -huge, -huge, huge, -101, huge)))
    assert.equal("intersect", camera:classify(cull.box(-huge, -huge, -huge, huge, -100, huge)))
    assert.equal("outside", camera:classify(cull.box(101, 0, -huge, 102, 1, huge)))
  end)

  it("classifies other frusta", function()
    local random, met = scenes.random(4), 0
    for _ = 1, 400 do
      local a, b = scenes.view(random, 10), scenes.view(random, 10)
      local meet = reference.solids_meet(a.solid, b.solid.corners)
      assert(a.volume:intersects(b.volume) == meet)
      met = met + (meet and 1 or 0)
    end
    assert.is_true(met > 20)
    local camera = scenes.camera_f()
    assert.equal("inside", camera:classify(camera:slice(2, 50)))
    assert.equal("intersect", camera:slice(2, 50):classify(camera))
    assert.equal("inside", camera:bounding_sphere():classify(camera))
    assert.equal("inside", camera:bounding_box():classify(camera))
    assert.equal("inside", camera:bounding_cone():classify(camera))
  end)
end)

describe("touching", function()
  -- Each touches F at one plane, edge or corner, and is moved clear along the last vector.
  local touching = {
    { cull.box(5, -1, -5, 6, 1, -4), { 1, 0, 0 } }, { cull.box(5, 5, -5, 6, 6, -4), { 1, 1, 0 } },
    { cull.box(100, 100, -101, 101, 101, -100), { 1, 0, 0 } }, { cull.box(100, -1, -200, 300, 1, -50), { 1, 0, 0 } },
    { cull.sphere(0, 0, -103, 3), { 0, 0, -1 } }, { cull.sphere(103, 0, -104, 5), { 1, 0, 0 } },
    { cull.sphere(102, 103, -106, 7), { 1, 1, -1 } }, { cull.sphere(1, 1, -1, 0), { 0, 0, 1 } },
  }

  it("counts as visible in every test and index, at any scale", function()
    for _, scale in ipairs { 1e-6, 1e-3, 0.1, 1, 7, 1e5, 1e10 } do
      local camera = scenes.camera_f():set { near = scale, far = 100 * scale }
      for _, case in ipairs(touching) do
        local shape = case[1]:transformed(M.scaling(scale))
        local clear = case[1]:transformed(M.scaling(scale, M.scale(case[2], 0.02 * scale)))
        assert(camera:intersects(shape), "lost " .. tostring(shape))
        assert(not camera:intersects(clear), "kept " .. tostring(clear))
        for _, kind in ipairs(scenes.KINDS) do
          local index = cull[kind]()
          index:add(1, shape)
          index:add(2, clear)
          assert.same({ 1 }, (index:query(camera)))
        end
      end
    end
  end)

  it("counts alike in a query and a single test, beside a vast sphere", function()
    local planet, index, pebble = cull.sphere(0, -1e15, 0, 1e15), cull.list(), cull.sphere(0, 1.25, 0, 1)
    index:add(1, pebble)
    assert.equal(planet:intersects(pebble), #index:query(planet) == 1)
  end)

  it("counts across the whole width of a very long needle", function()
    for _, length in ipairs { 1e13, 1e18, 1e30 } do
      local needle = cull.frustum { planes = {
        { 1, 0, 0, 1.5 }, { -1, 0, 0, 0.5 }, { 0, 1, 0, length }, { 0, -1, 0, length }, { 0, 0, 1, 1 }, { 0, 0, -1, 1 },
      } }
      local index = cull.list()
      index:add(1, needle)
      for _, point in ipairs { { -1.5, 0, -1 }, { 0.5, 0, 1 }, { 0, 0, 0 } } do
        assert.is_true(needle:bounding_box():intersects(point))
        assert.equal(1, #index:query(cull.sphere(point, 0)))
        for _, stage in ipairs { "bounding_box", "bounding_sphere", "bounding_cone", "frustum_corners" } do
          assert.is_true(needle:intersects(point, cull.strategy { stage }), stage)
        end
      end
    end
  end)

  it("counts between boxes and spheres", function()
    local box = cull.box(0, 0, 0, 1, 1, 1)
    assert.equal("intersect", box:classify(cull.box(1, 1, 1, 2, 2, 2)))
    assert.equal("inside", box:classify(box))
    assert.equal("intersect", cull.sphere(0, 0, 0, 1):classify(cull.sphere(3, 4, 0, 4)))
    for _, x in ipairs { -1, 2 } do
      assert.is_true(box:intersects(cull.sphere(x, 0.5, 0.5, 1)))
      assert.is_false(box:intersects(cull.sphere(x, 0.5, 0.5, 0.99)))
    end
  end)
end)

describe("boxes and obbs as volumes", function()
  it("classify as the reference does", function()
    local random, counts = scenes.random(5), { outside = 0, intersect = 0, inside = 0 }
    for round = 1, 120 do
      local view = solid_view(round % 2 == 0 and scenes.obb_at(random, random:vector(9), 9)
        or { center = random:vector(9), half = { 1, 4, 9 } })
      for _ = 1, 30 do
        check_pair(view, scenes.shape_near_edge(random, view, 3, random:pick { scenes.shape_at, scenes.obb_at }),
          counts)
      end
    end
    below(500, counts.outside, "shapes outside")
    below(500, counts.intersect, "shapes that intersect")
    below(10, counts.inside, "shapes inside")
  end)

  it("work when flat, as in 2D", function()
    local diamond = cull.obb(cull.rect(-1, -1, 2, 2), M.affine({ 1, 1, 0 }, { -1, 1, 0 }, { 0, 0, 0 }, { 0, 0, 0 }))
    assert.equal("outside", diamond:classify(cull.rect(1.1, 1.1, 1, 1)))
    assert.equal("intersect", diamond:classify(cull.rect(0.9, 0.9, 1, 1)))
    assert.equal("inside", diamond:classify(cull.rect(0, 0, 1, 1)))
    assert.equal("outside", diamond:classify(0, 0, 0.1))
  end)

  it("treat a plane as the side its normal points to", function()
    local floor = cull.plane(0, 1, 0, 0)
    assert.same({ "inside", "intersect", "outside" }, {
      floor:classify(cull.sphere(0, 2, 0, 1)), floor:classify(cull.sphere(0, 0, 0, 1)), floor:classify(0, -1, 0),
    })
  end)
end)

describe("a cone", function()
  local function holds(cone, point)
    local offset = M.sub(point, { cone:apex() })
    return M.length(offset) <= cone:range()
      and M.dot(offset, { cone:axis() }) >= M.length(offset) * math.cos(cone:half_angle())
  end

  -- Splits the box until a centre is in the cone, or each part's sphere is clear of it.
  local function search(cone, center, half, depth)
    if holds(cone, center) then
      return true
    elseif not cone:intersects(cull.sphere(center, M.length(half))) then
      return false
    elseif depth == 0 then
      return nil
    end
    local result, quarter = false, M.scale(half, 0.5)
    for _, part in ipairs(reference.corners { center = center, half = quarter }) do
      local found = search(cone, part, quarter, depth - 1)
      if found then
        return true
      elseif found == nil then
        result = nil
      end
    end
    return result
  end

  local function random_cone(random)
    return cull.cone(random:vector(2), random:vector(1), random:number(0.05, math.pi),
      random:pick { 3, 6, math.huge })
  end

  it("agrees with points sampled from a sphere", function()
    local random, decided = scenes.random(6), 0
    for _ = 1, 300 do
      local cone, center, radius = random_cone(random), random:vector(5), random:number(0.1, 3)
      local answer, within = cone:classify(cull.sphere(center, radius)), 0
      local near_miss, near_fit = false, true
      for _ = 1, 300 do
        local direction = M.unit(random:vector(1))
        within = within + (holds(cone, M.step(center, direction, radius)) and 1 or 0)
        near_miss = near_miss or holds(cone, M.step(center, direction, radius * random:number(1, 1.5)))
        near_fit = near_fit and holds(cone, M.step(center, direction, radius * 1.5))
      end
      assert(answer ~= "outside" or within == 0)
      assert(answer ~= "inside" or within == 300)
      if cone:half_angle() > 0.6 and cone:half_angle() < 2.5 and radius < 1 then
        assert(answer ~= "intersect" or (near_miss and not near_fit))
        decided = decided + 1
      end
    end
    assert.is_true(decided > 30)
  end)

  it("is exact about which boxes it meets", function()
    local random, counts = scenes.random(7), { [true] = 0, [false] = 0 }
    for _ = 1, 600 do
      local cone, shape = random_cone(random),
        { center = random:vector(5), half = M.add(random:vector(1), { 1, 1, 1 }) }
      local found = search(cone, shape.center, shape.half, 5)
      if found ~= nil then
        assert(cone:intersects(scenes.to_cull(shape)) == found, tostring(cone))
        counts[found] = counts[found] + 1
      end
    end
    below(100, counts[true], "boxes met")
    below(100, counts[false], "boxes missed")
  end)

  it("never rules out, or in, against the evidence of a point", function()
    local random, outside = scenes.random(8), 0
    for _ = 1, 300 do
      local cone = random_cone(random)
      local other = random:pick {
        random_cone(random), scenes.view(random, 4).volume, scenes.to_cull(scenes.obb_at(random, random:vector(5), 2)),
      }
      local forwards, backwards = cone:classify(other), other:classify(cone)
      outside = outside + (forwards == "outside" and 1 or 0)
      for _ = 1, 150 do
        local point = random:vector(6)
        local in_cone, in_other = holds(cone, point), other:contains(point)
        assert(not (in_cone and in_other) or (forwards ~= "outside" and backwards ~= "outside"))
        assert(forwards ~= "inside" or in_cone or not in_other)
        assert(backwards ~= "inside" or in_other or not in_cone)
      end
    end
    assert.is_true(outside > 30)
  end)
end)
