-- Draws a view of a level by rays, with a dot for what became of each item.

local bitmap = require "examples.support.bitmap"

local WIDTH, HEIGHT = 480, 270
local SKY = bitmap.pixel(0.62, 0.76, 0.92)
-- Later ones are drawn over earlier ones.
local DOTS = {
  { fate = "removed", color = bitmap.pixel(0.85, 0.1, 0.1), size = 2 },
  { fate = "kept", color = bitmap.pixel(1, 0.85, 0), size = 3 },
  { fate = "seen", color = bitmap.pixel(0, 0.7, 0.2), size = 3 },
}

---@param solid cull.Index
---@param props cull.Index
---@param camera cull.Camera
---@return string[] pixels
local function shade(solid, props, camera)
  local pixels, wall, prop = {}, {}, {}
  local on_wall, on_prop = { hit = wall }, { hit = prop }
  local reach = select(2, solid:pick(camera, 0.5, 0.6)) or select(2, solid:pick(camera, 0.5, 0.9)) or math.huge
  for at = 0, WIDTH * HEIGHT - 1 do
    local x, y = (at % WIDTH + 0.5) / WIDTH, (math.floor(at / WIDTH) + 0.5) / HEIGHT
    local to_wall = select(2, solid:pick(camera, x, y, on_wall)) or math.huge
    local to_prop = select(2, props:pick(camera, x, y, on_prop)) or math.huge
    local hit, distance = to_prop < to_wall and prop or wall, math.min(to_prop, to_wall)
    if distance < math.huge then
      -- Darker with distance, so that one wall stands out from another behind it.
      local light = (0.66 + 0.14 * hit.nx + 0.26 * hit.ny + 0.07 * hit.nz) * (0.45 + 0.55 / (1 + distance / reach / 3))
      pixels[at + 1] = hit == prop and bitmap.pixel(0.6 * light, light, 0.7 * light)
        or bitmap.pixel(light, light, light)
    else
      pixels[at + 1] = SKY
    end
  end
  return pixels
end

---@param pixels string[]
---@param dot {color: string, size: integer}
---@param x? number From 0 to 1 across the picture, as y is.
---@param y? number
local function put_dot(pixels, dot, x, y)
  for i = 0, x and dot.size * dot.size - 1 or -1 do
    local column, row = math.floor(x * WIDTH) + i % dot.size - 1, math.floor(y * HEIGHT + math.floor(i / dot.size)) - 1
    if column >= 0 and column < WIDTH and row >= 0 and row < HEIGHT then
      pixels[row * WIDTH + column + 1] = dot.color
    end
  end
end

---@param solid cull.Index The level's triangles.
---@param props cull.Index Boxes to draw with them.
---@param camera cull.Camera
---@param index cull.Index The items.
---@param fates table<integer, string> As in a sight.Tally.
---@return string bitmap
return function(solid, props, camera, index, fates)
  local pixels = shade(solid, props, camera)
  for _, dot in ipairs(DOTS) do
    for item, fate in pairs(fates) do
      if fate == dot.fate then
        put_dot(pixels, dot, camera:project(index:shape(item):center()))
      end
    end
  end
  return bitmap.encode(pixels, WIDTH)
end
