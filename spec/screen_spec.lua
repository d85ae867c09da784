local check = require "spec.support.check"
local cull = require "cull"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

describe("project", function()
  it("undoes ray, for every kind of view, on the screen and off it", function()
    local random = scenes.random(1)
    for _ = 1, 200 do
      local view = scenes.view(random, 10, random:vector(1000))
      local x, y, depth = random:number(-1, 2), random:number(-1, 2), random:number(view.lens.near, view.lens.far)
      local point = scenes.point_in(view, x, 1 - y, depth)
      local at = { view.volume:project(point) }
      check.near({ x, y }, { at[1], at[2] }, 1e-6)
      local ray = { view.volume:ray(at[1], at[2]) }
      assert.near(0, M.length(M.cross(M.sub(point, ray), { check.unpack(ray, 4) })), 1e-6 * (1 + math.abs(depth)))
    end
  end)

  it("gives the depth, and nil at or behind a perspective eye", function()
    local camera = cull.camera { fov = math.pi / 2, position = { 0, 0, 5 } }
    check.near({ 0.75, 0.25, 10 }, { camera:project(5, 5, -5) })
    check.near({ 0.75, 0.25, 10 }, { camera:region(0, 0, 0.1, 0.1):project(5, 5, -5) })
    assert.is_nil(camera:project(1, 0, 5))
    assert.is_nil(camera:project(0, 0, 6))
    check.near({ 0.6, 0.5, -3 }, { cull.camera { height = 10 }:project(1, 0, 3) })
  end)

  it("and screen_rect need a screen", function()
    local planes = cull.frustum { planes = { { 0, 0, 1, 0 } } }
    check.raises(function() planes:project(0, 0, 0) end, "no screen")
    check.raises(function() planes:screen_rect(0, 0, 0) end, "no screen")
    check.raises(function() cull.camera():screen_rect(cull.plane(0, 1, 0, 0)) end, "a box, obb, sphere or point")
  end)
end)

describe("screen_rect", function()
  it("leaves nothing of a shape outside it, and touches the shape on every side", function()
    local random, seen, step = scenes.random(2), 0, 2e-3
    for round = 1, 300 do
      local view = scenes.view(random, 10, random:vector(100))
      local shape = scenes.shape_near_edge(random, view, 30, round % 3 == 0 and scenes.obb_at or scenes.shape_at)
      local function shows(x0, y0, x1, y1)
        return x0 < x1 and y0 < y1
          and reference.meets(scenes.solid_of(view, x0, 1 - y1, x1, 1 - y0, view.lens.near, view.lens.far), shape)
      end
      local x0, y0, x1, y1 = view.volume:screen_rect(scenes.to_cull(shape))
      if reference.verdict(view, shape, { 0, 0, 0 }) ~= nil then
        assert.equal(shows(0, 0, 1, 1), x0 ~= nil)
        seen = seen + (x0 and 1 or 0)
        assert(not x0 or not (shows(0, 0, x0 - step, 1) or shows(x1 + step, 0, 1, 1) or shows(0, 0, 1, y0 - step)
          or shows(0, y1 + step, 1, 1)), "too small")
        assert(not x0 or shows(0, 0, math.min(1, x0 + step), 1) and shows(math.max(0, x1 - step), 0, 1, 1)
          and shows(0, 0, 1, math.min(1, y0 + step)) and shows(0, math.max(0, y1 - step), 1, 1), "too large")
      end
    end
    assert.is_true(seen > 80)
  end)

  it("is exact for whole shapes, and for those that hold the eye or have no end", function()
    local camera, huge = cull.camera { fov = math.pi / 2, far = math.huge, margin = 3 }, math.huge
    check.near({ 0.5, 0.3, 0.6, 0.5 }, { camera:screen_rect(cull.box(0, 0, -9, 1, 2, -5)) })
    check.near({ 0.125, 0.125, 0.875, 0.875 }, { camera:screen_rect(cull.sphere(0, 0, -5, 3)) })
    check.near({ 0.6, 0.5, 0.6, 0.5 }, { camera:screen_rect(1, 0, -5) })
    check.near({ 0.6, 0.5, 0.6, 0.5 }, { camera:screen_rect(cull.sphere(1, 0, -5, 0)) })
    check.near({ 0, 0.5, 1, 1 }, { camera:screen_rect(cull.box(-huge, -huge, -huge, huge, -1, huge)) })
    for _, around in ipairs { cull.sphere(0, 0, 1, 5), cull.sphere(0, 0, 0, huge), cull.box(-1, -1, -1, 1, 1, 1) } do
      check.near({ 0, 0, 1, 1 }, { camera:screen_rect(around) })
      check.near({ 0.2, 0.3, 0.4, 0.9 }, { camera:region(0.2, 0.3, 0.4, 0.9):screen_rect(around) })
    end
    assert.is_nil(camera:screen_rect(cull.sphere(7, 0, -5, 1)))
    assert.is_nil(camera:shadow_casters(-1, 0, 0):screen_rect(cull.sphere(70, 0, -5, 1)))
  end)

  it("cuts a shape at a parallel view's region, whose sides lie within the screen's", function()
    local region = cull.camera { height = 10 }:region(0.2, 0.3, 0.4, 0.9)
    check.near({ 0.2, 0.3, 0.4, 0.9 }, { region:screen_rect(cull.box(-99, -99, -9, 99, 99, -5)) })
  end)

  it("serves a 2D view", function()
    local view = cull.frustum { transform = M.scaling(2), width = 800, height = 600 }
    check.near({ 0.25, 0.5, 1, 0.6 }, { view:screen_rect(cull.rect(100, 150, 900, 30)) })
    check.near({ 0, 0.4, 0.075, 0.6 }, { view:screen_rect(cull.sphere(0, 150, 0, 30)) })
    check.near({ 0, 0, 1, 1 }, { view:screen_rect(cull.sphere(0, 0, 0, 9000)) })
    check.near({ 0.25, 0.5 }, { check.unpack({ view:project(100, 150, 0) }, 1, 2) })
  end)
end)
