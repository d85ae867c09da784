local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

-- Faults that other culling code has shipped.

local huge = math.huge

local function frustum_f(m11, m15, depth)
  local matrix = scenes.projection_f()
  matrix[11], matrix[15] = m11, m15
  return cull.frustum { matrix = matrix, depth = depth }
end

local function has_no_nan(frustum)
  for _, plane in ipairs(frustum:planes()) do
    assert.is_true(M.length(plane) + math.abs(plane[4]) < huge)
  end
end

describe("known faults in frusta and shapes", function()
  it("infinite far plane", function()
    local frustum = frustum_f(-1, -2)
    assert.is_true(frustum:intersects(0, 0, -1e20))
    has_no_nan(frustum)
  end)

  it("tiny near, huge far", function()
    local camera = scenes.camera_f():set { near = 0.05, far = 1e7 }
    for _, volume in ipairs { camera, cull.frustum { matrix = camera:projection() } } do
      assert.is_true(volume:intersects(0, 0, -9e6))
      assert.is_true(volume:intersects(0, 0, -1e7))
      assert.is_false(volume:intersects(0, 0, -2e7))
    end
  end)

  it("reversed depth", function()
    local frustum = frustum_f(1 / 99, 100 / 99, "1..0")
    assert.is_true(frustum:intersects(0, 0, -50))
    assert.is_false(frustum:intersects(0, 0, -101))
  end)

  it("depth 0..1", function()
    assert.equal("outside", frustum_f(-100 / 99, -100 / 99, "0..1"):classify(0, 0, -0.75))
  end)

  it("orthographic, negative near", function()
    local camera = cull.camera { height = 2, aspect = 1, near = -10, far = 10 }
    assert.is_true(camera:intersects(0, 0, 5))
    assert.is_true(cull.frustum { matrix = camera:projection() }:intersects(0, 0, 5))
  end)

  it("unnormalised planes", function()
    for _, volume in ipairs { scenes.camera_f(), cull.frustum { matrix = scenes.projection_f() } } do
      assert.equal("intersect", volume:classify(cull.sphere(6.2, 0, -5, 1)))
    end
  end)

  it("far from the origin", function()
    local camera = scenes.camera_f():set { position = { 1e8 + 3, 0, 0 } }
    for _, volume in ipairs { camera, cull.frustum { projection = camera:projection(), view = camera:view() } } do
      assert.is_true(volume:intersects(1e8 + 5, 0, -3))
      assert.is_false(volume:intersects(1e8 + 6.01, 0, -3))
    end
  end)

  it("looking along up", function()
    local camera = scenes.camera_f():look_at({ 100, 30, 100 }, { 100, 0, 100 }, { 0, 1, 0 })
    assert.is_true(camera:contains(100, 0, 100))
    has_no_nan(camera)
  end)

  it("minimised window", function()
    local camera = scenes.camera_f():resize(0, 0)
    has_no_nan(camera)
    assert.same(scenes.camera_f():set { aspect = 800 / 600 }:planes(), camera:resize(800, 600):planes())
  end)

  it("degrees for radians", function()
    check.raises(function() cull.camera { fov = 60 } end, "math.rad")
  end)

  it("cone wider than a half-space", function()
    local cone = cull.cone({ 0, 0, 0 }, { 0, 0, -1 }, math.rad(120), 10)
    assert.equal("inside", cone:classify(5, 0, 2))
    assert.equal("outside", cone:classify(0, 0, 5))
    check.near({ 10, 10, 5 }, { cone:bounding_box():max() })
  end)

  it("sign of the cone's offset", function()
    assert.equal("intersect", cull.cone(0, 0, 0, 0, 0, 1, math.rad(60)):classify(cull.sphere(1.5, 0, 0, 1)))
  end)

  it("mirrored model", function()
    local sphere = cull.sphere(0, 0, 0, 1):transformed(M.scaling(-13, { 20, 0, -10 }))
    assert.equal(13, sphere:radius())
    assert.equal("intersect", scenes.camera_f():classify(sphere))
  end)

  it("box that passes all six planes", function()
    assert.equal("outside", scenes.camera_f():classify(cull.box(101, -1, -200, 300, 1, -50)))
  end)

  it("sphere off an edge", function()
    local cube = cull.frustum { matrix = M.scaling(1), depth = "0..1" }
    assert.equal("outside", cube:classify(cull.sphere(2, 2, 0.5, 1.005)))
  end)
end)

