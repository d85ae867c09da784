local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local SCALES = { 1e-6, 1e-3, 1, 1e3, 1e6, 1e9, 1e12 }

-- A long run is first tested by its centres alone, with one allowance for the rounding of them all.
describe("a long list", function()
  for seed, scale in ipairs(SCALES) do
    it(("keeps the specks that lie within rounding of a plane, at scale %g"):format(scale), function()
      local random = scenes.random(seed)
      local center = random:vector(100 * scale)
      local view, list, tree, shapes = scenes.camera_view(random, scale, center), cull.list(), cull.octree(), {}
      for item = 1, 6000 do
        local place = M.add(center, random:vector(3 * scale))
        if item % 60 == 0 then
          local depth = random:number(view.lens.near, view.lens.far)
          local on_side = scenes.point_in(view, random:integer(0, 1), random:number(), depth)
          place = M.add(on_side, random:vector(1e-5 * scale))
        end
        shapes[item] = cull.sphere(place, 1e-6 * scale)
        list:add(item, shapes[item])
        tree:add(item, shapes[item])
      end
      local found, specks = check.set_of(list:query(view.volume)), 0
      for item = 60, #shapes, 60 do
        if view.volume:intersects(shapes[item]) then
          assert.is_true(found[item])
          specks = specks + 1
        end
      end
      assert.is_true(specks > 20)
      assert.same(check.sorted(tree:query(view.volume)), check.sorted(list:query(view.volume)))
    end)
  end
end)
