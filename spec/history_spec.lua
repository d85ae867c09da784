local cull = require "cull"
local check = require "spec.support.check"
local core = require "cull.core"
local histories = require "spec.support.histories"
local scenes = require "spec.support.scenes"

local function work(index, volumes)
  local options, total, buffer = { stats = {} }, 0, cull.buffer()
  for _, volume in ipairs(volumes) do
    index:query(volume, buffer, options)
    total = total + options.stats.nodes + options.stats.items
  end
  return total
end

local function longest_leaf(index)
  local longest, last_count, last_depth = 0, 0, -1
  index:walk(function(_, depth, count)
    longest = depth <= last_depth and math.max(longest, last_count) or longest
    last_count, last_depth = count, depth
    return "descend"
  end)
  return math.max(longest, last_count)
end

describe("an index does about as much work as a fresh one after:", function()
  for _, history in ipairs(histories.all) do
    it(history.name, function()
      local run = histories.play(history, 12000, function(method, ...) method(...) end)
      check.sound(run.index)
      assert.is_true(run.index:memory() < 80 * #run.index)
      assert.is_true(work(run.index, run.spots) < (history.against_cubes and 10 or 1.6) * work(run.fresh, run.spots))
      if not history.against_cubes then
        assert.is_true(work(run.index, run.views) < 1.4 * work(run.fresh, run.views))
        assert.same(check.sorted(run.fresh:query(run.views[1])), check.sorted(run.index:query(run.views[1])))
      end
    end)
  end
end)

describe("a pool on one spot", function()
  it("makes no leaf so long that a call could stall on it", function()
    for _, kind in ipairs { "quadtree", "octree" } do
      local index = cull[kind]()
      for item = 1, 6000 do
        index:add(item, cull.sphere(3, -9999, 3, item % 2))
      end
      assert.is_true(longest_leaf(index) <= 256)
      assert.equal(6000, #index:query({ 3, -9999, 3 }))
    end
  end)
end)

describe("a steady loop that refills an index", function()
  it("brings on no full collection", function()
    local data, index, weak = check.packed(scenes.grid(100, 2)), cull.quadtree(), setmetatable({}, { __mode = "v" })
    local function frame()
      index:clear()
      cull.buffer()
      repeat
        index:set_boxes(data, #index + 1)
      until index:memory() > 8e6 + 2048 * collectgarbage("count")
      cull.buffer()
    end
    collectgarbage() -- or the garbage of earlier specs would set the index's size
    frame()
    frame()
    collectgarbage()
    weak[1] = {}
    frame()
    frame()
    assert.truthy(weak[1])
    assert.is_true(core.native_bytes() > 8e6)
  end)
end)

describe("the boxes that a walk is given", function()
  local function root_box(index)
    local root
    index:walk(function(box)
      root = box:clone()
      return "skip"
    end)
    return root
  end

  it("are in world space, whatever the origin", function()
    for _, kind in ipairs { "list", "quadtree", "octree" } do
      local index = cull[kind] { origin = { 5000, -300, 70 } }
      index:add(1, cull.box(5010, -290, 80, 5012, -288, 82))
      check.near({ 5011, -289, 81 }, { root_box(index):center() }, 0.01)
    end
  end)

  it("let go of where a crowd has been", function()
    local index = cull.list()
    for item = 1, 100 do
      index:add(item, cull.sphere(item / 10, 0, 0, 1))
    end
    for step = 1, 2000 do
      for item = 1, 100 do
        index:move(item, item / 10 + step / 4, 0, 0)
      end
    end
    assert.is_true(root_box(index):size() < 50)
  end)

  it("close in on a crowd that gathers", function()
    local index = cull.list()
    for item = 1, 100 do
      index:add(item, cull.sphere(item * 10 - 500, 0, 0, 1))
    end
    for step = 1, 100 do
      for item = 1, 100 do
        index:move(item, (item * 10 - 500) * 0.95 ^ step, 0, 0)
      end
    end
    assert.is_true(root_box(index):size() < 50)
  end)
end)
