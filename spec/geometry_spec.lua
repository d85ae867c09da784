-- That bounds are tight, that inexact pairs answer where they can, and the edges of each construction.

local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below, huge = reference.below, math.huge

local function bounds_of(box)
  local x, y, z = box:min()
  return { x, y, z, box:max() }
end

local function turn(random, at)
  local x = M.unit(random:vector(1))
  local y = M.unit(M.cross(x, random:vector(1)))
  return M.affine(x, y, M.cross(x, y), at or { 0, 0, 0 })
end

describe("the bounding box", function()
  it("of a view or an obb is that of its corners", function()
    local random = scenes.random(1)
    for _ = 1, 30 do
      local view, obb = scenes.view(random, 10, random:vector(100)), scenes.obb_at(random, random:vector(100), 5)
      check.near(bounds_of(cull.box_from_points(view.solid.corners)), bounds_of(view.volume:bounding_box()), 1e-6)
      check.near(bounds_of(cull.box_from_points(reference.corners(obb))), bounds_of(scenes.to_cull(obb):bounding_box()))
    end
  end)

  it("of a cone reaches its apex, its rim and its cap", function()
    local sine, cosine = 10 * math.sin(0.5), 10 * math.cos(2)
    check.near({ 1 - sine, 2, 3 - sine, 1 + sine, 12, 3 + sine },
      bounds_of(cull.cone(1, 2, 3, 0, 1, 0, 0.5, 10):bounding_box()))
    check.near({ -10, cosine, -10, 10, 10, 10 }, bounds_of(cull.cone(0, 0, 0, 0, 1, 0, 2, 10):bounding_box()))
    check.near({ -huge, 0, -huge, huge, huge, huge },
      bounds_of(cull.cone(0, 0, 0, 0, 1, 0, math.pi / 2):bounding_box()))
    check.near({ 0, 0, 0, 0, huge, 0 }, bounds_of(cull.cone(0, 0, 0, 0, 1, 0, 0):bounding_box()))
  end)

  it("of an endless volume is finite where the volume is", function()
    check.near({ -huge, 2, -huge, huge, huge, huge }, bounds_of(cull.plane(0, 1, 0, -2):bounding_box()))
    local tube = cull.frustum { planes = { { 1, 0, 0, -1 }, { 0, 0, 1, -2 }, { -1, 0, -1, 7 } } }
    check.near({ 1, -huge, 2, 5, huge, 6 }, bounds_of(tube:bounding_box()))
    check.near({ -huge, 0, 1, huge, 2, huge },
      bounds_of(cull.box(-huge, 0, 0, huge, 1, huge):transformed(M.scaling(2, { 0, 0, 1 }))))
  end)
end)

