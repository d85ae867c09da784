local cull = require "cull"
local check = require "spec.support.check"
local scenes = require "spec.support.scenes"

for _, kind in ipairs(scenes.KINDS) do
  describe("a " .. kind, function()
    local camera, index = scenes.camera_f(), nil
    before_each(function()
      index = cull[kind]()
    end)

    it("gives the shape of an item that reaches past the largest coordinate, cut off there", function()
      index:add("moved", cull.box(-1e60, 0, -math.huge, 1e60, 2, 0))
      index:move("moved", 1e60, 1, 0)
      assert.same({ 0, 0, -math.huge }, { index:shape("moved"):min() })
      assert.same({ 1e60, 2, 0 }, { index:shape("moved"):max() })
      index:add(1, cull.box(-1e60, 0, 0, 1e60, 0, 0))
      index:set_positions { -1e60, 0, 0 }
      assert.same({ -1e60, 0, 0 }, { index:shape(1):min() })
    end)

    it("holds any value that can be a table key", function()
      local items = { {}, "name", 7, 0, -3, 2.5, 2 ^ 31, true, false, print, camera, math.huge }
      for i = 1, #items do
        index:add(items[i], cull.sphere(0, 0, -5 - i, 1))
        assert.is_true(index:has(items[i]))
      end
      assert.equal(kind, index:type())
      assert.equal(("cull.%s(12 items)"):format(kind), tostring(index))
      assert.same(check.set_of(items), check.set_of(index:query(camera)))
      assert.same(check.set_of(items), check.set_of(index:items()))
      assert.is_true(index:has(7.0))
      assert.is_false(index:has("7"))
      check.raises(function() index:add(nil, 0, 0, 0) end, "item must be")
      check.raises(function() index:add(0 / 0, 0, 0, 0) end, "item must be", "NaN")
    end)

    it("copies shapes, and keeps an obb or a cone as its box", function()
      local sphere, cone = cull.sphere(1, 2, 3, 4), cull.cone(0, 0, 0, 0, 0, 1, math.pi, 2)
      index:add("sphere", sphere, 6)
      index:add("cone", cone)
      index:add("point", { 1, 2, 3 })
      sphere:set(0, 0, 0, 0)
      assert.equal(tostring(cull.sphere(1, 2, 3, 4)), tostring(index:shape("sphere")))
      assert.equal(tostring(cone:bounding_box()), tostring(index:shape("cone")))
      assert.equal("cull.box({1, 2, 3}, {1, 2, 3})", tostring(index:shape("point")))
      assert.same({ 6, 1 }, { index:layers("sphere"), index:layers("cone") })
      assert.is_nil(index:shape("absent"))
      assert.is_nil(index:layers("absent"))
    end)

    it("updates, moves and clears", function()
      index:add("it", cull.box(0, 0, 0, 2, 4, 6), 8)
      index:move("it", 10, 10, 10)
      assert.equal("cull.box({9, 8, 7}, {11, 12, 13})", tostring(index:shape("it")))
      index:move("it", 1e40, 0, 0)
      index:move("it", { 0, 0, 0 })
      assert.same({ 1, 2, 3 }, { index:shape("it"):max() })
      index:update("it", cull.sphere(0, 0, -9, 1))
      assert.same({ "sphere", 8 }, { index:shape("it"):type(), index:layers("it") })
      check.raises(function() index:add("it", 0, 0, 0) end, kind .. ":add", '"it"', "already")
      check.raises(function() index:update("other", 0, 0, 0) end, kind .. ":update", "not in the index")
      check.raises(function() index:move(5, 0, 0, 0) end, kind .. ":move", "not in the index")
      check.raises(function() index:move("it", 0, 0 / 0, 0) end, "position", "NaN")
      check.raises(function() index:update("it", { 0, 0, 0 }, 0.5) end, "layers")
      assert.same({ "it" }, (index:query(camera)))
      index:clear()
      assert.same({ 0, false, cull[kind]():memory() }, { #index, index:has("it"), index:memory() })
    end)

    it("sets runs of integer items from tables and strings", function()
      for _, form in ipairs { check.list_of, check.packed } do
        index:clear()
        index:add(11, { 0, 0, 0 }, 4)
        index:set_boxes(form { 0, 0, 0, 2, 2, 2, 4, 4, 4, 8, 8, 8 }, 10)
        index:set_spheres(form { 1, 2, 3, 4 })
        index:set_positions(form { 0, 0, -9, 0, 0, 9 }, 10)
        index:set_boxes(form {})
        assert.same({ 1, 10, 11 }, check.sorted(index:items()))
        assert.equal("cull.box({-2, -2, 7}, {2, 2, 11})", tostring(index:shape(11)))
        assert.same({ 4, 4 }, { index:layers(11), index:shape(1):radius() })
      end
    end)

    it("refuses bad data and changes nothing", function()
      index:set_spheres { 0, 0, -9, 1 }
      check.raises(function() index:set_boxes { 0, 0, 0, 1, 1, 1, 0, 2, 0, 1, 1, 1 } end, "item 2", "min above max")
      check.raises(function() index:set_spheres { 0, 0, 0, 1, 0, 0, 0, -1 } end, "item 2", "negative radius")
      check.raises(function() index:set_spheres { 0, 0, 0, 1, 0, "0", 0, 1 } end, "data[6]", '"0"')
      check.raises(function() index:set_spheres(check.packed { 0, 0, 0, 1, 0, 0 / 0, 0, 1 }) end, "item 2", "NaN")
      check.raises(function() index:set_positions(check.packed { 0, math.huge, 0 }) end, "item 1", "out of range")
      check.raises(function() index:set_positions { 5, 5, 5, 6, 6, 6 } end, "item 2 is not in the index")
      check.raises(function() index:set_boxes { 1, 2, 3, 4, 5 } end, "6 numbers for each item")
      check.raises(function() index:set_boxes("short") end, "24 bytes")
      check.raises(function() index:set_boxes(io.stdout) end, "data must be")
      check.raises(function() index:set_spheres({ 0, 0, 0, 1 }, 0) end, "first must be")
      check.raises(function() index:set_spheres({ 0, 0, 0, 1, 0, 0, 0, 1 }, 2 ^ 31 - 1) end, "limit")
      assert.same({ 1, 0, 0, -9 }, { #index, index:shape(1):center() })
    end)

    it("refuses options that are not its own", function()
      check.raises(function() cull[kind] { size = 100 } end, 'unknown option "size"', "origin")
      check.raises(function() cull[kind] { capacity = 0 } end, "capacity")
      check.raises(function() cull[kind] { axes = "zx" } end, "axes")
    end)

    it("keeps items alive until they are removed", function()
      local weak = setmetatable({ {}, {} }, { __mode = "v" })
      index:add(weak[1], 0, 0, 0)
      index:add(weak[2], 0, 0, 0)
      index:remove(weak[2])
      collectgarbage()
      assert.same({ {} }, weak)
    end)
  end)
end

describe("a tree", function()
  local function tested(index, volume)
    local stats = {}
    local _, count = index:query(volume or scenes.camera_f(), nil, { stats = stats })
    return stats.items + stats.nodes, count
  end

  local function shape_of(index)
    local nodes, deepest = 0, 0
    index:walk(function(_, depth)
      nodes, deepest = nodes + 1, math.max(deepest, depth)
      return "descend"
    end)
    return nodes, deepest
  end

  local function add_each(index, data)
    for item = 1, #data / 6 do
      index:add(item, cull.box(check.unpack(data, 6 * item - 5, 6 * item)))
    end
    return index
  end

  for _, kind in ipairs { "quadtree", "octree" } do
    it(kind .. " splits over capacity and merges as items leave", function()
      local index = add_each(cull[kind] { capacity = 16 }, scenes.grid(4, 5))
      assert.equal(1, (shape_of(index)))
      index:add(17, 50, 0, 50)
      assert.is_true(shape_of(index) > 1)
      index:set_boxes(scenes.grid(60, 5))
      assert.is_true(shape_of(index) > 3600 / 16)
      for item = 9, 3600 do
        index:remove(item)
      end
      assert.equal(1, (shape_of(index)))
    end)

    it(kind .. " keeps to max_depth as it grows", function()
      for limit = 0, 3 do
        local index = add_each(cull[kind] { capacity = 2, max_depth = limit }, scenes.grid(50, 5))
        assert.equal(limit, select(2, shape_of(index)))
        check.sound(index)
      end
    end)

    it(kind .. " is as good filled one by one as in bulk", function()
      local data, bulk = scenes.grid(200, 3), cull[kind]()
      bulk:set_boxes(data)
      assert.is_true(tested(bulk) < 40000 / 8)
      assert.is_true(tested(add_each(cull[kind](), data)) <= 1.2 * tested(bulk))
    end)

    it(kind .. " tightens its bounds as items draw together", function()
      local index = cull[kind]()
      local function width()
        local size
        index:walk(function(box)
          size = box:size()
          return "skip"
        end)
        return size
      end
      for item = 1, 100 do
        index:add(item, cull.sphere(item, 0, 0, 50))
      end
      assert.near(199, width(), 0.1)
      for _ = 1, 2 do
        for item = 1, 100 do
          index:update(item, cull.sphere(50, 0, 0, 1))
        end
      end
      assert.near(2, width(), 0.1)
    end)

    it(kind .. " is not slowed by very large items among small ones", function()
      local index, random = cull[kind] { capacity = 32 }, scenes.random(1)
      index:set_boxes(scenes.grid(200, 10))
      local before = tested(index)
      for item = 40001, 40400 do
        index:add(item, cull.sphere(random:number(-1000, 1000), 0, random:number(-1000, 1000),
          random:number(100, 2000)))
      end
      -- Each large item costs its own test, and next to nothing on top.
      assert.is_true(tested(index) <= before + 1.1 * 400)
    end)
  end

  it("quadtree finds its axes, even when the first rows mislead", function()
    local picked, told = cull.quadtree { capacity = 16 }, cull.quadtree { capacity = 16, axes = "xy" }
    for item = 0, 39999 do
      local point = { item % 400, math.floor(item / 400), item % 3 }
      picked:add(item + 1, point)
      told:add(item + 1, point)
      if item % 500 == 0 then
        check.sound(picked)
      end
    end
    local window = cull.box(200.5, 2.5, -9, 210.5, 9.5, 9)
    assert.equal(70, select(2, tested(picked, window)))
    assert.is_true(tested(picked, window) <= 1.2 * tested(told, window))
  end)
end)
