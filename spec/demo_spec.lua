-- The parts of the demo on a user's level.

local bitmap = require "examples.support.bitmap"
local check = require "spec.support.check"
local cull = require "cull"
local floors = require "examples.support.floors"
local formats = require "examples.support.formats"
local level = require "examples.support.level"
local sight = require "examples.support.sight"
local verdict = require "examples.support.verdict"

local FACES = { { 1, 5, 7, 3 }, { 2, 4, 8, 6 }, { 1, 2, 6, 5 }, { 3, 7, 8, 4 }, { 1, 3, 4, 2 }, { 5, 6, 8, 7 } }

local function mesh_of(solids, scale)
  local vertices, indices = {}, {}
  for i, solid in ipairs(solids) do
    for _, corner in ipairs(cull.box(check.unpack(solid)):corners()) do
      for axis = 1, 3 do
        vertices[#vertices + 1] = corner[axis] * scale
      end
    end
    for _, face in ipairs(FACES) do
      for _, corner in ipairs { 1, 2, 3, 1, 3, 4 } do
        indices[#indices + 1] = 8 * (i - 1) + face[corner]
      end
    end
  end
  return { vertices = vertices, indices = indices, boxes = {} }
end

describe("the demo", function()
  it("stands inside a room, and not on its roof or in its pillar, whatever the units", function()
    local room = {
      { -1, -1, -1, 21, 0, 21 }, { -1, 3, -1, 21, 4, 21 }, { -1, 0, -1, 0, 3, 21 }, { 20, 0, -1, 21, 3, 21 },
      { 0, 0, -1, 20, 3, 0 }, { 0, 0, 20, 20, 3, 21 }, { 5, 0, 5, 15, 3, 15 },
    }
    for _, scale in ipairs { 1, 64 } do
      local survey = floors.survey(mesh_of(room, scale))
      local poses, props = floors.poses(survey, 30), floors.props(survey, 100, 30)
      assert.same({ 30, 600 }, { #poses, #props })
      for _, pose in ipairs(poses) do
        local from_middle = math.max(math.abs(pose[1] / scale - 10), math.abs(pose[3] / scale - 10))
        assert.is_true(from_middle > 5 and from_middle < 10 and pose[2] > 0.8 * scale and pose[2] < 2 * scale)
      end
      for at = 2, #props, 6 do
        assert.near(0, props[at], 1e-6)
      end
    end
  end)

  it("looks from outside at a level that has no floor", function()
    local scene = level.prepare { vertices = { 0, 0, 0, 9, 0, 0, 0, 9, 0 }, indices = { 1, 2, 3 }, boxes = {} }
    assert.same({ 0, 30 }, { #scene.survey.spots, #scene.cameras })
  end)

  it("tells what is hidden from what is removed", function()
    local mesh, index, walls = mesh_of({ { -5, -5, -11, 5, 5, -10 } }, 1), cull.list(), cull.occlusion()
    walls:place(1, cull.occluder(cull.box(-5, -5, -11, 0, 5, -10)))
    index:set_boxes { -3, 0, -21, -2, 1, -20, 2, 0, -21, 3, 1, -20, 9, 0, -21, 10.1, 1, -20, 0, 0, 5, 1, 1, 6 }
    assert.same({ inside = 3, hidden = 2, removed = 1, lost = 0, fates = { "removed", "kept", "seen" } },
      sight.tally(index, walls, sight.solid(mesh), cull.camera {}))
  end)

  it("says whether occlusion will pay", function()
    assert.matches("will pay", verdict(1000, 900, 880, 4e-4))
    assert.matches("break even", verdict(1000, 900, 880, 4e-3))
    assert.matches("will not pay", verdict(1000, 900, 880, 4e-2))
    assert.matches("little of what is in view is hidden", verdict(0, 0, 0, 1e-5))
  end)

  it("names a format that it cannot read, by the file's name or its content", function()
    assert.matches("FBX.*Export.*%.obj", formats.complaint("Level.FBX"))
    assert.matches("binary glTF", check.with_file("glTF\2\0\0\0", formats.complaint))
    assert.is_nil(formats.complaint("level.obj"))
    assert.is_nil(check.with_file("0 0 0 1 1 1\n", formats.complaint))
  end)

  it("writes a bitmap from the bottom up, with padded rows", function()
    local file = bitmap.encode({ bitmap.pixel(1, 0, 0), bitmap.pixel(0, 0, 1) }, 1)
    assert.same({ "BM\62\0\0\0", "\255\0\0\0\0\0\255\0" }, { file:sub(1, 6), file:sub(55) })
  end)
end)
