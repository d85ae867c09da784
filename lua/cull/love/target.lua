-- What LÖVE is drawing to.

local target = {}
local stats = {}

---@return love.Canvas? canvas The first colour canvas.
---@return integer? mipmap
local function colour_canvas()
  local canvas = love.graphics.getCanvas()
  if type(canvas) == "table" then
    return canvas[1] and canvas[1][1], canvas[1] and canvas[1].mipmap
  end
  return canvas
end

---LÖVE 11 reports no canvas while only a depth buffer is set. But leaving one counts as a switch, and leaving the
---screen does not.
---@return boolean
local function has_depth_canvas_only()
  local graphics = love.graphics
  local switches = graphics.getStats(stats).canvasswitches
  graphics.push("all")
  graphics.setCanvas()
  local switched = graphics.getStats(stats).canvasswitches ~= switches
  graphics.pop()
  return switched
end

---Whether a shader's own projection must turn the picture over. LÖVE 11 stores a canvas upside down; LÖVE 12 turns
---clip space over by itself.
---@return boolean
function target.is_flipped()
  return love.getVersion() < 12 and (love.graphics.getCanvas() ~= nil or has_depth_canvas_only())
end

---In the units that LÖVE draws in, which a DPI scale does not change.
---@return number width
---@return number height
function target.size()
  local canvas, mipmap = colour_canvas()
  if not canvas then
    return love.graphics.getDimensions()
  end
  return canvas:getDimensions(mipmap or 1)
end

---@param caller string
---@param flip any
function target.check_flip(caller, flip)
  if flip ~= nil and type(flip) ~= "boolean" then
    error(("%s: flip must be true, false or nil, got %s"):format(caller, type(flip)), 3)
  end
end

return target
