local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local core = require "cull.core"

describe("a steady frame", function()
  local camera, data = scenes.camera_f(), scenes.grid(30, 4)

  it("makes no garbage by removing items beside the last of a crowd", function()
    local index = cull.list()
    for i = 1, 300 do
      index:add("item " .. i, 0, 0, 0)
    end
    for i = 2, 300 do
      index:remove("item " .. i)
    end
    check.no_garbage(function()
      index:add(1, 0, 0, 0)
      index:remove(1)
      index:remove("absent")
    end)
  end)

  it("makes no garbage with shapes and cameras", function()
    local box, sphere, cone = cull.box(0, 0, -9, 1, 1, -8), cull.sphere(0, 0, -9, 1), cull.cone(0, 0, 0, 0, 0, 1, 1)
    local matrix, proxy = M.scaling(2), setmetatable({}, { __index = { x = 1, y = 2, z = 3 } })
    local settings, matrices = { fov = 1 }, { projection = camera:projection(), view = camera:view() }
    local frustum, obb, out = cull.frustum(matrices), cull.obb(box, matrix), box:clone()
    local planes, corners, door = {}, {}, { { -1, -1, -5 }, { 1, -1, -5 }, { 0, 1, -5 } }
    local eye = camera:clone()
    check.no_garbage(function()
      eye:set(settings):look_at(proxy, 1, 2, -9):resize(800, 600)
      eye:view(nil, matrices.view)
      frustum:set(matrices):classify(box)
      eye:intersects(obb:set(box, matrix))
      eye:contains(sphere:set(0, 0, -9, 1))
      box:transformed(matrix, nil, out):merge(sphere, out):bounding_sphere(sphere)
      cull.box_from_points(door, out)
      eye:to_local(matrix, nil, frustum):planes(planes)
      eye:slice(1, 5, frustum):corners(corners)
      eye:region(0, 0, 0.5, 0.5, frustum):bounding_cone(cone)
      camera:portal(door, frustum):shadow_casters(0, -1, 0, frustum)
    end)
  end)

  for _, kind in ipairs(scenes.KINDS) do
    it("makes no garbage with a " .. kind, function()
      local index, named, out, buffer, tracker = cull[kind](), cull[kind](), {}, cull.buffer(), cull.tracker()
      index:set_boxes(data)
      named:add("name", 0, 0, -5)
      local volumes, distances, outs = { camera, cull.sphere(9, 0, 9, 20) }, { 20, 50 }, { {}, cull.buffer() }
      local options = { layers = 1, max_distance = 80, min_size = 0.001, sort = "near", stats = {} }
      local by_stages = { stats = {}, strategy = cull.strategy { function() end, "box_pn", motion_coherence = true } }
      local positions, box, turn = { 1, 0, 1, 2, 0, 2 }, cull.box(0, 0, 0, 1, 1, 1), 0
      local function descend() return "descend" end
      check.no_garbage(function()
        turn = turn % 2 + 1
        index:set_positions(positions)
        index:move(7, 3, 0, 3)
        index:update(8, box)
        index:shape(8, box)
        index:query(volumes[turn], out)
        index:query(volumes, buffer)
        index:query(camera, buffer, options)
        index:query(camera, buffer, by_stages)
        index:query_lods(camera, distances, outs)
        index:walk(descend, out)
        index:raycast(camera:ray(0.5, 0.5))
        tracker:update(turn == 1 and index or named, volumes[1])
      end)
    end)
  end
end)

