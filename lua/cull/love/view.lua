-- Reads back from LÖVE what a 2D game would show now.

local root = (...):gsub("%.love%.view$", "")
local cull = require(root)
local target = require(root .. ".love.target")

-- LÖVE transforms in float32. Beside so long a step, the translation hardly blurs the rest.
local STEP = 2 ^ 40

local matrix = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }
local source = { transform = matrix, x = 0, y = 0, width = 1, height = 1, margin = 0 }
local shared = cull.frustum(source)

---The view of the current transform, scissor and canvas.
---@param margin? number In world units.
---@param out? cull.Frustum Without it, every call returns the same frustum.
---@return cull.Frustum
return function(margin, out)
  if margin ~= nil and not (type(margin) == "number" and margin >= 0 and margin < math.huge) then
    error("current_view: margin must be a finite number that is not negative, got " .. tostring(margin), 2)
  elseif out ~= nil and not (type(out) == "userdata" and out.planes and out:type() == "frustum") then
    error("current_view: out must be nil or a cull frustum", 2)
  end
  local graphics = love.graphics
  local x, y = graphics.transformPoint(0, 0)
  local right_x, right_y = graphics.transformPoint(STEP, 0)
  local down_x, down_y = graphics.transformPoint(0, STEP)
  local a, b, c, d = (right_x - x) / STEP, (right_y - y) / STEP, (down_x - x) / STEP, (down_y - y) / STEP
  local left, top, right, bottom = 0, 0, target.size()
  local clip_x, clip_y, clip_width, clip_height = graphics.getScissor()
  if clip_x then
    left, top = math.max(left, clip_x), math.max(top, clip_y)
    right, bottom = math.min(right, clip_x + clip_width), math.min(bottom, clip_y + clip_height)
  end
  -- Under a scale of 0, as at the start of a zoom, nothing shows.
  if math.abs(a * d - b * c) <= 1e-13 * math.sqrt((a * a + c * c) * (b * b + d * d)) then
    a, b, c, d, right, bottom = 1, 0, 0, 1, left, top
  end
  matrix[1], matrix[2], matrix[5], matrix[6], matrix[13], matrix[14] = a, b, c, d, x, y
  source.x, source.y, source.width, source.height = left, top, math.max(0, right - left), math.max(0, bottom - top)
  source.margin = margin or 0
  return (out or shared):set(source)
end
