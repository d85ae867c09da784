local cull = require "cull"
local check = require "spec.support.check"
local formats = require "spec.support.formats"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local function same_planes(expected, actual)
  local planes = actual:planes()
  assert.equal(#expected:planes(), #planes)
  for i, plane in ipairs(expected:planes()) do
    check.near(plane, planes[i], 1e-4)
  end
end

describe("a frustum", function()
  local camera = scenes.camera_f():look_at({ 3, 4, 5 }, { 9, 2, -7 })
  local projection, view = camera:projection(), camera:view()

  it("has type, tostring, clone and set", function()
    local frustum = cull.frustum { matrix = scenes.projection_f() }
    local copy = frustum:clone()
    assert.equal("frustum", frustum:type())
    assert.equal("cull.frustum(6 planes)", tostring(frustum))
    same_planes(camera, frustum:set { projection = projection, view = view })
    same_planes(scenes.camera_f(), copy)
    assert.equal(12, #copy:edges())
  end)

  for format, store in pairs(formats) do
    it("reads the format " .. format, function()
      same_planes(camera, cull.frustum { projection = store(projection), view = store(view), format = format })
      same_planes(camera, cull.frustum { matrix = store(M.multiply(projection, view)), format = format })
    end)
  end

  it("reads the format lovr, flipped, reversed and infinite or not", function()
    for _, lens in ipairs { { math.huge, 1, 0 }, { 100, 0, 1 } } do
      local matrix = M.projection({ left = -1, right = 1, bottom = 1, top = -1, near = 1, far = lens[1] }, lens[2],
        lens[3])
      local frustum = cull.frustum { matrix = setmetatable({}, { __index = matrix }), format = "lovr" }
      assert.is_false(frustum:intersects(0, 0, -0.9))
      assert.is_true(frustum:intersects(0, 49, -50))
      assert.equal(lens[1] > 100, frustum:intersects(0, 0, -1e9))
      check.near({ 0, 0, -1, -1 }, frustum:planes()[5])
    end
  end)

  it("is any convex volume, from planes of any length", function()
    local tetrahedron = cull.frustum {
      planes = { { 9, 0, 0, 0 }, { 0, 0.1, 0, 0 }, cull.plane(0, 0, 1, 0), { -2, -2, -2, 2 } },
    }
    assert.equal(4, #tetrahedron:corners())
    check.near({ 1, 1, 1 }, { tetrahedron:bounding_box():max() })
    assert.equal("inside", tetrahedron:classify(cull.sphere(0.2, 0.2, 0.2, 0.2)))
    assert.equal("outside", tetrahedron:classify(cull.box(1.1, -5, -5, 2, 5, 5)))
    local slab = cull.frustum { planes = { { 0, 1, 0, 1 }, { 0, -1, 0, 2 } } }
    check.near({ math.huge, 2, math.huge }, { slab:bounding_box():max() })
    same_planes(camera, cull.frustum { planes = camera:planes() })
  end)

  it("takes 64 planes, and refuses more", function()
    local planes = {}
    for i = 1, 64 do
      planes[i] = { math.cos(i * math.pi / 32), 0, math.sin(i * math.pi / 32), 10 }
    end
    local tube, index = cull.frustum { planes = planes }, cull.octree()
    index:set_spheres { 7.7, 0, 7.7, 1, 7.9, 0, 7.9, 1, 0, 1e9, 0, 1 }
    assert.same({ 1, 3 }, check.sorted(index:query(tube)))
    planes[65] = { 0, 1, 0, 1 }
    check.raises(function() cull.frustum { planes = planes } end, "limit of 64 planes")
  end)

  it("shows what a 2D transform puts on the screen", function()
    local zoomed_and_turned = M.affine({ 0, 2, 0 }, { -2, 0, 0 }, { 0, 0, 1 }, { 400, 300, 0 })
    local frustum = cull.frustum { transform = zoomed_and_turned, width = 800, height = 600 }
    check.near({ 150, 200, math.huge }, { frustum:bounding_box():max() })
    assert.equal("intersect", frustum:classify(cull.rect(150, 200, 1, 1)))
    assert.equal("outside", frustum:classify(cull.rect(151, 0, 1, 1)))
    assert.is_true(frustum:set { transform = zoomed_and_turned, width = 0, height = 0 }:intersects(-150, 200, 0))
  end)

  it("refuses bad input and stays as it was", function()
    local frustum, flat = cull.frustum { projection = projection, view = view }, scenes.projection_f()
    flat[15] = 0
    for _, case in ipairs {
      { "singular", { matrix = M.scaling(0) } }, { "singular", { matrix = flat } },
      { "singular", { projection = projection, view = M.scaling(0) } },
      { 'layout "row"', { projection = projection, view = M.transpose(view) } },
      { "view must be a matrix", { projection = projection } }, { "give one of", {} },
      { "does not go with", { matrix = projection, planes = {} } },
      { '"0..1"', { matrix = projection, depth = "01" } }, { '"g3d"', { matrix = projection, format = "unity" } },
      { 'unknown option "far"', { matrix = projection, far = 1 } },
      { "planes[2] has a zero normal", { planes = { { 1, 0, 0, 0 }, { 0, 0, 0, 1 } } } },
      { "planes[1] holds NaN", { planes = { { 1, 0, 0, 0 / 0 } } } },
      { "planes[1] must be", { planes = { { 1, 0, 0 } } } },
      { "encloses nothing", { planes = { { 1, 0, 0, -2 }, { -1, 0, 0, 1 } } } },
      { "width must be", { transform = view, height = 1 } },
    } do
      check.raises(function() frustum:set(case[2]) end, "frustum:set", case[1])
    end
    same_planes(camera, frustum)
  end)

  it("moves into an object's own space", function()
    local random = scenes.random(1)
    for _ = 1, 60 do
      local scene = scenes.view(random, 10)
      for _ = 1, 20 do
        local shape = scenes.shape_near_edge(random, scene, 10, scenes.obb_at)
        local model = M.affine(shape.axes[1], shape.axes[2], shape.axes[3], shape.center)
        local verdict = reference.verdict(scene, shape)
        assert(verdict == nil or verdict == scene.volume:to_local(model):intersects(cull.box(-1, -1, -1, 1, 1, 1)))
      end
    end
    check.raises(function() camera:to_local(M.scaling(0)) end, "model is singular")
  end)
end)
