local cull = require "cull"
local scenes = require "spec.support.scenes"

-- Whatever has met an item lets go of it once it is removed.

local BOX, VIEW = cull.box(-1, -1, -1, 1, 1, 0), cull.camera { position = { 0, 0, 9 } }
local WALL = cull.occluder(BOX)

local function add_box(index, item)
  index:add(item, BOX)
  index:move(item, 1, 0, 0)
end

local function query(container)
  container:query(VIEW)
end

-- Each has `new()`, `add(holder, item)`, and `watch()`, which gives a function that uses the holder once a frame.
local holders = {
  {
    name = "a 2D world", new = cull.world2d, watch = function() return query end,
    add = function(world, item)
      world:add(item, 0, 0, 1, 1)
      world:update(item, 1, 0)
    end,
  },
  {
    name = "an occlusion", new = function() return cull.occlusion { width = 8, height = 8 } end,
    add = function(walls, key) walls:place(key, WALL) end,
    watch = function() return function(walls) walls:depths(VIEW) end end,
  },
  {
    -- The first update after a removal lists the item as having left.
    name = "a tracker", new = cull.octree, add = add_box, frames_to_forget = 2,
    watch = function()
      local tracker = cull.tracker()
      return function(index) tracker:update(index, VIEW) end
    end,
  },
  {
    name = "a lods object", new = cull.octree, add = add_box,
    watch = function()
      local lods = cull.lods { distances = { 5, 50 }, hysteresis = 0.1 }
      return function(index) index:query_lods(VIEW, lods) end
    end,
  },
}
for _, kind in ipairs(scenes.KINDS) do
  holders[#holders + 1] = { name = "a " .. kind, new = cull[kind], add = add_box, watch = function() return query end }
end

local function count_after_collecting(weak)
  collectgarbage()
  collectgarbage()
  local count = 0
  for _ in pairs(weak) do
    count = count + 1
  end
  return count
end

for _, case in ipairs(holders) do
  describe(case.name, function()
    it("keeps its items alive, and none that were removed, replaced or cleared", function()
      local holder, frame, items = case.new(), case.watch(), setmetatable({}, { __mode = "v" })
      local function add(first, last)
        for number = first, last do
          local item = {}
          items[number] = item
          case.add(holder, item)
        end
      end
      local function remove(first, last)
        for number = first, last do
          holder:remove(items[number])
        end
      end
      local function alive()
        for _ = 1, case.frames_to_forget or 0 do
          frame(holder)
        end
        return count_after_collecting(items)
      end

      add(1, 300)
      frame(holder)
      remove(1, 100)
      assert.equal(200, alive(), "after some were removed")
      frame(holder)
      remove(101, 200)
      add(301, 350)
      assert.equal(150, alive(), "after others took their handles")
      frame(holder)
      holder:clear()
      assert.equal(0, alive(), "after clear")
    end)
  end)
end
