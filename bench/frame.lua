-- A game's whole frame, beside plain Lua and C++ on Bullet.

local game = require "examples.support.game"
local lua_game = require "examples.support.lua_game"
local measure = require "bench.measure"
local peers = require "peers"
local scenes = require "bench.scenes"
local world = require "examples.support.world"

local time, ratio = measure.time, measure.ratio

---@param script game.Script
---@return string steps As peers/bullet_frame.cpp reads them.
local function pack_steps(script)
  local numbers = {}
  local function put(...)
    for _, number in ipairs { ... } do
      numbers[#numbers + 1] = number
    end
  end
  local function put_rows(rows, count)
    for i = 1, count do
      local row = rows[i] or rows[1]
      put(row[1], row[2], row[3], row[4])
    end
  end
  for _, step in ipairs(script.steps) do
    local camera, counts = step.camera, {}
    for which = 0, 3 do
      local planes = (which == 0 and camera or game.cascade(script, camera, which)):planes()
      counts[which] = #planes
      put_rows(planes, 16)
    end
    put_rows(step.spots, game.SPOTS)
    put(counts[0], counts[1], counts[2], counts[3], camera:position())
    put(camera:direction())
    put(script.limits[1], script.limits[2], script.limits[3], game.MIN_SIZE / camera:projection()[6], step.time, 0)
  end
  return scenes.pack(numbers)
end

---@param script game.Script
---@param play fun(step: game.Step): integer
---@param drawn number[] Gets the mean count added.
---@param stride? integer
---@return fun(): number
local function playing(script, play, drawn, stride)
  return function()
    return measure.median(function()
      local start, frames, total = peers.now(), 0, 0
      for i = 1, #script.steps, stride or 1 do
        frames, total = frames + 1, total + play(script.steps[i])
      end
      drawn[#drawn + 1] = total / frames
      return (peers.now() - start) / frames
    end)
  end
end

---Bullet with the best of its trees, lookaheads and margins.
---@param scene bench.Scene
---@param script game.Script
---@param drawn number[]
---@return fun(): number
local function bullet(scene, script, drawn)
  local steps, movers, trees = pack_steps(script), scenes.pack(script.movers), scenes.bullet_trees(scene)
  local best, least = nil, math.huge
  for _, source in ipairs { trees[1], trees[3] } do
    for _, margin in ipairs { 0, 0.5, 2 } do
      for _, lookahead in ipairs { 0, 2 } do
        local tree, reach = peers.bullet_clone(source), margin * world.typical_size(scene.boxes)
        local function lap() return peers.bullet_frames(tree, steps, movers, lookahead, reach) end
        local seconds, count = lap()
        drawn[#drawn + 1] = margin == 0 and count or nil
        if seconds < least then
          best, least = lap, seconds
        end
      end
    end
  end
  return function() return measure.median(best) end
end

---@param scene bench.Scene
---@return cull.Camera[]
local function cameras_in(scene)
  local path, cameras = scenes.path(scene, scenes.index(scene), 0.2, 1), {}
  for i, pose in ipairs(path.poses) do
    cameras[i] = path.camera:clone():look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
  end
  return cameras
end

local function frame(each_scene)
  local row = measure.table("A whole frame", {
    "scene", "items", "drawn", "tables", "with sync", "integers", "plain Lua", "Bullet", "tables vs Lua",
    "integers vs Lua", "tables vs Bullet", "sync vs Bullet", "integers vs Bullet", "garbage",
  })
  each_scene({ 1e4, 1e5 }, function(scene)
    local script, drawn = game.script(scene.boxes, cameras_in(scene)), {}
    local with_tables = game.with_cull(script, scene.tree, true)
    local tables, synced, integers, theirs, plain = measure.in_turns(playing(script, with_tables, drawn),
      playing(script, game.with_sync(script, scene.tree), drawn),
      playing(script, game.with_cull(script, scene.tree, false), drawn), bullet(scene, script, drawn),
      playing(script, lua_game(script), {}, 16))
    local middle, most = measure.spread(drawn)
    assert(most - drawn[1] <= 0.03 * middle + 2, "the contenders draw different things")
    row(scene.name, scene.count, middle, time(tables), time(synced), time(integers), time(plain), time(theirs),
      ratio(plain / tables), ratio(plain / integers), ratio(theirs / tables), ratio(theirs / synced),
      ratio(theirs / integers),
      measure.garbage(function(number) with_tables(script.steps[number % #script.steps + 1]) end))
  end)
end

local LAPS = 8

---Each mover keeps its own course, and bounces off the edges of `area`: least x and z, then most.
---@return number seconds For each frame, in the best of the later laps.
---@return number drawn In the last frame.
local function wander(script, kind, area)
  local index, items = world.index(script.boxes, kind, true)
  local queries, numbers, movers, least, drawn = game.queries(script, index, true), script.movers, {}, math.huge, 0
  for at = 1, #numbers, 7 do
    local item = items[numbers[at]]
    item.x, item.y, item.z, item.dx, item.dz = numbers[at + 1], numbers[at + 2], numbers[at + 3], numbers[at + 4],
      numbers[at + 6]
    movers[#movers + 1] = item
  end
  local compiles, left, near, right, far = jit and jit.status(), area[1], area[2], area[3], area[4]
  for lap = 1, LAPS do
    local start = peers.now()
    for _, step in ipairs(script.steps) do
      for i = 1, #movers do
        local item = movers[i]
        local x, z = item.x + item.dx, item.z + item.dz
        if x < left or x > right or z < near or z > far then
          item.dx = x < left and math.abs(item.dx) or x > right and -math.abs(item.dx) or item.dx
          item.dz = z < near and math.abs(item.dz) or z > far and -math.abs(item.dz) or item.dz
        end
        item.x, item.z = x, z
        if compiles then
          index:move(item, x, item.y, z)
        end
      end
      if not compiles then
        index:sync(movers)
      end
      drawn = queries(step)
    end
    least = lap > LAPS / 2 and math.min(least, (peers.now() - start) / #script.steps) or least
  end
  return least, drawn
end

local function wandering(each_scene)
  local row = measure.table("The frame with tables, once the movers have wandered for 256 frames or more", {
    "scene", "items", "moving", "cull", "Bullet", "vs Bullet",
  })
  each_scene({ 1e4 }, function(scene)
    local cameras, area = cameras_in(scene), { math.huge, math.huge, -math.huge, -math.huge }
    for item = 1, scene.count do
      local x, _, z = world.center_of(scene.boxes, item)
      area = { math.min(area[1], x), math.min(area[2], z), math.max(area[3], x), math.max(area[4], z) }
    end
    for _, stride in ipairs { 20, 3, 1 } do
      local script, theirs = game.script(scene.boxes, cameras, stride), math.huge
      local ours, drawn = wander(script, scene.tree, area)
      local steps, movers, source = pack_steps(script), scenes.pack(script.movers), scenes.bullet_trees(scene)[3]
      for _, setting in ipairs { { 0, 0.5 }, { 2, 0.5 }, { 0, 2 }, { 2, 2 } } do
        local seconds, count = peers.bullet_wander(peers.bullet_clone(source), steps, movers, setting[1],
          setting[2] * world.typical_size(scene.boxes), scenes.pack(area), LAPS)
        assert(count >= 0.97 * drawn - 2, "Bullet draws less")
        theirs = math.min(theirs, seconds)
      end
      row(scene.name, scene.count, #script.movers / 7, time(ours), time(theirs), ratio(theirs / ours))
    end
  end)
end

return { frame = frame, wandering = wandering }
