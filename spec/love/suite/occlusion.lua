local assert = require "luassert"
local cull = require "cull"
local helpers = require "cull.love"
local M = require "spec.support.math3d"
local pictures = require "pictures"
local scenes = require "spec.support.scenes"
local town = require "examples.support.town"

local CUBE = cull.box(-1, -1, -1, 1, 1, 1)

return function(it)
  local level, random, index, models = town.generate(5), scenes.random(1), cull.quadtree(), {}
  for number in ipairs(level.names) do
    local box = cull.box(unpack(level.boxes, 6 * number - 5, 6 * number))
    local w, h, d = box:size()
    models[number] = {
      number = number, matrix = M.affine({ w / 2, 0, 0 }, { 0, h / 2, 0 }, { 0, 0, d / 2 }, { box:center() }),
    }
    index:add(models[number], box)
  end
  local gate, solid = { number = #models + 1 }, cull.occluder(CUBE)
  models[gate.number] = gate

  for _, size in ipairs { { 320, 180 }, { 45, 26 } } do
    it(("a frame with occlusion at %d by %d equals one without"):format(size[1], size[2]), function()
      local walls, kept, in_view, spoiled = cull.occlusion { width = size[1], height = size[2] }, 0, 0, 0
      walls:place("houses", cull.occluder { vertices = level.vertices, indices = level.indices })
      for round = 1, 24 do
        local street = random:integer(1, 4) * town.BLOCK
        local eye = { street + random:number(-5, 5), random:magnitude(1, 30), random:number(0, 240) }
        local ahead = M.unit { random:number(-1, 1), random:number(-0.3, 0.1), random:number(-1, 1) }
        local camera = cull.camera { height = round % 4 == 0 and 30 or nil, aspect = 1.6, near = 1, far = 400 }
        camera:look_at(eye, M.add(eye, ahead))
        gate.matrix = M.affine(random:vector(5), random:vector(5), random:vector(1), M.step(eye, ahead, 12))
        index:place(gate, CUBE, gate.matrix)
        walls:place(gate, solid, gate.matrix)
        local function frame(view, options)
          local visible = index:query(view, nil, options)
          return pictures.bytes(function() pictures.models(camera, visible) end), #visible
        end
        local whole, count = frame(camera)
        local occluded, left = frame(camera, { occlusion = walls })
        assert(occluded == whole, "pixels differ for " .. tostring(camera))
        kept, in_view = kept + left, in_view + count
        -- The control: an occluder that is not drawn must show.
        walls:place(gate, solid, M.scaling(5, M.step(eye, ahead, 12)))
        spoiled = spoiled + (frame(camera, { occlusion = walls }) ~= whole and 1 or 0)
      end
      assert.is_true(kept < in_view / 2)
      assert.is_true(spoiled >= 10)
    end)
  end

  it("the depth buffer is drawn the right way up, with near as light", function()
    local walls = cull.occlusion { width = 40, height = 20 }
    walls:place(1, cull.occluder(cull.box(-50, 0, -11, 0, 50, -10)))
    walls:place(2, cull.occluder(cull.box(0, 0, -31, 50, 50, -30)))
    local pixels = pictures.pixels(function() helpers.draw_occlusion(walls, scenes.camera_f(), 100, 50, 2) end)
    local near, far, open = pixels:getPixel(110, 55), pixels:getPixel(170, 55), pixels:getPixel(110, 85)
    assert.is_true(near > far)
    assert.is_true(far > open)
    assert.equal(0, open)
  end)
end
