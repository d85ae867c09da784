-- The small queries and rays of game logic, from Lua, against Bullet's and a vector loop from C++.

local cull = require "cull"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local peers = require "peers"
local scenes = require "bench.scenes"
local world = require "examples.support.world"

local COUNT = 2000

-- Each has a record about a centre, and a loop that asks about all the records and counts what is found.
local KINDS = {
  {
    name = "sphere", peer = peers.bullet_spheres, loop = peers.brute_force_spheres,
    record = function(_, size, x, y, z) return { x, y, z, 4 * size } end,
    ask = function(index, n, out)
      local total, sphere = 0, cull.sphere(0, 0, 0, 0)
      for at = 0, #n - 4, 4 do
        local _, count = index:query(sphere:set(n[at + 1], n[at + 2], n[at + 3], n[at + 4]), out)
        total = total + count
      end
      return total
    end,
  },
  {
    name = "box", peer = peers.bullet_boxes, loop = peers.brute_force_boxes,
    record = function(_, size, x, y, z)
      return { x - 4 * size, y - 4 * size, z - 4 * size, x + 4 * size, y + 4 * size, z + 4 * size }
    end,
    ask = function(index, n, out)
      local total, box = 0, cull.box(0, 0, 0, 0, 0, 0)
      for at = 0, #n - 6, 6 do
        local _, count = index:query(box:set(n[at + 1], n[at + 2], n[at + 3], n[at + 4], n[at + 5], n[at + 6]), out)
        total = total + count
      end
      return total
    end,
  },
  {
    name = "ray", peer = peers.bullet_rays,
    record = function(random, size, x, y, z)
      local angle, slope = random:number(0, 7), random:number(-0.05, 0.05)
      local dx, dy, dz = math.cos(angle) * math.cos(slope), math.sin(slope), math.sin(angle) * math.cos(slope)
      return { x + 3 * size * dx, y, z + 3 * size * dz, dx, dy, dz, 40 * size }
    end,
    ask = function(index, n)
      local total = 0
      for at = 0, #n - 7, 7 do
        local hit = index:raycast(n[at + 1], n[at + 2], n[at + 3], n[at + 4], n[at + 5], n[at + 6], n[at + 7])
        total = total + (hit and 1 or 0)
      end
      return total
    end,
  },
}

local function small(each_scene)
  local row = measure.table("Small queries into a buffer, and rays", {
    "scene", "items", "query", "found", "cull", "Bullet", "Bullet tuned", "vector loop", "vs Bullet", "vs tuned",
    "vs loop",
  })
  each_scene({ 1e5 }, function(scene)
    local index, trees, size = scenes.index(scene), scenes.bullet_trees(scene), world.typical_size(scene.boxes)
    for _, kind in ipairs(KINDS) do
      local random, numbers, buffer = new_random(4), {}, cull.buffer()
      for _ = 1, COUNT do
        local record = kind.record(random, size, world.center_of(scene.boxes, random:integer(1, scene.count)))
        for _, number in ipairs(record) do
          numbers[#numbers + 1] = number
        end
      end
      local packed, found = scenes.pack(numbers), kind.ask(index, numbers, buffer)
      assert(math.abs(select(2, kind.peer(trees[1], packed)) - found) <= 0.01 * found + 2, "a peer disagrees")
      local function bullet(tree)
        return function() return measure.median(function() return (kind.peer(tree, packed)) end) end
      end
      local loop = kind.loop and function() return measure.median(function() return (kind.loop(packed)) end) end
      assert(not loop or math.abs(select(2, kind.loop(packed)) - found) <= 0.01 * found + 2, "the loop disagrees")
      local ours, plain, copied, both, looped = measure.in_turns(function()
        return measure.median(function() return measure.once(kind.ask, index, numbers, buffer) / COUNT end)
      end, bullet(trees[1]), bullet(trees[2]), bullet(trees[4]), loop)
      local best = math.min(plain, copied, both)
      row(scene.name, scene.count, kind.name, ("%.1f"):format(found / COUNT), measure.time(ours), measure.time(plain),
        measure.time(best), looped and measure.time(looped) or "-", measure.ratio(plain / ours),
        measure.ratio(best / ours), looped and measure.ratio(looped / ours) or "-")
    end
  end)
end

return { small = small }
