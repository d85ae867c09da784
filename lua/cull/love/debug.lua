-- Draws shapes and tree cells as lines, to see what is being culled.

local root = (...):gsub("%.love%.debug$", "")
local outlines = require(root .. ".love.outlines")
local project = require(root .. ".native").project
local target = require(root .. ".love.target")

local REACH = 1e4
local planes, walked = {}, {}
local view, width, height, mirrored, cell_depth

local drawing = {}

---Gets ready to draw lines as `camera` sees them; without one, x and y are drawn as they are.
---@param caller string
---@param camera cull.Frustum?
---@param flip boolean?
local function look_through(caller, camera, flip)
  if camera ~= nil and not (type(camera) == "userdata" and camera.planes and project(camera, 0, 0, 0) ~= nil) then
    error(caller .. ": camera must be a cull camera, a frustum made from matrices, or nil to draw in 2D", 3)
  end
  view = camera
  if camera then
    camera:planes(planes)
    width, height = target.size()
    -- LÖVE turns its own lines the right way up, so they need mirroring only where the picture was not.
    mirrored = flip ~= nil and flip ~= target.is_flipped()
  end
end

---@type cull.LineSink
local function line_in_3d(x0, y0, z0, x1, y1, z1)
  local first, last = 0, 1
  for i = 1, #planes do
    local plane = planes[i]
    local from = plane[1] * x0 + plane[2] * y0 + plane[3] * z0 + plane[4]
    local to = plane[1] * x1 + plane[2] * y1 + plane[3] * z1 + plane[4]
    if from < 0 and to < 0 then
      return
    elseif from < 0 then
      first = math.max(first, from / (from - to))
    elseif to < 0 then
      last = math.min(last, from / (from - to))
    end
  end
  local dx, dy, dz = x1 - x0, y1 - y0, z1 - z0
  local from_x, from_y = project(view, x0 + dx * first, y0 + dy * first, z0 + dz * first)
  local to_x, to_y = project(view, x0 + dx * last, y0 + dy * last, z0 + dz * last)
  if first < last and from_x and to_x then
    from_y, to_y = mirrored and 1 - from_y or from_y, mirrored and 1 - to_y or to_y
    love.graphics.line(from_x * width, from_y * height, to_x * width, to_y * height)
  end
end

---@type cull.LineSink
local function line_in_2d(x0, y0, _, x1, y1)
  love.graphics.line(x0, y0, x1, y1)
end

---Draws the outline of a shape, frustum or camera in the current colour.
---@param shape cull.Volume
---@param camera? cull.Frustum Without one, it is drawn flat, under the current transform.
---@param reach? number How far endless shapes are drawn. Default 10,000.
---@param flip? boolean As was given to send_camera.
function drawing.draw_shape(shape, camera, reach, flip)
  if type(shape) ~= "userdata" or not shape.bounding_box then
    error("draw_shape: shape must be a cull shape, frustum or camera", 2)
  end
  target.check_flip("draw_shape", flip)
  look_through("draw_shape", camera, flip)
  outlines(shape, reach or REACH, camera and line_in_3d or line_in_2d)
end

---@param box cull.Box
---@param depth integer
---@return "skip"|"descend"
local function draw_cell(box, depth)
  if view and not view:intersects(box) then
    return "skip"
  end
  outlines(box, REACH, view and line_in_3d or line_in_2d)
  return depth < cell_depth and "descend" or "skip"
end

---Draws the boxes of a tree's nodes in the current colour.
---@param index cull.Container
---@param camera? cull.Frustum As for draw_shape.
---@param max_depth? integer Default: all.
---@param flip? boolean As was given to send_camera.
function drawing.draw_cells(index, camera, max_depth, flip)
  if type(index) ~= "userdata" or not index.walk then
    error("draw_cells: index must be a cull list, quadtree, octree or world2d", 2)
  end
  target.check_flip("draw_cells", flip)
  look_through("draw_cells", camera, flip)
  cell_depth = max_depth or math.huge
  index:walk(draw_cell, walked)
  for i = #walked, 1, -1 do
    walked[i] = nil
  end
end

return drawing
