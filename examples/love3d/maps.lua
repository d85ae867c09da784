-- The top and side views: every object as a dot, coloured by what the frustum makes of it.

local cull = require "cull"
local cull_love = require "cull.love"
local formats = require "formats"
local landscape = require "landscape"

local maps = { RED = { 0.62, 0.2, 0.2 }, GREEN = { 0.25, 0.85, 0.45 }, YELLOW = { 1, 0.85, 0.2 } }

-- LÖVE 12 leaves the size of points to the shader.
local shader = formats.new_shader [[
  layout(location = 3) attribute vec3 Center;
  uniform mat4 view;
  uniform mat4 projection;
  vec4 position(mat4 unused, vec4 vertex) {
    #ifdef ConstantPointSize
    love_PointSize = ConstantPointSize * CurrentDPIScale;
    #endif
    return projection * view * vec4(Center, 1.0);
  }
]]
local dot = love.graphics.newMesh({ { 0, 0 } }, "points", "static")
local dots = cull_love.instancer { mesh = dot, format = formats.INSTANCE, data = landscape.data }

local nearby, visible, crossing = cull.buffer(), cull.buffer(), cull.buffer()
local around, edge = cull.box(0, 0, 0, 0, 0, 0), cull.list()
local turned = cull.obb(around, love.math.newTransform())

---Sorts the objects near the frustum into the three colours.
---@param index cull.Index
---@param frustum cull.Camera
---@param reach number How far the maps see from the frustum's eye.
---@return integer inside
---@return integer intersecting
function maps.classify(index, frustum, reach)
  local x, _, z = frustum:position()
  index:query(around:set(x - reach, -math.huge, z - reach, x + reach, math.huge, z + reach), nearby)
  index:query(frustum, visible)
  edge:clear()
  for i = 1, #visible do
    local shape = index:shape(visible[i], turned)
    if not frustum:contains(shape) then
      edge:add(visible[i], shape)
    end
  end
  edge:items(crossing)
  return #visible - #crossing, #crossing
end

---Fills the current canvas with the view from `camera`.
---@param camera cull.Camera
---@param frustum cull.Camera
---@param index? cull.Index Its cells are drawn.
function maps.draw(camera, frustum, index)
  love.graphics.push("all")
  love.graphics.clear(0.07, 0.09, 0.12)
  love.graphics.setShader(shader)
  cull_love.send_camera(shader, camera)
  love.graphics.setColor(maps.RED[1], maps.RED[2], maps.RED[3], 0.55)
  dots:draw(nearby)
  love.graphics.setColor(maps.GREEN)
  dots:draw(visible)
  love.graphics.setColor(maps.YELLOW)
  love.graphics.setPointSize(2)
  dots:draw(crossing)
  love.graphics.setShader()
  if index then
    love.graphics.setColor(0.6, 0.75, 1, 0.1)
    cull_love.draw_cells(index, camera)
  end
  love.graphics.setColor(1, 1, 1, 0.9)
  cull_love.draw_shape(frustum, camera)
  love.graphics.pop()
end

return maps
