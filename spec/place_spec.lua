local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local HALF = math.sqrt(0.5)
local plank = cull.box(-10, -0.5, -0.5, 10, 0.5, 0.5)
local turned = M.affine({ HALF, HALF, 0 }, { -HALF, HALF, 0 }, { 0, 0, 1 }, { 0, 0, -20 })

local function joined(...)
  local all = {}
  for _, list in ipairs { ... } do
    for _, number in ipairs(list) do
      all[#all + 1] = number
    end
  end
  return all
end

local function changed(matrix, position, value)
  local copy = joined(matrix)
  copy[position] = value
  return copy
end

for _, kind in ipairs(scenes.KINDS) do
  describe("a placed item in a " .. kind, function()
    local index
    before_each(function()
      index = cull[kind]()
      index:place(1, plank, turned)
    end)

    it("is not hit in the air beside it, even when flattened", function()
      for _, matrix in ipairs { turned, changed(turned, 11, 0), changed(changed(turned, 5, 0), 6, 0) } do
        index:place(1, plank, matrix)
        for y, count in pairs { [5] = 1, [-5] = 0 } do
          local camera = cull.camera { height = 1, position = { 5, y, 0 } }
          for _, volume in ipairs {
            camera, cull.sphere(5, y, -20, 1), cull.box(4, y - 1, -21, 6, y + 1, -19), { 5, y, -20 },
            cull.cone(5, y, 0, 0, 0, -1, 0.05), cull.plane(5, y, 0, 1, y / 5, 0),
          } do
            assert.equal(count, #index:query(volume), tostring(volume))
            assert.equal(count, #index:query(volume, nil, { strategy = cull.strategy { "exact" } }))
          end
          assert.equal(count, #index:raycast_all(5, y, 0, 0, 0, -1))
          assert.equal(count == 1 and 1 or nil, (index:pick(camera, 0.5, 0.5)))
        end
      end
    end)

    it("is an obb that moves, until it is updated", function()
      index:move(1, 1, 2, 3)
      check.near({ 1 + 9.5 * HALF, 2 + 10.5 * HALF, 3.5 }, index:shape(1):corners()[8], 1e-5)
      index:update(1, plank)
      assert.equal(tostring(plank), tostring(index:shape(1)))
    end)

    it("from a sphere is the sphere around its image", function()
      local stretched = M.affine({ 2, 0, 0 }, { 0, -3, 0 }, { 0, 0, 1 }, { 5, 0, 0 })
      index:place(1, cull.sphere(1, 0, 0, 2), stretched, "cpml", 4)
      index:place_all(cull.sphere(1, 0, 0, 2), check.packed(stretched), { first = 2, layers = 4 })
      for item = 1, 2 do
        check.near({ 6, 4, 7, 0, 0 }, { index:shape(item):radius(), index:layers(item), index:shape(item):center() })
      end
    end)

    it("refuses bad matrices, singly and in bulk, and changes nothing", function()
      local before = tostring(index:shape(1))
      for _, case in ipairs {
        { changed(turned, 2, 0 / 0), "NaN" }, { changed(turned, 16, 0 / 0), "NaN" },
        { changed(turned, 12, -1), "affine" }, { changed(turned, 1, 1e35), "too large" },
        { M.transpose(turned), "layout" },
      } do
        for item = 1, 2 do
          check.raises(function() index:place(item, plank, case[1]) end, case[2])
        end
        for _, form in ipairs { joined, check.packed } do
          local data = form(joined(M.scaling(1), case[1]))
          check.raises(function() index:place_all(plank, data) end, case[2], "item 2")
        end
      end
      check.raises(function() index:place(1, cull.box(0, 0, 0, 1, 1, math.huge), turned) end, "finite")
      assert.same({ 1, before }, { #index, tostring(index:shape(1)) })
      check.sound(index)
    end)

    it("makes no garbage, and stays within 140 bytes", function()
      local matrices, out, camera = {}, {}, scenes.camera_f()
      for item = 1, 4000 do
        matrices[item] = check.packed(changed(turned, 13, item))
      end
      local data, options = table.concat(matrices), { layout = "gl" }
      check.no_garbage(function()
        index:place_all(plank, data, options)
        index:place(1, plank, turned)
        index:query(camera, out)
      end)
      assert.is_true(index:memory() < 140 * #index)
    end)
  end)
end

describe("packed matrices", function()
  local point, off_center = cull.box(0, 0, 0, 0, 0, 0), cull.box(1, 2, 3, 4, 6, 8)

  it("are refused for any one bad number, whatever the box, origin and layout", function()
    for _, box in ipairs { plank, point, off_center } do
      for _, origin in ipairs { { 0, 0, 0 }, { 500, 0, -70 } } do
        for layout, arrange in pairs { gl = joined, row = M.transpose } do
          local index = cull.octree { origin = origin }
          for position = 1, 16 do
            for _, value in ipairs { 0 / 0, math.huge, position % 4 == 0 and -0.5 or nil } do
              local data = check.packed(arrange(changed(turned, position, value)))
              check.raises(function() index:place_all(box, data, { layout = layout }) end, "item 1")
            end
          end
          assert.equal(0, #index)
        end
      end
    end
  end)

  it("give each item of a long run the box that place gives it, among far-flung ids too", function()
    local matrices = {}
    for i = 1, 300 do
      matrices[i] = M.affine({ i, 1, 0 }, { -1, 2, i % 7 }, { 0, i % 5, -3 }, { i, -i, 4 })
    end
    local data = check.packed(joined((table.unpack or unpack)(matrices)))
    for _, box in ipairs { plank, off_center } do
      for _, case in ipairs { { first = 100 }, { first = 100, stray = 2e9 }, { first = 1e9 } } do
        local bulk, single = cull.octree(), cull.octree()
        bulk:place(case.stray or 1, plank, turned)
        bulk:place_all(box, data, case.first)
        for i, matrix in ipairs(matrices) do
          single:place(i, box, matrix)
          local corners = bulk:shape(case.first + i - 1):corners()
          for corner, expected in ipairs(single:shape(i):corners()) do
            check.near(expected, corners[corner], 1e-3)
          end
        end
      end
    end
  end)
end)

describe("bulk options", function()
  local records = check.packed { 9, 1, 2, 3, 0.5, 9, 4, 5, 6, 0.25 }

  it("read straight from instance records", function()
    local index = cull.list()
    index:set_spheres(records, { first = 7, stride = 20, offset = 4, layers = 2 })
    index:set_positions(records, { first = 7, count = 1, offset = 24 })
    assert.same({ 2, 2, 0.5, 4, 5, 6 }, { #index, index:layers(8), index:shape(7):radius(), index:shape(7):center() })
  end)

  it("that do not fit the data are refused", function()
    local index = cull.list()
    for _, case in ipairs {
      { { stride = 12 }, "stride must be" }, { { stride = 28 }, "do not fit" }, { { offset = 44 }, "do not fit" },
      { { stride = 20, offset = 8 }, "do not fit" }, { { stride = 20, count = 3 }, "holds only 2" },
      { { offset = -4 }, "offset must be" }, { { layout = "row" }, "unknown option" },
    } do
      check.raises(function() index:set_spheres(records, case[1]) end, case[2])
    end
    check.raises(function() index:set_spheres({ 1, 2, 3, 4 }, { stride = 16 }) end, "count bytes")
    check.raises(function() index:set_positions({}, { layers = 1 }) end, "unknown option")
    check.raises(function() index:set_spheres({ 1, 2, 3, 4, 1, 2, 3, 4 }, 1, 1) end, "count = ")
    assert.equal(0, #index)
  end)
end)

describe("grown", function()
  it("adds the distance on every side", function()
    assert.equal(3, cull.sphere(0, 0, 0, 1):grown(2):radius())
    assert.same({ 24, 5, 5 }, { plank:grown(2):size() })
    check.near(cull.obb(plank:grown(2), turned):corners()[1], cull.obb(plank, turned):grown(2):corners()[1])
    assert.is_true(cull.obb(plank, M.scaling(0)):grown(2):contains(cull.sphere(0, 0, 0, 1.99)))
    check.raises(function() plank:grown(-1) end, "not negative")
    check.raises(function() cull.obb(plank, turned):grown(math.huge) end, "out of range")
  end)
end)
