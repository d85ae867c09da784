-- A margin is a ball in the world, and so an ellipsoid in the space of an unevenly scaled model.

local cull = require "cull"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local function times(point, scale)
  return { point[1] * scale[1], point[2] * scale[2], point[3] * scale[3] }
end

for _, scale in ipairs { { 10, 1, 1 }, { 1, 0.1, 1 }, { 1, 1, 10 }, { -4, 2, 0.5 } } do
  describe(("a margin under a scale of %g, %g, %g"):format(scale[1], scale[2], scale[3]), function()
    local camera, inverse = cull.camera { margin = 2, aspect = 16 / 9 }, { 1 / scale[1], 1 / scale[2], 1 / scale[3] }
    local own = camera:to_local(M.affine({ scale[1], 0, 0 }, { 0, scale[2], 0 }, { 0, 0, scale[3] }, { 0, 0, 0 }))
    local function box_in(space, min, max)
      return cull.box_from_points { times(min, space), times(max, space) }
    end

    it("lets pick reach from the near plane to the far one, and no more", function()
      for z, wanted in pairs { [-1001] = false, [-999.9] = true, [-0.2] = true, [-0.05] = false } do
        local index = cull.list()
        index:add("item", box_in(inverse, { -1, -1, z }, { 1, 1, z }))
        assert.equal(wanted, index:pick(own, 0.5, 0.5) == "item", z)
      end
    end)

    it("widens a portal as it does the camera's", function()
      local door = { { -1, -2, -9 }, { 2, -2, -8 }, { 2, 1, -8 }, { -1, 1, -9 } }
      local own_door, random = {}, scenes.random(1)
      for i, corner in ipairs(door) do
        own_door[i] = times(corner, inverse)
      end
      local portal, own_portal, inside = camera:portal(door), own:portal(own_door), 0
      for _ = 1, 500 do
        local point = M.add({ 0, 0, -12 }, random:vector(8))
        assert.equal(portal:intersects(point), own_portal:intersects(times(point, inverse)))
        inside = inside + (portal:intersects(point) and 1 or 0)
      end
      assert.is_true(inside > 30)
    end)

    it("hides what the camera's hides, in a query too", function()
      local walls = cull.occlusion()
      walls:place("wall", cull.occluder(box_in(inverse, { -10, -10, -51 }, { 10, 10, -50 })))
      for _, case in ipairs {
        { { 0, 0, -60 }, true }, { { 0, 0, -51.5 }, false }, { { 0, 0, -52.5 }, true }, { { 8.5, 0, -60 }, true },
        { { 10.5, 0, -60 }, false }, { { 0, 8.5, -60 }, true }, { { 0, -10.5, -60 }, false },
      } do
        local index, point = cull.list(), times(case[1], inverse)
        index:add("item", point)
        assert.equal(case[2], walls:hides(own, point), table.concat(case[1], " "))
        assert.equal(case[2], #index:query(own, nil, { occlusion = walls }) == 0, table.concat(case[1], " "))
      end
    end)
  end)
end

describe("a margin", function()
  it("grows a sheared box by all of its width before it is hidden", function()
    local camera, walls = cull.camera { height = 100, margin = 2 }, cull.occlusion { width = 400, height = 400 }
    walls:place("wall", cull.occluder(cull.box(-20, -20, -11, 20, 20, -10)))
    -- A thin rhombus, whose sharp corner moves out by several times the margin.
    local function rhombus(x)
      return cull.obb(cull.box(-1, -1, -1, 1, 1, 1), M.affine({ 2, 1, 0 }, { 2, -1, 0 }, { 0, 0, 1 }, { x, 0, -30 }))
    end
    assert.is_true(walls:hides(camera, rhombus(10.5)))
    assert.is_false(walls:hides(camera, rhombus(12)))
  end)

  it("lets an orthographic view see through a door that is that far behind it", function()
    local door = { { -1, -1, 1 }, { 1, -1, 1 }, { 1, 1, 1 }, { -1, 1, 1 } }
    assert.is_nil(cull.camera { height = 9, margin = 0.5 }:portal(door))
    assert.is_true(cull.camera { height = 9, margin = 2 }:portal(door):intersects(0, 0, -5))
  end)
end)
