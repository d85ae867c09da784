-- Shows an occlusion's depth buffer.

local depths = {}
-- The picture for each occlusion, kept from frame to frame.
local pictures = setmetatable({}, { __mode = "k" })

---@param occlusion cull.Occlusion
---@return {pixels: love.ImageData, image: love.Image}
local function picture_for(occlusion)
  if not pictures[occlusion] then
    local pixels = love.image.newImageData(occlusion:size())
    pictures[occlusion] = { pixels = pixels, image = love.graphics.newImage(pixels) }
    pictures[occlusion].image:setFilter("nearest")
  end
  return pictures[occlusion]
end

---Near is light and far is dark, and where nothing is hidden it is black.
---@param occlusion cull.Occlusion
---@param view cull.Frustum
---@param x? number
---@param y? number
---@param scale? number
return function(occlusion, view, x, y, scale)
  if type(occlusion) ~= "userdata" or not occlusion.depths then
    error("draw_occlusion: occlusion must be made by cull.occlusion", 2)
  end
  occlusion:depths(view, depths)
  local nearest, total, count = math.huge, 0, 0
  for i = 1, #depths do
    if depths[i] < math.huge then
      nearest, total, count = math.min(nearest, depths[i]), total + depths[i], count + 1
    end
  end
  local picture, spread = picture_for(occlusion), math.max(total / count - nearest, 1e-30)
  local width = picture.pixels:getWidth()
  for i = 0, #depths - 1 do
    local light = depths[i + 1] < math.huge and 0.2 + 0.8 / (1 + (depths[i + 1] - nearest) / spread) or 0
    picture.pixels:setPixel(i % width, math.floor(i / width), light, light, light, 1)
  end
  picture.image:replacePixels(picture.pixels)
  love.graphics.draw(picture.image, x or 0, y or 0, 0, scale or 1)
end
