-- Building and moving against Bullet; what they do to a tree; and the slowest single calls.

local cull = require "cull"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local peers = require "peers"
local scenes = require "bench.scenes"
local world = require "examples.support.world"

local time, ratio, now = measure.time, measure.ratio, peers.now

local sections = {}

---Every item goes its own steady way, by up to a fifth of a typical item's size a frame.
---@param scene bench.Scene
---@return fun(): number[] step Gives the next frame's centres.
local function motion(scene)
  local random, boxes, centers, speeds = new_random(2), scene.boxes, {}, {}
  local pace, frame = world.typical_size(boxes) / 5, 0
  for i = 0, 3 * scene.count - 1 do
    local at = 2 * (i - i % 3) + i % 3
    centers[i + 1] = (boxes[at + 1] + boxes[at + 4]) / 2
    speeds[i + 1] = (i % 3 == 1 and scene.tree == "quadtree") and 0 or random:number(-pace, pace)
  end
  return function()
    -- Turning back now and then keeps the world its size.
    local direction = frame % 400 < 200 and 1 or -1
    frame = frame + 1
    for i = 1, #centers do
      centers[i] = centers[i] + direction * speeds[i]
    end
    return centers
  end
end

---@param scene bench.Scene
---@param after_each? fun(seconds: number)
---@return cull.Index
local function filled_by_add(scene, after_each)
  local index, box, boxes = cull[scene.tree](), cull.box(0, 0, 0, 0, 0, 0), scene.boxes
  for item = 1, scene.count do
    local at = 6 * item
    box:set(boxes[at - 5], boxes[at - 4], boxes[at - 3], boxes[at - 2], boxes[at - 1], boxes[at])
    local start = after_each and now()
    index:add(item, box)
    if after_each then
      after_each(now() - start)
    end
  end
  return index
end

function sections.building(each_scene)
  local row = measure.table("Building, for each item", {
    "scene", "items", "string", "table", "add", "Bullet", "string vs", "table vs", "bytes", "by malloc", "after add",
  })
  each_scene({ 1e4, 1e5, 1e6, 1e7 }, function(scene)
    local index = cull[scene.tree]()
    local function build(data)
      return measure.median(function()
        index:clear()
        return measure.once(index.set_boxes, index, data) / scene.count
      end)
    end
    local packed, plain = build(scene.packed), build(scene.boxes)
    local theirs = measure.median(function()
      peers.set_boxes(scene.packed)
      return select(2, peers.bullet_insert()) / scene.count
    end)
    index:clear()
    collectgarbage()
    local before = peers.allocated()
    index:set_boxes(scene.packed)
    local by_malloc, start = peers.allocated() - before, now()
    local added = filled_by_add(scene)
    measure.change(type, added)
    row(scene.name, scene.count, time(packed), time(plain), time((now() - start) / scene.count), time(theirs),
      ratio(theirs / packed), ratio(theirs / plain), ("%.1f"):format(index:memory() / scene.count),
      ("%.1f"):format(by_malloc / scene.count), ("%.1f"):format(added:memory() / scene.count))
  end)
end

local function move_each(index, centers)
  for item = 1, #centers / 3 do
    index:move(item, centers[3 * item - 2], centers[3 * item - 1], centers[3 * item])
  end
end

function sections.moving(each_scene)
  local row = measure.table("Everything moving a little, for each item; ratios are to the best tight / the best", {
    "scene", "items", "string", "table", "move", "Bullet", "best tight", "best", "string vs", "table vs", "move vs",
  })
  each_scene({ 1e5, 1e6 }, function(scene)
    local function cost(frame, packs)
      local step = motion(scene)
      return measure.median(function()
        local centers = step()
        return frame(packs and scenes.pack(centers) or centers) / scene.count
      end)
    end
    local function ours(change, packs)
      local index = scenes.index(scene)
      return cost(function(centers) return measure.change(change or index.set_positions, index, centers) end, packs)
    end
    -- With a lookahead, Bullet reinserts a leaf from that many levels up and not from the root. With a margin its
    -- boxes are loose, and so are its answers.
    local function bullet(lookahead, margin)
      peers.set_boxes(scene.packed)
      local tree = peers.bullet_insert()
      return cost(function(centers) return peers.bullet_update(tree, centers, lookahead, margin or 0) end, true)
    end
    local packed, plain, single, default = ours(nil, true), ours(), ours(move_each), bullet(-1)
    local tight, size = math.min(default, bullet(0), bullet(2)), world.typical_size(scene.boxes)
    local best = math.min(tight, bullet(0, size / 2), bullet(2, size / 2), bullet(0, 2 * size), bullet(2, 2 * size))
    local function both(seconds)
      return ratio(tight / seconds) .. " / " .. ratio(best / seconds)
    end
    row(scene.name, scene.count, time(packed), time(plain), time(single), time(default), time(tight), time(best),
      both(packed), both(plain), both(single))
  end)