describe("the bounding sphere", function()
  it("of a cone is the smallest, whether it is narrow, wide or more than a half", function()
    for angle, expected in pairs {
      [0.3] = { 5 / math.cos(0.3), 5 / math.cos(0.3) }, [1.2] = { 10 * math.sin(1.2), 10 * math.cos(1.2) },
      [2] = { 10, 0 },
    } do
      local sphere = cull.cone(1, 2, 3, 0, 0, 1, angle, 10):bounding_sphere()
      check.near({ expected[1], 1, 2, 3 + expected[2] }, { sphere:radius(), sphere:center() })
    end
  end)

  it("of a box or an obb goes through its farthest corner", function()
    local random, sphere = scenes.random(2), cull.box(1, 2, 3, 3, 6, 7):bounding_sphere()
    check.near({ 3, 2, 4, 5 }, { sphere:radius(), sphere:center() })
    for _ = 1, 30 do
      local obb = scenes.obb_at(random, random:vector(9), 5)
      assert.near(reference.radius(obb), scenes.to_cull(obb):bounding_sphere():radius(), 1e-9)
    end
  end)

  it("of points is within 1% of the smallest, where the middle of their box is far from its centre", function()
    local random = scenes.random(3)
    for _ = 1, 40 do
      -- A regular tetrahedron or triangle fixes the smallest sphere.
      local model, points = turn(random, random:vector(50)), {}
      for i, corner in ipairs(random:pick {
        { { 1, 1, 1 }, { 1, -1, -1 }, { -1, 1, -1 }, { -1, -1, 1 } }, { { 1, -1, 0 }, { 0, 1, -1 }, { -1, 0, 1 } },
      }) do
        points[i] = M.apply(model, M.scale(M.unit(corner), 7))
      end
      for _ = 1, 10 do
        points[#points + 1] = M.apply(model, M.scale(M.unit(random:vector(1)), random:number(5, 7)))
      end
      assert.near(7.035, cull.sphere_from_points(points):radius(), 0.0351)
    end
  end)

  it("of two spheres is the outer one, if that holds the other", function()
    local outer, inner = cull.sphere(1, 2, 3, 10), cull.sphere(4, 2, 3, 2)
    assert.same({ tostring(outer), tostring(outer) }, { tostring(outer:merge(inner)), tostring(inner:merge(outer)) })
  end)
end)

describe("a bounding cone", function()
  it("holds every corner of a view, and touches one with its side and one with its end", function()
    local random = scenes.random(4)
    for _ = 1, 30 do
      local view, widest, farthest = scenes.camera_view(random, 10, random:vector(100)), 0, 0
      local cone = view.volume:bounding_cone()
      for _, corner in ipairs(view.solid.corners) do
        local offset = M.sub(corner, view.eye)
        widest = math.max(widest, math.acos(M.dot(M.unit(offset), view.forward)))
        farthest = math.max(farthest, M.length(offset))
      end
      check.near({ widest, farthest, check.unpack(view.forward) }, { cone:half_angle(), cone:range(), cone:axis() },
        1e-6)
    end
  end)

  it("of an endless view is endless, and no wider", function()
    local cone = scenes.camera_f():set { far = huge }:bounding_cone()
    check.near({ math.atan(math.sqrt(2)), huge, 0, 0, -1 }, { cone:half_angle(), cone:range(), cone:axis() })
  end)

  it("goes all round an eye that is inside the volume", function()
    assert.equal(math.pi, cull.camera { height = 2, near = -1, far = 9 }:bounding_cone():half_angle())
  end)
end)

describe("a matrix that stretches", function()
  local function stretching(random) -- by 2, 3 and 5, after a turn
    local stretch = M.affine({ 3, 0, 0 }, { 0, 5, 0 }, { 0, 0, 2 }, { 0, 0, 0 })
    return M.multiply(stretch, turn(random))
  end

  it("grows a sphere by its largest factor", function()
    local random = scenes.random(5)
    for _ = 1, 20 do
      assert.near(10, cull.sphere(1, 2, 3, 2):transformed(stretching(random)):radius(), 1e-9)
    end
  end)

  it("and then turns grows a sphere by the same", function()
    local random = scenes.random(5)
    for _ = 1, 40 do
      local radius = cull.sphere(1, 2, 3, 2):transformed(M.multiply(turn(random), stretching(random))):radius()
      below(10 - 1e-9, radius, "the radius")
      below(radius, 10 + 1e-5, "the radius")
    end
  end)

  it("widens a cone by the ratio of its largest and least factors", function()
    local random = scenes.random(6)
    for _ = 1, 20 do
      local cone = cull.cone(1, 2, 3, 0, 0, 1, 0.4, 2):transformed(stretching(random))
      check.near({ 2 * math.atan(2.5 * math.tan(0.2)), 10 }, { cone:half_angle(), cone:range() })
    end
  end)

  it("to nothing leaves a point of an endless sphere or cone", function()
    local cone = cull.cone(1, 2, 3, 0, 1, 0, 0.4):transformed(M.scaling(0))
    assert.same({ 0, 0, 1, 0 }, { cone:range(), cone:axis() })
    assert.equal(0, cull.sphere(1, 2, 3, huge):transformed(M.scaling(0)):radius())
  end)

  it("past the limit on coordinates is refused, for every shape", function()
    local box = cull.box(1e40, 1e40, 1e40, 2e40, 2e40, 2e40)
    for _, shape in ipairs {
      box, cull.obb(box, M.scaling(1)), cull.sphere(1e40, 0, 0, 1), cull.sphere(0, 0, 0, 1e40),
      cull.plane(1, 0, 0, 1e40),
      cull.cone(1e40, 0, 0, 1, 0, 0, 1, 1), cull.camera { position = { 1e40, 0, 0 } }, box:transformed(M.scaling(-1)),
    } do
      check.raises(function() shape:transformed(M.scaling(1e25)) end, "out of range")
    end
  end)
end)

describe("a box's centre", function()
  it("is the finite bound on an axis with one, and 0 on an axis with none", function()
    assert.same({ 3, 4, 0 }, { cull.box(-huge, 4, -huge, 3, huge, huge):center() })
  end)
end)

describe("a grown obb", function()
  it("has each face that much farther out, sheared or not", function()
    local random = scenes.random(7)
    for _ = 1, 20 do
      local shape = { center = random:vector(9), axes = {} }
      for i, axis in ipairs { { 3, 0, 0 }, { 0, 3, 0 }, { 0, 0, 3 } } do
        shape.axes[i] = M.scale(M.add(axis, random:vector(1)), random:magnitude(0.1, 10))
      end
      local grown = reference.solid(scenes.to_cull(shape):grown(2):corners())
      for i, plane in ipairs(reference.solid(reference.corners(shape)).planes) do
        check.near(plane.normal, grown.planes[i].normal)
        assert.near(2, M.dot(plane.normal, M.sub(plane.point, grown.planes[i].point)), 1e-9)
      end
    end
  end)

  it("holds all that is within the distance of a flat or thin one, and stays thin", function()
    local random = scenes.random(8)
    for _ = 1, 60 do
      local model = turn(random)
      local x, y = { model[1], model[2], model[3] }, { model[5], model[6], model[7] }
      local axes = { M.scale(x, 9), random:pick { { 0, 0, 0 }, M.scale(x, 2), M.scale(y, 4) } }
      table.insert(axes, random:integer(1, 3), random:pick { { 0, 0, 0 }, M.scale(x, 0.5), M.scale(M.add(x, y), 0.01) })
      local shape = { center = { 0, 0, 0 }, axes = axes }
      local grown = scenes.to_cull(shape):grown(1)
      for _, corner in ipairs(reference.corners(shape)) do
        assert(grown:contains(cull.sphere(corner, 0.999)), "a grown obb misses part of a corner's sphere")
      end
      local normal = { model[9], model[10], model[11] }
      for _, corner in ipairs(grown:corners()) do
        below(math.abs(M.dot(corner, normal)), 1.5, "a corner's height above the flat side")
      end
    end
  end)
end)

describe("classify", function()
  local cone, camera = cull.cone(0, 0, 0, 0, 0, -1, 0.5, 50), scenes.camera_f()
  local function cube(x, y, z, half) return cull.box(x - half, y - half, z - half, x + half, y + half, z + half) end
  local function as_frustum(box)
    local x0, y0, z0, x1, y1, z1 = check.unpack(bounds_of(box))
    return cull.frustum { planes = {
      { 1, 0, 0, -x0 }, { -1, 0, 0, x1 }, { 0, 1, 0, -y0 }, { 0, -1, 0, y1 }, { 0, 0, 1, -z0 }, { 0, 0, -1, z1 },
    } }
  end
  local wide, all_round = cull.cone(0, 0, 0, 0, 0, -1, 2.5), cull.cone(0, 0, 0, 0, 0, -1, math.pi)

  for name, cases in pairs {
    ["a cone in a cone"] = {
      { cone, cull.cone(0, 0, -5, 0, 0, -1, 0.45, 44), "inside" },
      { cone, cull.cone(0, 0, -5, 0, 0, -1, 0.45, 46), "intersect" },
      { cone, cull.cone(0, 0, 0, 0.1, 0, -1, 0.39, 50), "inside" },
      { cone, cull.cone(0, 0, 0, 0.1, 0, -1, 0.41, 50), "intersect" },
      { cone, cull.cone(0, 0, 1, 0, 0, -1, 0.1, 20), "intersect" },
      { wide, cull.cone(0, 0, 0, 0, 0, -1, 2.4), "inside" },
      { wide, cull.cone(9, 0, 9, 0, 0, -1, 2.4), "intersect" },
      { cone, cull.cone(0, 0, 9, 0, 0, 1, 0.5, 9), "outside" },
      { cone, cull.cone(0, 0, 20, 0, 0, 1, 0.5), "outside" },
    },
    ["a cone against planes"] = {
      { camera, cull.cone(0, 0, -2, 0, 0, -1, 0.78, 97), "inside" },
      { camera, cull.cone(0, 0, -2, 0, 0, -1, 0.9, 97), "intersect" },
      { camera, cull.cone(0, 0, -2, 0, 0, -1, 0.5, 99), "intersect" },
      { camera, cull.cone(0, 0, -0.5, 0, 0, 1, 1.5), "outside" },
      { cull.plane(0, 0, -1, 1), cull.cone(0, 0, 0, 0, 0, -1, 1.5), "inside" },
      { cone, cull.plane(0, 0, 1, -1), "outside" },
      { cone, cull.plane(0, 0, 1, 1), "intersect" },
    },
    ["a frustum against a cone"] = {
      { cone, as_frustum(cube(0, 0, -30, 7)), "inside" }, { cone, as_frustum(cube(0, 0, -30, 10)), "intersect" },
      { cone, as_frustum(cull.box(9, 9, -20, 30, 30, 0)), "outside" },
      { cone, as_frustum(cull.box(7, 7, -20, 30, 30, 0)), "intersect" },
      { cull.cone(0, 0, 0, 1, 1, 0, 1.5, 10), as_frustum(cull.box(8, 8, -90, 99, 99, 90)), "outside" },
      { cull.cone(0, 0, 0, 0, 0, -1, 1), camera:clone():set { far = huge }, "inside" },
      { cull.cone(0, 0, 0, 0, 0, -1, 0.9), camera:clone():set { far = huge }, "intersect" },
      { cull.cone(0, 0, 0, 0, 0, -1, 1, 1e9), camera:clone():set { far = huge }, "intersect" },
    },
    ["shapes against a cone of more than a half"] = {
      { wide, cull.box(-9, -9, 1, 9, 9, 2), "intersect" }, { wide, cube(0, 0, 9, 1), "outside" },
      { wide, as_frustum(cull.box(-9, -9, 1, 9, 9, 2)), "intersect" }, { wide, cull.sphere(0, 0, -5, 4.9), "inside" },
      { all_round, cull.sphere(0, 0, 5, huge), "inside" }, { wide, cull.sphere(0, 0, 5, huge), "intersect" },
      { all_round, cube(0, 0, 9, 1), "inside" },
      { cull.cone(0, 0, 0, 0, 0, -1, math.pi, 9), cull.sphere(0, 0, 0, huge), "intersect" },
      { cull.cone(0, 0, 0, 0, 0, -1, math.pi, 9), cull.obb(cull.box(3, -4, 0, 8, 4, 0), M.scaling(1)), "inside" },
    },
    ["a pole straight behind a cone of more than a half"] = {
      { wide, cull.box(-1, -1, 3, 1, 1, 30), "outside" }, { wide, cull.box(-1, -1, 1, 1, 1, 30), "intersect" },
      { wide, cull.obb(cull.box(-1, -1, 3, 1, 1, 30), M.scaling(1)), "outside" },
    },
    ["a cone of no width"] = {
      { cull.cone(0, 0, 0, 1, 0, 0, 0, 9), { 5, 0, 0 }, "inside" },
      { cull.cone(0, 0, 0, 1, 0, 0, 0, 9), { -5, 0, 0 }, "outside" },
      { cull.cone(0, 0, 0, 1, 0, 0, 0, 9), cull.box(5, -1, -1, 6, 1, 1), "intersect" },
    },
    ["shapes in a sphere"] = {
      { cull.sphere(1, 1, 1, 7.01), cull.box(-1, 0, 0, 2, 4, 7), "inside" },
      { cull.sphere(1, 1, 1, 6.99), cull.box(-1, 0, 0, 2, 4, 7), "intersect" },
      { cull.sphere(1, 1, 1, 7.01), cull.obb(cull.box(-1, 0, 0, 2, 4, 7), M.scaling(1)), "inside" },
      { cull.sphere(1, 1, 1, 6.99), cull.obb(cull.box(-1, 0, 0, 2, 4, 7), M.scaling(1)), "intersect" },
      { cull.sphere(0, 0, 0, 7.01), cull.sphere(3, 4, 0, 2), "inside" },
      { cull.sphere(0, 0, 0, 6.99), cull.sphere(3, 4, 0, 2), "intersect" },
      { cull.sphere(0, 0, -30, 31), cone, "inside" }, { cull.sphere(0, 0, -30, 29), cone, "intersect" },
      { cull.sphere(0, 0, 0, 1e9), camera:clone():set { far = huge }, "intersect" },
      { cull.sphere(0, 0, 0, huge), wide, "inside" },
    },
    ["endless shapes against planes"] = {
      { camera, cull.sphere(0, 0, 9, huge), "intersect" },
      { cull.plane(0, 1, 0, 0), cull.plane(0, 1, 0, -1), "inside" },
      { cull.plane(0, 1, 0, -1), cull.plane(0, 1, 0, 0), "intersect" },
      { cull.plane(0, 1, 0, -1), cull.plane(0, -1, 0, 0), "outside" },
      { cull.plane(0, 1, 0, -1), cull.plane(0, -1, 0, 1), "intersect" },
      { cull.plane(0, 1, 0, 0), cull.box(-huge, 1, -huge, huge, huge, huge), "inside" },
      { cull.box(-huge, -huge, -huge, huge, huge, huge), cull.sphere(0, 0, 0, huge), "inside" },
    },
  } do
    it("is right about " .. name, function()
      for i, case in ipairs(cases) do
        assert.equal(case[3], case[1]:classify(case[2]), "case " .. i)
      end
    end)
  end

  it("is the same for a cone and an obb as for both turned until the obb is a box", function()
    local random, counts = scenes.random(9), { outside = 0, intersect = 0, inside = 0 }
    for _ = 1, 1500 do
      local volume = cull.cone(random:vector(2), random:vector(1), random:magnitude(0.02, 3),
        random:pick { 3, 6, huge })
      local half = { random:magnitude(0.05, 6), random:magnitude(0.05, 6), random:pick { 0, 0.3 } }
      local box, model = scenes.to_cull { center = random:vector(4), half = half }, turn(random, random:vector(9))
      local verdict = volume:classify(box)
      assert(verdict == volume:transformed(model):classify(cull.obb(box, model)), tostring(volume) .. tostring(box))
      counts[verdict] = counts[verdict] + 1
    end
    for verdict, count in pairs(counts) do
      below(20, count, verdict)
    end
  end)

  it("finds a narrow cone that enters a wide face and meets no edge", function()
    local floor = cull.box(-90, -1, -90, 90, 0, 90)
    for _, side in ipairs { 1, -1 } do
      -- The side nearest the floor comes down at 0.6 radians, from a height of 5.
      local apex, axis = { 3, side * 5.5 - 0.5, 0 }, { math.cos(0.5), -side * math.sin(0.5), 0 }
      for _, target in ipairs { floor, cull.obb(floor, M.scaling(1)) } do
        assert.is_true(cull.cone(apex, axis, 0.1, 5.01 / math.sin(0.6)):intersects(target))
        assert.is_false(cull.cone(apex, axis, 0.1, 4.99 / math.sin(0.6)):intersects(target))
      end
    end
  end)
end)

describe("rounding, at any angle and scale,", function()
  local camera, cone = scenes.camera_f(), cull.cone(0, 0, 0, 0, 0, -1, math.pi / 4, 100)
  local function obb(...) return cull.obb(cull.box(...), M.scaling(1)) end
  local function each_pose(use)
    local random = scenes.random(13)
    for _ = 1, 25 do
      use(M.multiply(M.scaling(random:magnitude(1e-6, 1e9)), turn(random, random:vector(9))))
    end
  end

  -- Each lies where x >= -z, and touches that plane at (30, 0, -30), as the first volumes do from the other side.
  local volumes = {
    camera, cone, cull.plane(-1, 0, -1, 0), cull.sphere(20, 0, -40, math.sqrt(200)), obb(9, -1, -50, 30, 1, -30),
  }
  local touching = {
    camera:clone():look_at(20, 0, -20, 21, 0, -20), cull.cone(30, 0, -30, 1, 0, 1, 0.5, 9),
    cull.sphere(33, 0, -27, math.sqrt(18)), cull.sphere(30, 0, -30, 0), obb(30, -1, -30, 35, 1, -20),
  }

  it("parts no two volumes that touch", function()
    each_pose(function(model)
      for i, volume in ipairs(volumes) do
        for k, other in ipairs(touching) do
          assert(volume:transformed(model):intersects(other:transformed(model)), ("volume %d and %d"):format(i, k))
        end
      end
    end)
  end)

  it("takes nothing out of a volume that it touches from within", function()
    local inner = {
      cull.sphere(27, 0, -33, math.sqrt(18)), cull.sphere(30, 0, -30, 0), obb(25, 0, -35, 30, 0, -30),
      cull.cone(30, 0, -30, -1, 0, -1, 0.5, 3),
      cull.frustum { planes = { { -1, 1, 0, 30 }, { -1, -1, 0, 30 }, { 0, 0, -1, -30 }, { 1, 0, 1, 1 } } },
    }
    each_pose(function(model)
      for i = 1, 4 do
        for k, other in ipairs(inner) do
          -- A cone in a cone or a sphere may be missed.
          if k ~= 4 or i % 2 == 1 then
            assert(volumes[i]:transformed(model):contains(other:transformed(model)), ("volume %d and %d"):format(i, k))
          end
        end
      end
    end)
  end)
end)

describe("a frustum's edges", function()
  local function length_of(edge) return M.distance(edge, { check.unpack(edge, 4, 6) }) end

  it("join its corners, three at each", function()
    local random = scenes.random(10)
    for _ = 1, 10 do
      local view = scenes.view(random, 10, random:vector(100))
      for _, corner in ipairs(view.solid.corners) do
        local count = 0
        for _, edge in ipairs(view.volume:edges()) do
          local nearer = math.min(M.distance(corner, edge), M.distance(corner, { check.unpack(edge, 4, 6) }))
          count = count + (nearer < 1e-6 and 1 or 0)
        end
        assert.equal(3, count)
      end
    end
  end)

  it("run for `reach` from their corner when they are endless", function()
    local camera, endless = scenes.camera_f():set { far = huge, position = { 5, 6, 7 } }, 0
    for _, edge in ipairs(camera:edges(30)) do
      if length_of(edge) > 3 then
        check.near({ 30, 6, 6 - 30 / math.sqrt(3) },
          { length_of(edge), math.max(edge[3], edge[6]), math.min(edge[3], edge[6]) })
        endless = endless + 1
      end
    end
    assert.equal(4, endless)
  end)

  it("are `reach` long, about the middle, when they have no end at all", function()
    local edges = cull.frustum { transform = M.scaling(1), width = 8, height = 6 }:edges(30)
    assert.equal(4, #edges)
    for _, edge in ipairs(edges) do
      check.near({ 30, 0, 4, 3 }, { length_of(edge), edge[3] + edge[6], math.abs(edge[1] - 4), math.abs(edge[2] - 3) })
    end
  end)
end)

describe("a camera", function()
  it("without a far plane has its far corners at infinity, along its edges", function()
    local corners = scenes.camera_f():set { far = huge }:corners()
    assert.same({ { -huge, -huge, -huge }, { huge, -huge, -huge }, { -huge, huge, -huge } },
      { check.unpack(corners, 5, 7) })
    check.near({ 2, -2, -huge }, cull.camera { height = 4, far = huge }:corners()[6])
  end)

  it("that looks along its up keeps +X to the right, or else +Z", function()
    for _, case in ipairs {
      { { 0, 1, 0 }, { 1, 0, 0 } }, { { 0, 0, 1 }, { 1, 0, 0 } }, { { 1, 0, 0 }, { 0, 0, 1 } },
    } do
      check.near(case[2], { check.unpack(cull.camera { up = case[1], target = case[1] }:view("row"), 1, 3) })
    end
  end)

  it("that looks almost along its up keeps its heading", function()
    check.near({ 0, 0, 1 }, { check.unpack(cull.camera { target = { 1e-5, -1, 0 } }:view("row"), 1, 3) })
  end)

  it("that is orthographic moves its sides out by its margin", function()
    check.near({ -5, -3, -10, 5, 3, 0 },
      bounds_of(cull.camera { height = 4, aspect = 2, near = 1, far = 9, margin = 1 }:bounding_box()))
  end)

  it("that is orthographic and endless keeps its near plane in its projection", function()
    local projection = cull.camera { height = 4, near = 3, far = huge }:projection()
    assert.near(-1, M.apply(projection, { 0, 0, -3 })[3], 1e-15)
    assert.near(0, M.apply(projection, { 0, 0, -1e9 })[3], 0.99)
  end)
end)

describe("a portal", function()
  local function square(z) return { { -1, -1, z }, { 1, -1, z }, { 1, 1, z }, { -1, 1, z } } end

  it("moves its planes out by the view's margin", function()
    for _, camera in ipairs { scenes.camera_f(), cull.camera { height = 9 } } do
      local plain = camera:portal(square(-5)):planes()
      local wider = camera:set { margin = 0.5 }:portal(square(-5)):planes()
      assert.equal(#plain, #wider)
      for i, plane in ipairs(plain) do
        check.near({ plane[1], plane[2], plane[3], plane[4] + 0.5 }, wider[i])
      end
    end
  end)

  it("keeps that margin's size through a change of scale", function()
    local view = scenes.camera_f():set { margin = 0.5 }:transformed(M.scaling(4)):portal(square(-20))
    assert.near(-18, select(3, view:bounding_box():max()), 1e-9)
  end)

  it("behind parallel sight is seen from just within the margin, through a change of scale", function()
    -- Sight begins at z = 36, and the margin is 2.
    local view = cull.camera { height = 9, near = -9, margin = 0.5 }:transformed(M.scaling(4))
    assert.truthy(view:portal(square(37.9)))
    assert.is_nil(view:portal(square(38.1)))
  end)

  it("may repeat a corner", function()
    local door = square(-5)
    table.insert(door, 2, door[2])
    assert.equal(6, #scenes.camera_f():portal(door):planes())
  end)

  it("may not be a line, or have a dent", function()
    local camera, dented = scenes.camera_f(), square(-5)
    dented[3] = { -0.5, -0.5, -5 }
    check.raises(function() camera:portal(dented) end, "convex")
    check.raises(function() camera:portal { { 0, 0, -5 }, { 1, 0, -5 }, { 2, 0, -5 } } end, "convex")
  end)

  it("shows nothing edge on, to parallel sight", function()
    assert.is_nil(cull.camera { height = 9 }:portal { { 0, -1, -5 }, { 0, 1, -5 }, { 0, 0, -9 } })
  end)

  it("is refused when its planes and the view's are more than the limit", function()
    local door = {}
    for i = 1, 64 do
      door[i] = { math.cos(i * math.pi / 32), math.sin(i * math.pi / 32), -5 }
    end
    check.raises(function() scenes.camera_f():portal(door) end, "limit of 64 planes")
  end)
end)

describe("shadow casters", function()
  it("have a plane for each face that the light leaves by, and each edge of the outline", function()
    local cube = cull.camera { height = 2, near = 1, far = 3 }
    assert.same({ 5, 2 + 4, 3 + 6 }, {
      #cube:shadow_casters(0, -1, 0):planes(), #cube:shadow_casters(1, -1, 0):planes(),
      #cube:shadow_casters(1, -1, 2):planes(),
    })
  end)
end)

describe("every form of a view", function()
  local function forms_of(camera)
    local model = turn(scenes.random(11), { 30, -20, 10 })
    for i = 1, 11 do
      model[i] = 3 * model[i]
    end
    local matrix = M.multiply(camera:projection(), camera:view())
    local scaled = {}
    for i, value in ipairs(matrix) do
      scaled[i] = 7 * value
    end
    local eye = tostring(camera):find("height") and { camera:position() } or nil
    return {
      cull.frustum { matrix = scaled, eye = eye },
      cull.frustum { projection = camera:projection(), view = camera:view() },
      camera:transformed(model):to_local(model),
    }
  end

  for name, lens in pairs { perspective = { fov = 1 }, orthographic = { height = 30 } } do
    local camera = cull.camera(lens):set { aspect = 1.5, near = 2, far = 60, position = { 9, 8, 7 },
      target = { 0, 1, -9 } }
    local index = scenes.filled("list", scenes.random(12), 400, 20)

    it("measures sizes and distances as the camera does, in " .. name, function()
      for _, options in ipairs { { min_size = 0.05 }, { max_distance = 30 }, { sort = "near" } } do
        for _, view in ipairs(forms_of(camera)) do
          assert.same(index:query(camera, nil, options), (index:query(view, nil, options)))
        end
      end
    end)

    it("casts the camera's rays, in " .. name, function()
      for _, view in ipairs(forms_of(camera)) do
        check.near({ camera:ray(0.1, 0.7) }, { view:ray(0.1, 0.7) }, 1e-5)
      end
    end)
  end

  it("measures sizes on the screen of a zoomed 2D view", function()
    local view, index = cull.frustum { transform = M.scaling(4), width = 800, height = 400 }, cull.list()
    index:set_spheres { 50, 50, 0, 4.9, 50, 50, 0, 5.1 }
    assert.same({ 2 }, (index:query(view, nil, { min_size = 0.1 })))
  end)
end)

describe("a ray", function()
  local function cast(shape, origin, direction)
    local index = cull.list()
    index:place(1, shape, M.scaling(1))
    return select(2, index:raycast(origin, direction))
  end
  local box = cull.box(1, 2, 3, 3, 4, 5)

  for name, shape in pairs { box = box, obb = cull.obb(box, M.scaling(1)), sphere = cull.sphere(2, 3, 4, 1) } do
    it("along an axis meets a " .. name .. " only ahead of it and within its width", function()
      for axis = 1, 3 do
        for _, sign in ipairs { 1, -1 } do
          local direction, aside = { 0, 0, 0 }, { 0, 0, 0 }
          direction[axis], aside[axis % 3 + 1] = sign, sign
          local origin = M.step({ 2, 3, 4 }, direction, -10)
          assert.near(9, cast(shape, origin, direction), 1e-4)
          assert.near(10, cast(shape, M.add(origin, aside), direction), 1.0001)
          assert.is_nil(cast(shape, M.step(origin, aside, 1.001), direction))
          assert.is_nil(cast(shape, M.step(origin, direction, 11.001), direction))
          assert.equal(0, cast(shape, M.step(origin, direction, 10.999), direction))
        end
      end
    end)
  end

  it("that grazes an edge hits", function()
    local random, index = scenes.random(14), cull.list()
    index:add(1, box)
    for _ = 1, 100 do
      local direction = { random:number(0.1, 1), -random:number(0.1, 1), random:number(-1, 1) }
      assert.equal(1, (index:raycast(M.step({ 1, 2, 4 }, direction, -random:number(1, 99)), direction)))
    end
  end)
end)

describe("a matrix is not affine", function()
  it("if any one number of its last row is off", function()
    for at = 4, 16, 4 do
      local matrix = M.scaling(1)
      matrix[at] = matrix[at] + 0.01
      check.raises(function() cull.sphere(0, 0, 0, 1):transformed(matrix) end, "affine")
    end
  end)
end)

describe("a coordinate", function()
  it("is refused on any one axis, when it is NaN or past the limit", function()
    for axis = 1, 3 do
      for message, value in pairs { NaN = 0 / 0, ["out of range"] = 1e61 } do
        local low, high, index = { 0, 0, 0 }, { 1, 1, 1 }, cull.list()
        low[axis], high[axis] = -value, value
        check.raises(function() cull.sphere(high, 1) end, message)
        check.raises(function() cull.box(low, 1, 1, 1) end, message)
        check.raises(function() cull.box(0, 0, 0, high) end, message)
        check.raises(function() index:set_spheres { low[1], low[2], low[3], 1 } end, message)
        check.raises(function() index:set_boxes { 0, 0, 0, check.unpack(high) } end, message)
      end
    end
  end)
end)

describe("a box with NaN", function()
  it("is refused by the name of the corner that has it", function()
    for axis = 1, 3 do
      local corner = { 0, 0, 0 }
      corner[axis] = 0 / 0
      check.raises(function() cull.box(corner, 1, 1, 1) end, "min holds NaN")
      check.raises(function() cull.box(0, 0, 0, corner) end, "max holds NaN")
    end
  end)
end)

describe("two boxes", function()
  it("are told apart, and one from inside the other, on each side alone", function()
    local box = cull.box(-2, -2, -2, 2, 2, 2)
    for axis = 1, 3 do
      for offset, verdict in pairs { [1] = "inside", [1.5] = "intersect", [3] = "intersect", [3.5] = "outside" } do
        for _, sign in ipairs { 1, -1 } do
          local center = { 0, 0, 0 }
          center[axis] = sign * offset
          assert.equal(verdict, box:classify(scenes.to_cull { center = center, half = { 1, 1, 1 } }))
        end
      end
    end
  end)
end)

describe("a frustum from a matrix", function()
  it("is refused when all that it holds lies behind the eye", function()
    local lens = { left = -1, right = 1, bottom = -1, top = 1, near = 1, far = 9, orthographic = true }
    local negated = M.projection(lens, -1, 1)
    for i, value in ipairs(negated) do
      negated[i] = -value
    end
    lens.orthographic, lens.near, lens.far = false, -1, -9
    for _, matrix in ipairs { negated, M.projection(lens, -1, 1) } do
      check.raises(function() cull.frustum { matrix = matrix } end, "encloses nothing")
    end
  end)

  it("loses no corner of its view to rounding, far from zero", function()
    local random = scenes.random(15)
    for _ = 1, 60 do
      -- Whole numbers and powers of two, so that the matrix and the corners are exact.
      local eye = { random:integer(-1e9, 1e9) * 1e3, random:integer(-1e9, 1e9) * 1e3, random:integer(-1e9, 1e9) * 1e3 }
      local lens = { left = -0.5, right = 1.5, bottom = -0.25, top = 0.75, near = 1, far = 2 }
      local projection, view = M.projection(lens, -1, 1), M.scaling(1, M.scale(eye, -1))
      local whole = cull.frustum { matrix = M.multiply(projection, view) }
      local solid = scenes.solid_of {
        eye = eye, right = { 1, 0, 0 }, up = { 0, 1, 0 }, forward = { 0, 0, -1 }, lens = lens,
      }
      for _, frustum in ipairs { whole, cull.frustum { projection = projection, view = view } } do
        for _, corner in ipairs(solid.corners) do
          assert(frustum:intersects(corner), "a corner was lost")
        end
        assert.is_false(frustum:intersects(M.add(eye, { 0, 0, -2.5 })))
      end
    end
  end)
end)
