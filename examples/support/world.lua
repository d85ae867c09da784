-- A generated landscape, and a flight through any level of boxes.

local cull = require "cull"
local formats = require "examples.support.formats"
local new_random = require "examples.support.random"

local world = {}

---@param x number
---@param z number
---@return number
function world.ground_at(x, z)
  return 30 * math.sin(x / 310) * math.cos(z / 270) + 9 * math.sin(x / 83 + z / 117)
end

---Woods of small things on rolling ground, with a few buildings and long walls among them.
---@param count integer
---@return number[] boxes
function world.generate(count)
  local random, boxes, side = new_random(1), {}, 8 * math.sqrt(count)
  while #boxes < 6 * count do
    local x, z = random:number(0, 1.4 * side), random:number(0, side)
    local density = 0.55 + 0.45 * math.sin(x / 140 + 2 * math.sin(z / 190)) * math.cos(z / 160)
    if random:number() < density * density then
      local width, height, kind = random:number(0.3, 1.5), random:number(1, 9), random:number()
      local depth = width
      if kind < 0.0005 then
        width, depth = random:number(30, 90), 1
      elseif kind < 0.001 then
        width, depth = 1, random:number(30, 90)
      elseif kind < 0.005 then
        width, depth, height = random:number(4, 14), random:number(4, 14), random:number(8, 40)
      end
      local y, at = world.ground_at(x, z), #boxes
      boxes[at + 1], boxes[at + 2], boxes[at + 3] = x - width, y, z - depth
      boxes[at + 4], boxes[at + 5], boxes[at + 6] = x + width, y + height, z + depth
    end
  end
  return boxes
end

---The level in the file, or a generated one if there is no path. Ends the program on a bad file.
---@param path string?
---@param count integer
---@return number[] boxes
---@return string name
---@return cull.lab.Level? level For an OBJ file.
function world.load(path, count)
  if not path or path == "" then
    return world.generate(count), "a generated world"
  end
  local is_obj = path:lower():find("%.obj$")
  local read, result = false, formats.complaint(path)
  if not result then
    read, result = pcall(require("cull.lab")[is_obj and "read_obj" or "read_boxes"], path)
  end
  if not read then
    io.stderr:write(result, "\n")
    os.exit(1)
  end
  return is_obj and result.boxes or result, path:match("[^/\\]*$"), is_obj and result or nil
end

---Where the middle nine tenths of a sample of the boxes lie, on one axis.
---@param boxes number[]
---@param axis integer
---@return number middle
---@return number size
function world.spread_of(boxes, axis)
  local random, centers = new_random(axis), {}
  for i = 1, 1000 do
    centers[i] = select(axis, world.center_of(boxes, random:integer(1, #boxes / 6)))
  end
  table.sort(centers)
  return (centers[50] + centers[950]) / 2, centers[950] - centers[50]
end

---An endless box counts as being at zero.
---@param boxes number[]
---@param item integer
---@return number x, number y, number z
function world.center_of(boxes, item)
  local function middle(at)
    local center = (boxes[at] + boxes[at + 3]) / 2
    return math.abs(center) < math.huge and center or 0
  end
  return middle(6 * item - 5), middle(6 * item - 4), middle(6 * item - 3)
end

---The median depth of a sample of the boxes.
---@param boxes number[]
---@return number
function world.typical_size(boxes)
  local random, sizes = new_random(2), {}
  for i = 1, 101 do
    local at = 6 * random:integer(1, #boxes / 6)
    sizes[i] = math.min(boxes[at] - boxes[at - 3], 1e30)
  end
  table.sort(sizes)
  return sizes[51]
end

---@param boxes number[]
---@return "quadtree"|"octree"
function world.tree_for(boxes)
  return select(2, world.spread_of(boxes, 2)) > select(2, world.spread_of(boxes, 1)) / 4 and "octree" or "quadtree"
end

---@param boxes number[]
---@param kind "list"|"quadtree"|"octree"
---@param with_tables? boolean Makes each item a table, in place of its number.
---@return cull.Index index
---@return any[] items
function world.index(boxes, kind, with_tables)
  local index, items, box = cull[kind](), {}, cull.box(0, 0, 0, 0, 0, 0)
  for number = 1, #boxes / 6 do
    items[number] = with_tables and { number = number } or number
  end
  for number = 1, with_tables and #items or 0 do
    local at = 6 * number
    box:set(boxes[at - 5], boxes[at - 4], boxes[at - 3], boxes[at - 2], boxes[at - 1], boxes[at])
    index:add(items[number], box)
  end
  if not with_tables then
    index:set_boxes(boxes)
  end
  return index, items
end

---Cameras along a circle through the level, looking ahead and a little inwards.
---@param boxes number[]
---@param frames integer
---@param turn? number The part of the circle flown, in radians. Default: all of it.
---@return cull.Camera[]
function world.flight(boxes, frames, turn)
  local x, width = world.spread_of(boxes, 1)
  local y, height = world.spread_of(boxes, 2)
  local z, depth = world.spread_of(boxes, 3)
  local far, cameras = math.max(width, depth, height, 1e-3) * 0.45, {}
  for frame = 1, frames do
    local angle = (turn or 2 * math.pi) * frame / frames + 0.6
    local eye = { x + 0.3 * width * math.cos(angle), y + height / 2, z + 0.3 * depth * math.sin(angle) }
    cameras[frame] = cull.camera {
      fov = math.rad(60), aspect = 16 / 9, near = far / 5000, far = far, position = eye,
      target = { eye[1] + math.cos(angle + 2.6), eye[2] - 0.1, eye[3] + math.sin(angle + 2.6) },
    }
  end
  return cameras
end

return world