end

function sections.ageing(each_scene)
  local row = measure.table("Query time beside a tree built in bulk (wide / narrow)", {
    "scene", "items", "filled by add", "after 1,000 frames", "bytes then",
  })
  each_scene({ 1e5, 1e6 }, function(scene)
    local buffer = cull.buffer()
    local function slowdown(index, fresh)
      local ratios = {}
      for i, share in ipairs { 0.2, 0.01 } do
        local path = scenes.path(scene, fresh, share)
        local worn, new = measure.in_turns(measure.querying(index, path, buffer), measure.querying(fresh, path, buffer))
        ratios[i] = ratio(worn / new)
        assert(#index:query(path.camera, buffer) == #fresh:query(path.camera), "the two trees disagree")
      end
      return table.concat(ratios, " / ")
    end
    local aged, step = scenes.index(scene), motion(scene)
    local by_add = slowdown(filled_by_add(scene), aged)
    for _ = 1, 1000 do
      aged:set_positions(step())
    end
    local boxes, box, fresh = {}, cull.box(0, 0, 0, 0, 0, 0), cull[scene.tree]()
    for at = 0, 6 * scene.count - 6, 6 do
      boxes[at + 1], boxes[at + 2], boxes[at + 3] = aged:shape(at / 6 + 1, box):min()
      boxes[at + 4], boxes[at + 5], boxes[at + 6] = box:max()
    end
    fresh:set_boxes(boxes)
    row(scene.name, scene.count, by_add, slowdown(aged, fresh), ("%.1f"):format(aged:memory() / scene.count))
  end)
end

function sections.stalls(each_scene)
  local row = measure.table("Single calls: median / worst, with the clock's own cost", {
    "scene", "items", "add", "move", "remove", "wide query", "doing nothing", "query after all moved",
    "those moves", "after 1 in 20", "those moves",
  })
  each_scene({ 1e6 }, function(scene)
    local times = {}
    local function summary()
      local median, worst = measure.spread(times)
      times = {}
      return time(median) .. " / " .. time(worst)
    end
    local function time_each(call)
      for item = 1, scene.count do
        times[item] = measure.once(call, item)
      end
      return summary()
    end
    local index = filled_by_add(scene, function(seconds) times[#times + 1] = seconds end)
    local add, step = summary(), motion(scene)
    local path, buffer, centers = scenes.path(scene, index, 0.2), cull.buffer(), nil
    for frame, pose in ipairs(path.poses) do
      path.camera:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
      times[frame] = measure.once(index.query, index, path.camera, buffer)
    end
    local query = summary()
    for _ = 1, 20 do
      centers = step()
    end
    local function move(item) index:move(item, centers[3 * item - 2], centers[3 * item - 1], centers[3 * item]) end
    local moves = time_each(move)
    -- The worst query over thirty frames, less the plain one, and the median frame's moves.
    local function settling(stride)
      local worst, moving = 0, {}
      index:query(path.camera, buffer)
      for frame = 1, 30 do
        centers = step()
        moving[frame] = measure.once(function()
          for item = 1, scene.count, stride do
            move(item)
          end
        end)
        local first = measure.once(index.query, index, path.camera, buffer)
        worst = math.max(worst, first - measure.once(index.query, index, path.camera, buffer))
      end
      return time(worst), time((measure.spread(moving)))
    end
    local after_all, all = settling(1)
    local after_few, few = settling(20)
    row(scene.name, scene.count, add, moves, time_each(function(item) index:remove(item) end), query,
      time_each(function() end), after_all, all, after_few, few)
  end)
end

return sections
