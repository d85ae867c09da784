local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local huge, nan = math.huge, 0 / 0

describe("vectors", function()
  it("are lists, fields, proxies or three numbers", function()
    local proxy = setmetatable({}, { __index = { x = 1, y = 2, z = 3 } })
    for _, vector in ipairs { { 1, 2, 3 }, { x = 1, y = 2, z = 3 }, proxy } do
      assert.same({ 1, 2, 3 }, { cull.sphere(vector, 1):center() })
    end
    assert.same({ 4, 5, 6 }, { cull.box(1, 2, 3, { 4, 5, 6 }):max() })
    assert.same({ 4, 5, 6 }, { cull.box({ 1, 2, 3 }, 4, 5, 6):max() })
  end)

  if jit then
    it("may be cdata", function()
      local vector = require("ffi").new("struct { double x, y, z; }", 1, 2, 3)
      assert.same({ 1, 2, 3 }, { cull.sphere(vector, 1):center() })
    end)
  end

  it("are refused when short, long or not numbers", function()
    for _, vector in ipairs { { 1, 2 }, { 1, 2, 3, 4 }, { 1, "2", 3 }, { x = 1, y = 2 }, "xyz", true } do
      check.raises(function() cull.sphere(vector, 1) end, "cull.sphere", "center must be a vector")
    end
    check.raises(function() cull.sphere(1, 2) end, "center", "nil for z")
  end)
end)

describe("shapes", function()
  local identity = M.scaling(1)
  local makers = {
    sphere = { { { 1, 2, 3 }, 4 }, { { 0, 0, 0 }, 1 } },
    box = { { { 1, 2, 3 }, { 4, 5, 6 } }, { 0, 0, 0, 1, 1, 1 } },
    obb = { { cull.box(0, 0, 0, 1, 1, 1), identity }, { cull.box(0, 0, 0, 2, 2, 2), identity, "row" } },
    cone = { { { 0, 0, 0 }, { 0, 0, 1 }, 1, 5 }, { { 1, 1, 1 }, { 0, 2, 0 }, 2 } },
    plane = { { { 0, 1, 0 }, { 0, 1, 0 } }, { 1, 0, 0, 5 } },
  }
  for name, arguments in pairs(makers) do
    it(name .. " has type, tostring, clone and set", function()
      local shape = cull[name](check.unpack(arguments[1]))
      local copy, before = shape:clone(), tostring(shape)
      assert.equal("userdata", type(shape))
      assert.equal(name, shape:type())
      assert.matches("^cull%." .. name, before)
      assert.equal(shape, shape:set(check.unpack(arguments[2])))
      assert.equal(tostring(cull[name](check.unpack(arguments[2]))), tostring(shape))
      assert.not_equal(before, tostring(shape))
      assert.equal(before, tostring(copy))
      check.raises(function() copy:set("no") end, name .. ":set")
      assert.equal(before, tostring(copy))
    end)
  end

  it("give plain numbers back", function()
    local box, cone = cull.box({ 1, 2, 3 }, { 3, 6, 9 }), cull.cone(1, 2, 3, 0, 0, 2, 0.5)
    assert.same({ 2, 4, 6 }, { box:center() })
    assert.same({ 2, 4, 6 }, { box:size() })
    assert.same({ { 1, 2, 3 }, { 3, 2, 3 }, { 1, 6, 3 } }, { check.unpack(box:corners(), 1, 3) })
    assert.same(box:corners(), cull.obb(box, identity):corners())
    assert.same({ 1, 2, 3 }, { cone:apex() })
    assert.same({ 0.5, huge, 0, 0, 1 }, { cone:half_angle(), cone:range(), cone:axis() })
  end)

  it("make a rect a flat box", function()
    local rect = cull.rect(1, 2, 3, 4)
    assert.equal("cull.box({1, 2, 0}, {4, 6, 0})", tostring(rect))
    assert.same({ 7, 9, 0 }, { rect:set(5, 6, 2, 3):max() })
  end)

  it("make a plane in three ways", function()
    for _, plane in ipairs {
      cull.plane({ 0, 2, 0 }, { 0, 5, 0 }), cull.plane(0, 3, 0, -6),
      cull.plane({ 0, 2, 0 }, { 0, 2, 1 }, { 1, 2, 0 }),
    } do
      check.near({ 3, -2, -2, 0, 1, 0 }, { plane:distance(9, 5, 9), plane:distance { 0, 0, 0 }, plane:offset(),
        plane:normal() })
    end
  end)

  it("refuse bad input by name", function()
    check.raises(function() cull.sphere({ 0, nan, 0 }, 1) end, "center", "NaN")
    check.raises(function() cull.sphere({ 0, 0, 0 }, nan) end, "radius", "NaN")
    check.raises(function() cull.sphere({ 0, 0, 0 }, -1) end, "radius", "negative")
    check.raises(function() cull.sphere({ 0, huge, 0 }, 1) end, "center", "out of range")
    check.raises(function() cull.sphere(0, 0, 0, 1, 2) end, "too many arguments")
    check.raises(function() cull.box(0, 2, 0, 1, 1, 1) end, "min above max")
    check.raises(function() cull.box(huge, 0, 0, huge, 1, 1) end, "out of range")
    check.raises(function() cull.box(0, 0, 0, 1e61, 1, 1) end, "1e60")
    check.raises(function() cull.rect(0, 0, -1, 1) end, "w must be")
    check.raises(function() cull.cone(0, 0, 0, 0, 0, 0, 1) end, "axis is zero")
    check.raises(function() cull.cone(0, 0, 0, 0, 0, 1, 45) end, "half_angle", "math.rad")
    check.raises(function() cull.plane(0, 0, 0, 1) end, "normal is zero")
    check.raises(function() cull.plane({ 0, 0, 0 }, { 1, 1, 1 }, { 2, 2, 2 }) end, "one line")
    check.raises(function() cull.obb(cull.box(0, 0, 0, huge, 1, 1), identity) end, "finite")
    check.raises(function() cull.box(0, 0, 0, 1, 1, 1).min() end, "box:min", "':'")
  end)
end)

