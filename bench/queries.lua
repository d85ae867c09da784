-- Queries against Bullet, cglm, plain Lua and memcpy.

local cull = require "cull"
local lua_loop = require "examples.support.lua_loop"
local measure = require "bench.measure"
local peers = require "peers"
local scenes = require "bench.scenes"

local time, ratio, querying = measure.time, measure.ratio, measure.querying
local VIEWS = { { "wide", 0.2 }, { "narrow", 0.01 } }

local sections = {}

---A peer tests six planes in float32. So it may add boxes that are just off a corner, and may
---differ about one that is within rounding of a plane. Anything else stops the benchmark.
---@param index cull.Index
---@param camera cull.Camera
---@param theirs integer[]
local function cross_check(index, camera, theirs)
  local ours, unmatched, six_planes = index:query(camera), {}, cull.strategy { "box_pn" }
  local rounding = 1e-5 * camera:bounding_sphere():merge(cull.sphere(0, 0, 0, 0)):radius()
  local wider = camera:clone():set { margin = rounding }
  for _, item in ipairs(theirs) do
    unmatched[item] = true
  end
  for _, item in ipairs(ours) do
    assert(unmatched[item] or not camera:contains(index:shape(item)), "cull found a box that a peer did not")
    unmatched[item] = nil
  end
  for _, item in ipairs(theirs) do
    local box = unmatched[item] and index:shape(item)
    assert(not box or (not camera:intersects(box) and wider:intersects(box, six_planes)), "a peer disagrees")
  end
end

function sections.trees(each_scene)
  local row = measure.table("Tree query into a buffer", {
    "scene", "items", "view", "visible", "cull", "Bullet", "Bullet tuned", "memcpy", "vs Bullet", "vs tuned",
  })
  each_scene({ 1e4, 1e5, 1e6, 1e7 }, function(scene)
    local index, buffer = scenes.index(scene), cull.buffer()
    local trees = scenes.bullet_trees(scene)
    for _, view in ipairs(VIEWS) do
      local path = scenes.path(scene, index, view[2])
      peers.set_frames(path.planes)
      local function bullet(tree)
        return function()
          local seconds = measure.median(function() return peers.bullet_query(tree) end)
          cross_check(index, path.camera, peers.found())
          return seconds
        end
      end
      local ours, plain, copied, rebuilt, both = measure.in_turns(querying(index, path, buffer), bullet(trees[1]),
        bullet(trees[2]), bullet(trees[3]), bullet(trees[4]))
      local best = math.min(plain, copied, rebuilt, both)
      local limit = measure.median(function() return peers.copy(path.visible) end)
      row(scene.name, scene.count, view[1], path.visible, time(ours), time(plain), time(best), time(limit),
        ratio(plain / ours), ratio(best / ours))
    end
  end)
end

function sections.lists(each_scene)
  local row = measure.table("List query into a buffer, " .. cull.kernel() .. " kernel", {
    "scene", "items", "view", "list", "cglm loop", "vs cglm", "tree",
  })
  each_scene({ 1e5, 1e6 }, function(scene)
    local list, tree, buffer = scenes.index(scene, "list"), scenes.index(scene), cull.buffer()
    peers.set_boxes(scene.packed)
    for _, view in ipairs(VIEWS) do
      local path = scenes.path(scene, tree, view[2])
      peers.set_frames(path.planes)
      local ours, by_tree, theirs = measure.in_turns(querying(list, path, buffer), querying(tree, path, buffer),
        function() return measure.median(peers.cglm_query) end)
      cross_check(list, path.camera, peers.found())
      row(scene.name, scene.count, view[1], time(ours), time(theirs), ratio(theirs / ours), time(by_tree))
    end
  end)
end

