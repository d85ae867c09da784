-- A level with occluders, and views from within it.

local cull = require "cull"
local floors = require "examples.support.floors"
local world = require "examples.support.world"

local level = {}

local VIEWS = 30

---@class level.Scene
---@field boxes number[]
---@field mesh cull.lab.Level
---@field occluder cull.Occluder
---@field cameras cull.Camera[]
---@field survey? floors.Survey If the views had to be found.
---@field has_box_file? boolean

---@param path string
---@return boolean
local function exists(path)
  local file = io.open(path, "rb")
  return file ~= nil and file:close() and true
end

---For a level without floors: a ring of eyes that look at its middle.
---@param bounds cull.Sphere
---@return number[][] poses
local function poses_around(bounds)
  local poses, reach, x, y, z = {}, math.max(bounds:radius(), 1e-6), bounds:center()
  for i = 1, VIEWS do
    local turn = 2 * math.pi * i / VIEWS
    poses[i] = { x + 1.5 * reach * math.sin(turn), y + reach / 2, z - 1.5 * reach * math.cos(turn), x, y, z }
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
---@param poses? number[][] Each an eye and a target. Default: places where one could stand.
---@param eye_height? number For those places. Default: a guess.
---@return level.Scene
function level.prepare(found, poses, eye_height)
  local occluder = cull.occluder { vertices = found.vertices, indices = found.indices }
  local bounds = cull.box_from_points(found.vertices):bounding_sphere()
  local far, cameras, survey = math.max(2 * bounds:radius(), 1e-6), {}, nil
  local near = far / 10000
  if not poses then
    survey = floors.survey(found, eye_height)
    if #survey.spots > 0 then
      poses, near = floors.poses(survey, VIEWS), math.min(near, survey.eye_height / 10)
    else
      poses, far = poses_around(bounds), 2 * far
    end
  end
  for i, pose in ipairs(poses) do
    cameras[i] = cull.camera { fov = math.rad(60), aspect = 16 / 9, near = near, far = far }
    cameras[i]:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
  end
  return { boxes = found.boxes, mesh = found, occluder = occluder, cameras = cameras, survey = survey }
end

---Beside NAME.obj, a NAME.txt of boxes stands for the items, and a NAME.views for the views.
---@param path string
---@param eye_height? number
---@return level.Scene
---@return string name
function level.load(path, eye_height)
  local _, name, found = world.load(path, 0)
  local stem, has_box_file = path:sub(1, -5), false
  if exists(stem .. ".txt") then
    local is_boxes, boxes = pcall(require("cull.lab").read_boxes, stem .. ".txt")
    found.boxes, has_box_file = is_boxes and boxes or found.boxes, is_boxes
  end
  local poses = exists(stem .. ".views") and read_poses(stem .. ".views") or {}
  local scene = level.prepare(found, #poses > 0 and poses or nil, eye_height)
  scene.has_box_file = has_box_file
  return scene, name
end

return level
