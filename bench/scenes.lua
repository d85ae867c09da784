-- The benchmark's worlds and camera paths.

local cull = require "cull"
local new_random = require "examples.support.random"
local peers = require "peers"
local world = require "examples.support.world"

local scenes = { NAMES = { "uniform", "clustered", "3D" }, FRAMES = 64 }

---@class bench.Scene
---@field name string
---@field count integer
---@field boxes number[]
---@field packed string
---@field tree "quadtree"|"octree"

---@param numbers number[]
---@return string float32
function scenes.pack(numbers)
  if jit then
    local ffi = require "ffi"
    local floats = ffi.new("float[?]", #numbers)
    for i = 1, #numbers do
      floats[i - 1] = numbers[i]
    end
    return ffi.string(floats, 4 * #numbers)
  end
  local parts = {}
  for first = 1, #numbers, 96 do
    local last = math.min(first + 95, #numbers)
    parts[#parts + 1] = string.pack(("f"):rep(last - first + 1), table.unpack(numbers, first, last))
  end
  return table.concat(parts)
end

-- Each returns a function that gives the next box's centre and half size. Items come in no order.
local generators = {}

function generators.uniform(random, count)
  local side = 10 * math.sqrt(count)
  return function()
    return random:number(0, side), random:number(0, 10), random:number(0, side), random:number(0.5, 2)
  end
end

-- Towns of very different widths, and sizes from 0.1 to 300 with ten times fewer at each tripling.
function generators.clustered(random, count)
  local side, towns = 10 * math.sqrt(count), {}
  for i = 1, math.ceil(count / 500) do
    towns[i] = { random:number(0, side), random:number(0, side), random:magnitude(10, 300) }
  end
  return function()
    local town, angle, size = random:pick(towns), random:number(0, 2 * math.pi), 0.1 / math.sqrt(random:number())
    local distance = town[3] * random:number() ^ 2
    return town[1] + distance * math.cos(angle), random:number(0, 30), town[2] + distance * math.sin(angle),
      math.min(300, random:number() < 0.02 and 20 * size or size)
  end
end

generators["3D"] = function(random, count)
  local side = 10 * count ^ (1 / 3)
  return function()
    return random:number(0, side), random:number(0, side), random:number(0, side), random:number(0.5, 2)
  end
end

---@param name string One of NAMES, or the path of a file of boxes.
---@param count integer
---@return bench.Scene
function scenes.make(name, count)
  local boxes = {}
  if generators[name] then
    local next_box = generators[name](new_random(1), count)
    for at = 0, 6 * count - 6, 6 do
      local x, y, z, half = next_box()
      boxes[at + 1], boxes[at + 2], boxes[at + 3] = x - half, y - half, z - half
      boxes[at + 4], boxes[at + 5], boxes[at + 6] = x + half, y + half, z + half
    end
  else
    boxes, name = world.load(name, 0)
  end
  return {
    name = name, count = math.floor(#boxes / 6), boxes = boxes, packed = scenes.pack(boxes),
    tree = world.tree_for(boxes),
  }
end

---@param scene bench.Scene
---@param kind? string
---@return cull.Index
function scenes.index(scene, kind)
  local index = cull[kind or scene.tree]()
  index:set_boxes(scene.packed)
  return index
end

---A flight through the scene, with the far plane set to show `share` of it.
---@param scene bench.Scene
---@param index cull.Index
---@param share number
---@param degrees? number Turned in each frame. By default the flight is a whole lap.
---@return {camera: cull.Camera, poses: number[][], far: number, visible: number, planes: string}
function scenes.path(scene, index, share, degrees)
  local cameras = world.flight(scene.boxes, scenes.FRAMES, degrees and math.rad(degrees * scenes.FRAMES))
  local poses, buffer = {}, cull.buffer()
  for i, camera in ipairs(cameras) do
    local x, y, z = camera:position()
    local dx, dy, dz = camera:direction()
    poses[i] = { x, y, z, x + dx, y + dy, z + dz }
  end
  local camera, low, visible = cameras[1], 0, 0
  local high, planes, far = 4 * camera:bounding_sphere():radius(), nil, nil
  for _ = 1, 14 do
    far = (low + high) / 2
    camera:set { near = far / 5000, far = far }
    visible, planes = 0, {}
    for _, pose in ipairs(poses) do
      camera:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
      visible = visible + #index:query(camera, buffer) / #poses
      for _, plane in ipairs(camera:planes()) do
        for k = 1, 4 do
          planes[#planes + 1] = plane[k]
        end
      end
    end
    low, high = visible < share * scene.count and far or low, visible < share * scene.count and high or far
  end
  return { camera = camera, poses = poses, far = far, visible = visible, planes = scenes.pack(planes) }
end

---Gives the peers this scene, and returns the numbers of Bullet's trees of it: as inserted, a compact copy, a tree
---rebuilt top down, and a copy of that.
---@param scene bench.Scene
---@return integer[]
function scenes.bullet_trees(scene)
  peers.set_boxes(scene.packed)
  local trees = { (peers.bullet_insert()) }
  trees[2], trees[3] = peers.bullet_clone(trees[1]), peers.bullet_clone(trees[1])
  peers.bullet_optimize(trees[3])
  trees[4] = peers.bullet_clone(trees[3])
  return trees
end

return scenes