function sections.tables(each_scene)
  local row = measure.table("Wide view into a Lua table", {
    "scene", "items", "Lua loop", "list", "tree", "list vs loop", "tree vs loop",
  })
  each_scene({ 100, 1e3, 1e5, 1e6 }, function(scene)
    local tree, planes, found = scenes.index(scene), {}, {}
    local path, count = scenes.path(scene, tree, 0.2), 0
    local function get_planes(camera) return camera:planes(planes) end
    local function cull_in_lua(camera) count = lua_loop(scene.boxes, get_planes(camera), found) end
    local by_list, by_tree, loop, overhead = measure.in_turns(
      querying(scenes.index(scene, "list"), path, {}), querying(tree, path, {}),
      function() return measure.frames(path, cull_in_lua, scene.count >= 1e6 and 4 or 1) end,
      function() return measure.frames(path, get_planes) end)
    -- The loop is not charged for getting its planes.
    loop = loop - overhead
    for i = #found, count + 1, -1 do
      found[i] = nil
    end
    cross_check(tree, path.camera, found)
    row(scene.name, scene.count, time(loop), time(by_list), time(by_tree), ratio(loop / by_list), ratio(loop / by_tree))
  end)
end

function sections.scaling(each_scene)
  local row = measure.table("2,000 visible, as the world grows", { "scene", "items", "visible", "query" })
  each_scene({ 1e4, 1e5, 1e6, 1e7 }, function(scene)
    local index = scenes.index(scene)
    local path = scenes.path(scene, index, math.min(0.2, 2000 / scene.count))
    row(scene.name, scene.count, path.visible, time(measure.in_turns(querying(index, path, cull.buffer()))))
  end)
end

function sections.stages(each_scene)
  local row = measure.table("A preset over a list", { "scene", "items", "preset", "cull", "cglm loop", "vs cglm" })
  each_scene({ 1e5 }, function(scene)
    local list, buffer = scenes.index(scene, "list"), cull.buffer()
    local path = scenes.path(scene, list, 0.2)
    peers.set_boxes(scene.packed)
    peers.set_frames(path.planes)
    for _, name in ipairs { "lighthouse_planes", "lighthouse_radar", "quilez_minimal" } do
      local options = { strategy = require("cull.lab").presets[name] }
      local ours, theirs = measure.in_turns(querying(list, path, buffer, options),
        function() return measure.median(peers.cglm_query) end)
      row(scene.name, scene.count, name, time(ours), time(theirs), ratio(theirs / ours))
    end
  end)
end

---The six-plane test as one would write it in Lua, on a box of named fields.
local function lua_intersects(planes, box)
  for i = 1, 6 do
    local plane = planes[i]
    local a, b, c = plane[1], plane[2], plane[3]
    if a * (a > 0 and box.x1 or box.x0) + b * (b > 0 and box.y1 or box.y0) + c * (c > 0 and box.z1 or box.z0)
      + plane[4] < 0 then
      return false
    end
  end
  return true
end

function sections.single(each_scene)
  local row = measure.table("One camera:intersects(box) in a loop", { "scene", "items", "cull", "Lua", "vs Lua" })
  each_scene({ 1e4 }, function(scene)
    local index, ours, theirs, boxes = scenes.index(scene), {}, {}, scene.boxes
    for item = 1, scene.count do
      local at = 6 * item
      ours[item] = index:shape(item)
      theirs[item] = {
        x0 = boxes[at - 5], y0 = boxes[at - 4], z0 = boxes[at - 3],
        x1 = boxes[at - 2], y1 = boxes[at - 1], z1 = boxes[at],
      }
    end
    local path, planes, counts = scenes.path(scene, index, 0.2), {}, {}
    local function with_cull(camera)
      local count = 0
      for i = 1, #ours do
        if camera:intersects(ours[i]) then
          count = count + 1
        end
      end
      counts[1] = count
    end
    local function with_lua(camera)
      local count = 0
      camera:planes(planes)
      for i = 1, #theirs do
        if lua_intersects(planes, theirs[i]) then
          count = count + 1
        end
      end
      counts[2] = count
    end
    local by_cull, by_lua = measure.in_turns(function() return measure.frames(path, with_cull) end,
      function() return measure.frames(path, with_lua) end)
    assert(counts[1] <= counts[2] + 2 and counts[1] >= 0.9 * counts[2], "the two tests disagree")
    row(scene.name, scene.count, time(by_cull / scene.count), time(by_lua / scene.count), ratio(by_lua / by_cull))
  end)
end

return sections
