-- A level with occluders, and views from within it.

local cull = require "cull"
local new_random = require "examples.support.random"
local world = require "examples.support.world"

local level = {}

---@param path string
---@return boolean
local function exists(path)
  local file = io.open(path, "rb")
  return file ~= nil and file:close() and true
end

---Where a walker could stand: above the lowest surface at some spot, and looking along the longest of a few lines.
---@param boxes number[]
---@param walls cull.Occlusion
---@param far number
---@return number[][] poses Each an eye and a target.
local function find_poses(boxes, walls, far)
  local random, poses, height = new_random(6), {}, world.typical_size(boxes) / 8
  local probe, depths, solids = cull.camera { fov = 0.01, near = far / 1e5, far = far }, {}, cull.quadtree()
  solids:set_boxes(boxes)
  local function room(x, y, z, dx, dy, dz)
    return walls:depths(probe:look_at(x, y, z, x + dx, y + dy, z + dz), depths)[1]
  end
  for try = 1, 6000 do
    local item = random:integer(1, #boxes / 6)
    local x, _, z = world.center_of(boxes, item)
    local reach, angle = (boxes[6 * item - 2] - x) + (boxes[6 * item] - z), random:number(0, 7)
    local y = boxes[6 * item - 4] + height
    x, z = x + reach * math.cos(angle), z + reach * math.sin(angle)
    local is_free = #solids:query(cull.box(x, y - height / 2, z, x, y + 4 * height, z)) <= (try > 2000 and 1 or 0)
    -- A level without floors, or one that is all one part, must have views too.
    if is_free and room(x, y, z, 0, -1, 0) < 16 * height or try > 5000 then
      local best, most = 0, 0
      for turn = angle, angle + 6, 0.8 do
        local ahead = room(x, y, z, math.cos(turn), 0, math.sin(turn))
        if ahead > most and ahead < math.huge then
          best, most = turn, ahead
        end
      end
      poses[#poses + 1] = { x, y, z, x + math.cos(best), y, z + math.sin(best) }
    end
    if #poses == 30 then
      break
    end
  end
  return poses
end

---@param path string Six numbers a line: an eye, and a target.
---@return number[][]
local function read_poses(path)
  local poses = {}
  for line in io.lines(path) do
    local pose = {}
    for word in line:gmatch("%S+") do
      pose[#pose + 1] = tonumber(word)
    end
    poses[#poses + 1] = #pose == 6 and pose or nil
  end
  return poses
end

---@param found cull.lab.Level
---@param poses? number[][] Default: places where one could stand.
---@return {boxes: number[], mesh: cull.lab.Level, occluder: cull.Occluder, cameras: cull.Camera[]}
function level.prepare(found, poses)
  local occluder = cull.occluder { vertices = found.vertices, indices = found.indices }
  local far = math.max(2 * cull.box_from_points(found.vertices):bounding_sphere():radius(), 1e-6)
  local probes, cameras = cull.occlusion { width = 1, height = 1 }, {}
  probes:place(1, occluder)
  for i, pose in ipairs(poses or find_poses(found.boxes, probes, far)) do
    cameras[i] = cull.camera { fov = math.rad(60), aspect = 16 / 9, near = far / 10000, far = far }
    cameras[i]:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
  end
  return { boxes = found.boxes, mesh = found, occluder = occluder, cameras = cameras }
end

---Beside NAME.obj, a NAME.txt of boxes stands for the items, and a NAME.views for the views.
---@param path string
---@return table level As from `prepare`.
---@return string name
function level.load(path)
  local _, name, found = world.load(path, 0)
  local stem = path:sub(1, -5)
  if exists(stem .. ".txt") then
    local is_boxes, boxes = pcall(require("cull.lab").read_boxes, stem .. ".txt")
    found.boxes = is_boxes and boxes or found.boxes
  end
  return level.prepare(found, exists(stem .. ".views") and read_poses(stem .. ".views") or nil), name
end

return level
