-- Things that games do to an index, for the specs on counts and the benchmark on time.

local cull = require "cull"
local new_random = require "examples.support.random"

local histories = {}

local function each(run, stride, visit)
  for item = 1, run.count, stride do
    visit(item)
  end
end

local function move(run, item, x, y, z)
  run.call(run.index.move, run.index, item, x, y, z)
end

local function go_home(run, item)
  move(run, item, run.x[item], run.y[item], run.z[item])
end

local function add(run, item, hx, hy, hz)
  local x, y, z = run.x[item], run.y[item], run.z[item]
  run.call(run.index.add, run.index, item, run.box:set(x - hx, y - hy, z - hz, x + hx, y + hy, z + hz))
end

local function fill(run)
  each(run, 1, function(item) add(run, item, 1, 1, 1) end)
end

local function fall(run)
  fill(run)
  each(run, 100, function(item) move(run, item, run.x[item], -1e9, run.z[item]) end)
end

local function thin(hx, hy, hz, stride)
  return function(run)
    each(run, 1, function(item)
      local turned = stride == 2 and item % 2 == 0
      add(run, item, turned and hz or hx, hy, turned and hx or hz)
    end)
  end
end

-- `against_cubes` compares with small boxes in the same places, and not with the same shapes.
histories.all = {
  { name = "1% fall to -1e9", play = fall },
  { name = "and come back", play = function(run)
    fall(run)
    each(run, 100, function(item) go_home(run, item) end)
  end },
  { name = "1% sink step by step", play = function(run)
    fill(run)
    for step = 1, 40 do
      each(run, 100, function(item) move(run, item, run.x[item], -step ^ 3, run.z[item]) end)
    end
  end },
  { name = "a fifth are parked", play = function(run)
    fill(run)
    each(run, 5, function(item) move(run, item, 0, -9999, 0) end)
  end },
  { name = "a parked pool is used", play = function(run)
    each(run, 1, function(item)
      run.call(run.index.add, run.index, item, run.box:set(-1, -10000, -1, 1, -9998, 1))
    end)
    each(run, 1, function(item) go_home(run, item) end)
  end },
  { name = "1% grow vast and shrink", play = function(run)
    fill(run)
    for _, half in ipairs { 1e7, 1 } do
      each(run, 100, function(item)
        run.call(run.index.update, run.index, item, cull.sphere(run.x[item], run.y[item], run.z[item], half))
      end)
    end
  end },
  { name = "levels stream in and out", play = function(run)
    fill(run)
    for _, shift in ipairs { 3 * run.side, -2 * run.side, -run.side } do
      each(run, 1, function(item)
        run.call(run.index.remove, run.index, item)
        run.x[item] = run.x[item] + shift
        add(run, item, 1, 1, 1)
      end)
    end
  end },
  { name = "a wall becomes a floor", play = function(run)
    run.y, run.z = run.z, run.y
    fill(run)
    run.y, run.z = run.z, run.y
    each(run, 1, function(item) go_home(run, item) end)
  end },
  { name = "all gather and scatter", kind = "octree", play = function(run)
    fill(run)
    each(run, 1, function(item) move(run, item, run.x[item] / 1e3, run.y[item] / 1e3, run.z[item] / 1e3) end)
    each(run, 1, function(item) go_home(run, item) end)
  end },
  { name = "1% fly off and return", kind = "octree", play = function(run)
    fill(run)
    each(run, 100, function(item) move(run, item, item * 1e7, -1e9, 1e12) end)
    each(run, 100, function(item) go_home(run, item) end)
  end },
  { name = "wires along x", against_cubes = true, play = thin(300, 0.01, 0.01, 1) },
  { name = "wires along x and z", against_cubes = true, play = thin(300, 0.01, 0.01, 2) },
  { name = "wires in 3D", kind = "octree", against_cubes = true, play = thin(300, 0.01, 0.01, 1) },
}

local function fresh_copy(run, history)
  local boxes, fresh = {}, cull[history.kind or "quadtree"](not history.kind and { axes = "xz" } or nil)
  each(run, 1, function(item)
    local at, box = 6 * item, run.index:shape(item):bounding_box(run.box)
    if history.against_cubes then
      box:set(run.x[item] - 1, run.y[item] - 1, run.z[item] - 1, run.x[item] + 1, run.y[item] + 1, run.z[item] + 1)
    end
    boxes[at - 5], boxes[at - 4], boxes[at - 3] = box:min()
    boxes[at - 2], boxes[at - 1], boxes[at] = box:max()
  end)
  fresh:set_boxes(boxes)
  return fresh
end

-- Returns {index, fresh, views, spots}. Each change goes through `call(method, index, ...)`.
function histories.play(history, count, call)
  local random, in_3d = new_random(1), history.kind == "octree"
  local run = {
    index = cull[history.kind or "quadtree"](), count = count, call = call, box = cull.box(0, 0, 0, 0, 0, 0),
    side = 10 * count ^ (in_3d and 1 / 3 or 1 / 2), x = {}, y = {}, z = {}, views = {}, spots = {},
  }
  local function somewhere()
    return random:number(0, run.side), random:number(0, in_3d and run.side or 10), random:number(0, run.side)
  end
  each(run, 1, function(item) run.x[item], run.y[item], run.z[item] = somewhere() end)
  history.play(run)
  run.fresh = fresh_copy(run, history)
  for i = 1, 32 do
    run.views[i] = cull.camera { far = run.side / 3, position = { somewhere() }, target = { somewhere() } }
  end
  for i = 1, 256 do
    run.spots[i] = cull.sphere({ somewhere() }, 0.5)
  end
  return run
end

return histories