describe("matrices", function()
  local box, model = cull.box(0, 0, 0, 1, 1, 1), M.scaling(2, { 10, 20, 30 })

  it("are flat, nested or indexable, in either layout", function()
    local nested = { { 2, 0, 0, 10 }, { 0, 2, 0, 20 }, { 0, 0, 2, 30 }, { 0, 0, 0, 1 } }
    for _, moved in ipairs {
      box:transformed(model), box:transformed(M.transpose(model), "row"), box:transformed(nested, "row"),
      box:transformed(setmetatable({}, { __index = model })),
    } do
      assert.equal("cull.box({10, 20, 30}, {12, 22, 32})", tostring(moved))
    end
  end)

  it("say which layout to pass", function()
    check.raises(function() box:transformed(M.transpose(model)) end, 'layout "row"')
    check.raises(function() cull.obb(box, model, "row") end, 'layout "column"')
    check.raises(function() box:transformed(scenes.projection_f()) end, "affine")
  end)

  it("are refused when short or faulty", function()
    check.raises(function() box:transformed { 1, 2, 3 } end, "16 numbers", "length 3")
    check.raises(function() box:transformed(M.scaling(nan)) end, "entry 1 of matrix", "NaN")
    check.raises(function() box:transformed(M.scaling("2")) end, "entry 1 of matrix", '"2"')
    check.raises(function() box:transformed(M.scaling(1, { 0, {}, 0 })) end, "entry 14 of matrix", "a table")
    check.raises(function() box:transformed(model, "rows") end, '"column" or "row"')
  end)
end)

