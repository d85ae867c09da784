-- What each option, and each kind of item, costs beside the plain query.

local cull = require "cull"
local measure = require "bench.measure"
local scenes = require "bench.scenes"
local world = require "examples.support.world"

local time, ratio = measure.time, measure.ratio

local sections = {}

---The size at which a volume holds as many items as the path's view does.
---@param index cull.Index
---@param path table
---@param volume_at fun(camera: cull.Camera, size: number): cull.Volume
---@return number
local function matching_size(index, path, volume_at)
  local low, high, buffer = 0, 8 * path.far, cull.buffer()
  for _ = 1, 14 do
    local size, total = (low + high) / 2, 0
    for _, pose in ipairs(path.poses) do
      path.camera:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
      total = total + #index:query(volume_at(path.camera, size), buffer)
    end
    local enough = total >= path.visible * #path.poses
    low, high = enough and low or size, enough and size or high
  end
  return high
end

---@param scene bench.Scene
---@return {[1]: string, [2]: fun(camera: cull.Camera), [3]: table}[] works Each a name, a frame and its path.
---@return fun(camera: cull.Camera) plain
local function works_on(scene)
  local index, tables, buffer = scenes.index(scene), world.index(scene.boxes, scene.tree, true), cull.buffer()
  local path, slow = scenes.path(scene, index, 0.2), scenes.path(scene, index, 0.2, 0.6)
  local far, outs = path.far, { cull.buffer(), cull.buffer(), cull.buffer(), cull.buffer() }
  -- The median item is cut off at two thirds of the view's depth.
  local min_size = 1.5 * math.sqrt(3) * world.typical_size(scene.boxes) / far * path.camera:projection()[6] / 2
  local function with(options)
    return function(camera) index:query(camera, buffer, options) end
  end
  local function in_bands(bands, options)
    return function(camera) index:query_lods(camera, bands, outs, options) end
  end
  local function tracking(tracked)
    local tracker = cull.tracker()
    return function(camera) tracker:update(tracked, camera) end
  end
  local function by_volume(volume_at)
    local size = matching_size(index, path, volume_at)
    return function(camera) index:query(volume_at(camera, size), buffer) end
  end
  local sphere, cone = cull.sphere(0, 0, 0, 1), cull.cone(0, 0, 0, 0, 0, 1, 1)
  local eyes, distances = { path.camera, path.camera:clone() }, { far / 8, far / 4, far / 2 }
  return {
    { "layers", with { layers = 1 }, path },
    { "max_distance", with { max_distance = 0.8 * far }, path },
    { "min_size", with { min_size = min_size }, path },
    { "four bands", in_bands(distances), path },
    { "with hysteresis", in_bands(cull.lods { distances = distances, hysteresis = 0.1 }), path },
    { "sort", with { sort = "near" }, path },
    { "bands, size, sort", in_bands(distances, { min_size = min_size, sort = "near" }), path },
    { "tracker", tracking(index), slow },
    { "tracker, tables", tracking(tables), slow },
    { "two eyes", function(camera)
      local x, y, z = camera:position()
      local dx, dy, dz = camera:direction()
      x, z = x - 0.065 * dz, z + 0.065 * dx
      eyes[2]:look_at(x, y, z, x + dx, y + dy, z + dz)
      index:query(eyes, buffer)
    end, path },
    { "sphere", by_volume(function(camera, size)
      local x, y, z = camera:position()
      return sphere:set(x, y, z, size)
    end), path },
    { "cone", by_volume(function(camera, size)
      local x, y, z = camera:position()
      local dx, dy, dz = camera:direction()
      return cone:set(x, y, z, dx, dy, dz, 0.7, size)
    end), path },
  }, with(nil)
end

function sections.options(each_scene)
  local row = measure.table("Options on the wide view, into buffers, as multiples of the plain query", {
    "scene", "items", "the work that is done", "time", "plain", "multiple",
  })
  each_scene({ 1e5 }, function(scene)
    local works, plain = works_on(scene)
    for _, work in ipairs(works) do
      local ours, base = measure.in_turns(function() return measure.frames(work[3], work[2]) end,
        function() return measure.frames(work[3], plain) end)
      row(scene.name, scene.count, work[1], time(ours), time(base), ratio(ours / base))
    end
  end)
end

function sections.items(each_scene)
  local row = measure.table("Tables as items, beside integers: the wide view into a table, and one move", {
    "scene", "items", "query tables", "query integers", "multiple", "move a table", "move an integer", "multiple",
  })
  each_scene({ 1e5 }, function(scene)
    local queries, moves, path = {}, {}, scenes.path(scene, scenes.index(scene), 0.2)
    local centers, nudge = {}, world.typical_size(scene.boxes) / 5
    for number = 1, scene.count do
      centers[3 * number - 2], centers[3 * number - 1], centers[3 * number] = world.center_of(scene.boxes, number)
    end
    for i, with_tables in ipairs { true, false } do
      local index, items = world.index(scene.boxes, scene.tree, with_tables)
      local move_all, shift = measure.own_copy(function(target, list, places, by)
        for number = 1, #list do
          target:move(list[number], places[3 * number - 2] + by, places[3 * number - 1], places[3 * number])
        end
      end), 0
      queries[i] = measure.querying(index, path, {})
      moves[i] = function()
        return measure.median(function()
          shift = nudge - shift
          return measure.change(move_all, index, items, centers, shift) / scene.count
        end)
      end
    end
    local a, b, c, d = measure.in_turns(queries[1], queries[2], moves[1], moves[2])
    row(scene.name, scene.count, time(a), time(b), ratio(a / b), time(c), time(d), ratio(c / d))
  end)
end

function sections.sync(each_scene)
  local row = measure.table("Moving tables to the positions in their fields, for each", {
    "scene", "items", "sync", "a loop of move", "vs loop",
  })
  each_scene({ 1e4, 1e5 }, function(scene)
    local index, items = world.index(scene.boxes, scene.tree, true)
    local nudge = world.typical_size(scene.boxes) / 5
    for number, item in ipairs(items) do
      item.x, item.y, item.z = world.center_of(scene.boxes, number)
    end
    local function contender(change)
      return function()
        return measure.median(function()
          nudge = -nudge
          for _, item in ipairs(items) do
            item.x = item.x + nudge
          end
          return measure.change(change, index, items) / scene.count
        end)
      end
    end
    local synced, looped = measure.in_turns(contender(index.sync), contender(function(target, list)
      for i = 1, #list do
        local item = list[i]
        target:move(item, item.x, item.y, item.z)
      end
    end))
    row(scene.name, scene.count, time(synced), time(looped), ratio(looped / synced))
  end)
end

return sections