for _, kind in ipairs(scenes.KINDS) do
  describe("known faults in a " .. kind, function()
    local everything = cull.box(-huge, -huge, -huge, huge, huge, huge)
    local function new(capacity)
      return cull[kind](kind ~= "list" and { capacity = capacity } or nil)
    end

    it("far from the origin", function()
      local camera, plain, near_by = scenes.camera_f():set { position = { 1e8 + 3, 0, 0 } }, new(),
        cull[kind] { origin = { 1e8, 0, 0 } }
      plain:add(1, 1e8 + 5, 0, -3)
      near_by:set_spheres { 1e8 + 5, 0, -3, 0, 1e8 + 6.01, 0, -3, 0 }
      assert.same({ 1 }, (plain:query(camera)))
      assert.same({ 1 }, (near_by:query(camera)))
    end)

    it("infinite boxes", function()
      local index, random = new(4), scenes.random(1)
      for item = 1, 20 do
        index:add(item, everything)
      end
      for _ = 1, 20 do
        assert.equal(20, #index:query(scenes.view(random, 100).volume))
      end
      local turn = M.affine({ 0, 1, 0 }, { -0.6, 0, 0.8 }, { 0.8, 0, 0.6 }, { 1, 2, 3 })
      assert.equal(tostring(everything), tostring(index:shape(1):transformed(turn)))
    end)

    it("NaN bounds", function()
      local index = new()
      index:add(1, 1, 2, 3)
      check.raises(function() index:add(2, { 0, 0 / 0, 0 }) end, "shape", "NaN")
      check.raises(function() index:set_boxes { 0, 0, 0, 1, 1, 1, 0, 0, 0 / 0, 1, 1, 1 } end, "data[9]", "item 2",
        "NaN")
      assert.same({ 1, 1, 2, 3 }, { #index, index:shape(1):center() })
    end)

    it("coincident points", function()
      local index = new(4)
      for item = 1, 100000 do
        index:add(item, 1, 2, -30)
      end
      assert.equal(100000, #index:query(scenes.camera_f(), cull.buffer()))
      assert.is_true(index:memory() < 80 * 100000)
      check.sound(index)
    end)

    it("huge coordinate", function()
      local index, before, after = new(16), {}, {}
      index:set_boxes(scenes.grid(100, 20))
      index:query(scenes.camera_f(), nil, { stats = before })
      index:add("far", 1e23, 0, 0)
      index:query(scenes.camera_f(), nil, { stats = after })
      assert.is_true(after.items <= before.items + 1)
      assert.is_true(after.nodes <= before.nodes + 4)
      assert.equal(10001, #index:query(everything))
      assert.same({ "far" }, (index:query(cull.sphere(1e23, 0, 0, 1))))
    end)

    it("growth in every direction", function()
      local index = new(4)
      local empty = index:memory()
      for item = 1, 600 do
        local point = { 0, 0, 0 }
        point[item % 3 + 1] = (item % 2 * 2 - 1) * 1.2 ^ item
        index:add(item, cull.sphere(point, 1))
        assert(check.set_of(index:query(cull.sphere(point, 0)))[item])
      end
      assert.equal(600, #index:query(everything))
      local full = index:memory()
      for item = 600, 1, -1 do
        assert.is_true(index:remove(item))
        check.sound(index)
        assert(item ~= 10 or index:memory() < full * 0.6)
      end
      assert.equal(empty, index:memory())
    end)

    it("change during a query", function()
      local index = new(4)
      index:set_boxes(scenes.grid(10, 3))
      for _, change in ipairs {
        function() index:add("new", 0, 0, 0) end, function() index:remove(1) end, function() index:clear() end,
        function() index:move(1, 0, 0, 0) end, function() index:update(1, 0, 0, 0) end,
        function() index:set_positions { 0, 0, 0 } end,
      } do
        check.raises(function() index:walk(change) end, "cannot change during a query")
        check.raises(function() index:query(everything, nil, { strategy = cull.strategy { change } }) end,
          "cannot change")
      end
      check.sound(index)
      assert.is_true(index:remove(1))
      assert.equal(99, #index:query(everything))
    end)

    it("removed twice", function()
      local index = new()
      index:add("once", 0, 0, 0)
      assert.same({ true, false }, { index:remove("once"), index:remove("once") })
    end)

    it("creeping bounds", function()
      local index = new()
      index:add(1, cull.box(0, 0, 0, 0.1, 0.7, 1.3))
      local size = { index:shape(1):size() }
      for step = 1, 1000000 do
        index:move(1, step * 0.37, -step * 1e3, step % 7)
      end
      index:move(1, 0, 0, 0)
      check.near(size, { index:shape(1):size() }, 1e-15)
    end)

    it("sparse integer items", function()
      local index = new()
      index:add(1, 0, 0, -5)
      index:add(2000000000, 0, 0, -6)
      assert.same({ 1, 2000000000 }, check.sorted(index:query(scenes.camera_f(), cull.buffer())))
      assert.is_true(index:memory() < 8 * 1024)
    end)
  end)
end

describe("rare inputs:", function()
  it("a cone whose axis is flattened away still holds what is left of it", function()
    local flat = cull.cone(0, 0, 0, 0, 0, 1, 0.5, 10):transformed { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 }
    assert.is_true(flat:intersects(4, 0, 0))
    assert.is_true(flat:intersects(0, -4, 0))
  end)

  it("stats must be a table", function()
    check.raises(function() cull.list():query(cull.camera(), nil, { stats = true }) end, "stats must be a table")
  end)

  it("the debug drawing projects points in front of the eye, and no others", function()
    local project, camera = require("cull.core").project, cull.camera { fov = math.pi / 2 }
    local x, y = project(camera, 0, 0, -5)
    local right, top = project(camera, 5, 5, -5)
    check.near({ 0.5, 0.5, 1, 0 }, { x, y, right, top }, 1e-6)
    assert.is_false(project(camera, 0, 0, 5))
    assert.is_nil(project(cull.frustum { planes = { { 0, 0, 1, 0 } } }, 0, 0, 5))
  end)
end)