describe("bounds", function()
  local function point_in(random, shape)
    local box = shape:bounding_box()
    for _ = 1, 200 do
      local point = M.add({ box:center() }, random:vector(math.max(box:size()) * 0.6))
      if shape:contains(point) then
        return point
      end
    end
  end

  it("enclose their shapes, before and after any affine matrix", function()
    local random, tried = scenes.random(1), 0
    for _ = 1, 150 do
      local matrix = M.affine(random:vector(3), random:vector(3), random:vector(3), random:vector(50))
      for _, shape in ipairs {
        cull.sphere(random:vector(9), 2), cull.box(random:vector(1), { 2, 3, 4 }),
        scenes.to_cull(scenes.obb_at(random, random:vector(9), 3)),
        cull.cone(random:vector(9), random:vector(1), random:number(0.2, math.pi), 4), scenes.view(random, 5).volume,
      } do
        local point, moved = point_in(random, shape), shape:transformed(matrix)
        if point then
          tried = tried + 1
          assert(shape:bounding_box():contains(point), "the box around " .. tostring(shape))
          assert(shape:bounding_sphere():contains(point), "the sphere around " .. tostring(shape))
          assert(moved:contains((M.apply(matrix, point))), tostring(shape))
        end
      end
    end
    assert.is_true(tried > 500)
  end)

  it("stay tight under a rotation", function()
    local turn = M.affine({ 0.6, 0.8, 0 }, { -0.8, 0.6, 0 }, { 0, 0, 1 }, { 0, 0, 0 })
    local stretch = M.affine({ 3, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 0, 0, 0 })
    assert.near(3, cull.sphere(0, 0, 0, 1):transformed(M.multiply(stretch, turn)):radius(), 1e-9)
    assert.near(0.5, cull.cone(0, 0, 0, 1, 0, 0, 0.5):transformed(turn):half_angle(), 1e-9)
    check.near({ 1.4, 1.4, 1 }, { cull.box(-1, -1, -1, 1, 1, 1):transformed(turn):max() })
    assert.near(1, cull.plane(1, 0, 0, -2):transformed(turn):distance(1.8, 2.4, 7), 1e-9)
  end)

  it("go into `out`, which may be the shape itself", function()
    local box = cull.box(0, 0, 0, 1, 1, 1)
    assert.equal(box, box:transformed(M.scaling(2), nil, box))
    assert.same({ 2, 2, 2 }, { box:max() })
    check.raises(function() box:transformed(M.scaling(2), nil, cull.sphere(0, 0, 0, 1)) end, "out must be", "box")
  end)

  it("merge to the smallest that holds both", function()
    local sphere = cull.sphere(0, 0, 0, 1)
    local merged = sphere:merge(cull.sphere(10, 0, 0, 3))
    check.near({ 7, 6, 0, 0 }, { merged:radius(), merged:center() })
    assert.equal(tostring(merged), tostring(merged:merge(sphere)))
    assert.equal("cull.box({-1, 0, 0}, {1, 5, 1})", tostring(cull.box(0, 0, 0, 1, 1, 1):merge(cull.rect(-1, 2, 1, 3))))
  end)

  it("come from vectors, vertices or flat numbers", function()
    for _, points in ipairs {
      { { 0, 0, 0 }, { x = 4, y = 0, z = 0 }, { 2, 1, 1 } }, { 0, 0, 0, 4, 0, 0, 2, 1, 1 },
      { { 0, 0, 0, 9, 9 }, { 4, 0, 0, 9, 9 }, { 2, 1, 1, 9, 9 } },
    } do
      assert.equal("cull.box({0, 0, 0}, {4, 1, 1})", tostring(cull.box_from_points(points)))
      assert.near(2, cull.sphere_from_points(points):radius(), 0.02)
    end
    check.raises(function() cull.box_from_points {} end, "from 1 to")
    check.raises(function() cull.box_from_points { 1, 2, 3, 4 } end, "three numbers for each")
    check.raises(function() cull.sphere_from_points { { 0, 0, 0 }, { 0, nan, 0 } } end, "point 2", "NaN")
  end)

  it("fit a sphere closely round many points", function()
    local random, points = scenes.random(2), {}
    for i = 1, 3000 do
      points[i] = M.step({ 5, 6, 7 }, M.unit(random:vector(1)), i < 30 and 10 or random:number(0, 10))
    end
    local sphere = cull.sphere_from_points(points)
    assert.is_true(sphere:radius() < 10.1)
    for _, point in ipairs(points) do
      assert(sphere:contains(point))
    end
  end)
end)

describe("a sphere under a sheared matrix", function()
  it("is as tight at any scale", function()
    local function radius_at(scale)
      local matrix = { scale, 0, 0, 0, scale, scale, 0, 0, 0, 2 * scale, scale, 0, 0, 0, 0, 1 }
      return cull.sphere(0, 0, 0, 1):transformed(matrix):radius() / scale
    end
    for _, scale in ipairs { 1e-12, 1e-5, 1e9 } do
      assert.near(radius_at(1), radius_at(scale), 1e-9)
    end
  end)
end)