describe("the collector", function()
  local data = check.packed(scenes.grid(200, 2))

  local function check_memory_stays_flat()
    collectgarbage()
    collectgarbage() -- for the tables of what the first one finalised
    local start, heap, peak, weight = core.native_bytes(), collectgarbage("count") * 1024, 0, 0
    for _ = 1, 80 do
      local index = cull.octree()
      index:set_boxes(data)
      weight, peak = index:memory(), math.max(peak, core.native_bytes() - start)
    end
    assert.is_true(weight < 80 * 40000)
    assert.is_true(peak < start + 3 * heap + 6 * weight)
    assert.is_true(peak < 40 * weight)
  end

  it("keeps memory flat while large indexes are made and dropped", check_memory_stays_flat)

  local everywhere, heights = cull.sphere(0, 0, 0, 1e6), {}
  for i = 1, 100 * 100 do
    heights[i] = i * i % 7
  end
  local function filled_index()
    local index = cull.octree()
    index:set_boxes(data)
    return index
  end
  -- Each makes an object that holds C memory.
  local owners = {
    indexes = filled_index,
    buffers = function(index) return (index:query(everywhere, cull.buffer())) end,
    trackers = function(index)
      local tracker = cull.tracker()
      tracker:update(index, everywhere)
      return tracker
    end,
    occluders = function() return cull.occluder { heights = heights, columns = 100 } end,
  }

  -- Makes objects until they hold many times the Lua heap, with a collection while all are alive.
  local function hoard(make)
    collectgarbage()
    local index, objects, start = filled_index(), {}, core.native_bytes()
    local enough = 16e6 + 4 * 1024 * collectgarbage("count")
    repeat
      objects[#objects + 1] = make(index)
    until core.native_bytes() - start > enough
    return objects
  end

  for _, name in ipairs { "indexes", "buffers", "occluders" } do
    it("keeps memory flat after many " .. name .. " were dropped", function()
      coroutine.wrap(function() hoard(owners[name]) end)()
      check_memory_stays_flat()
    end)
  end

  it("keeps memory flat after many indexes were cleared, whether they are kept or not", function()
    for _, is_kept in ipairs { true, false } do
      local kept = coroutine.wrap(function()
        local indexes = hoard(filled_index)
        for _, index in ipairs(indexes) do
          index:clear()
        end
        return is_kept and indexes or {}
      end)()
      check_memory_stays_flat()
      assert.equal(is_kept, #kept > 0)
    end
  end)

  it("forgets the peak of every object that it frees", function()
    local function settled_peaks()
      collectgarbage()
      collectgarbage()
      return select(2, core.native_bytes())
    end
    -- No index may be finalised part of the way: that frees the shared scratch, and changes its peak.
    local function use_one_of_each()
      local index, camera, kept = filled_index(), scenes.camera_f(), {}
      for name, make in pairs(owners) do
        kept[name] = make(index)
      end
      kept.world, kept.occlusion = cull.world2d(), cull.occlusion()
      kept.world:add({}, 0, 0, 1, 1)
      kept.occlusion:place("hills", kept.occluders)
      index:query_lods(camera, cull.lods { distances = { 20, 50 }, hysteresis = 0.1 }, { {}, {} })
      index:query(camera, {}, { occlusion = kept.occlusion })
    end
    settled_peaks()
    coroutine.wrap(use_one_of_each)()
    local before = settled_peaks()
    coroutine.wrap(use_one_of_each)()
    -- LuaJIT may also let go of what an earlier spec's compiled code held.
    assert.is_true(settled_peaks() <= before)
  end)

  -- Plain Lua 5.1 cannot be asked, so there the memory is kept flat instead.
  it("stays stopped when it was stopped, if it can say so", function()
    local weak = setmetatable({}, { __mode = "v" })
    collectgarbage("stop")
    weak[1] = {}
    for _ = 1, 30 do
      cull.list():set_boxes(data)
    end
    local survived = weak[1] ~= nil
    collectgarbage("restart")
    assert.equal(jit ~= nil or _VERSION ~= "Lua 5.1", survived)
  end)

  it("frees an index that its own item refers to", function()
    collectgarbage()
    collectgarbage()
    local before = core.native_bytes()
    coroutine.wrap(function()
      local index = cull.quadtree()
      index:add({ owner = index }, 0, 0, 0)
      assert.is_true(core.native_bytes() > before)
    end)()
    collectgarbage()
    collectgarbage()
    assert.is_true(core.native_bytes() <= before)
  end)
end)
