-- Draws what a sight sees.

local outline, fan = {}, {}

---Fills it, for a light, a stencil or fog, or outlines it, in the current colour.
---@param sight cull.Sight
---@param mode? "fill"|"line" Default "fill".
return function(sight, mode)
  if type(sight) ~= "userdata" or not getmetatable(sight) or not sight.look then
    error("draw_sight: sight must be made by cull.sight", 2)
  elseif mode ~= nil and mode ~= "fill" and mode ~= "line" then
    error('draw_sight: mode must be "fill" or "line"', 2)
  end
  local count = #sight:polygon(outline)
  if count < 6 then
    return
  elseif mode == "line" then
    -- A mitre would shoot out from each thin shadow.
    local join = love.graphics.getLineJoin()
    love.graphics.setLineJoin("none")
    love.graphics.polygon("line", outline)
    return love.graphics.setLineJoin(join)
  end
  -- LÖVE fills a polygon as a fan from its first corner, and all of this one can be seen from the eye.
  fan[1], fan[2] = sight:position()
  for i = 1, count do
    fan[i + 2] = outline[i]
  end
  fan[count + 3], fan[count + 4] = outline[1], outline[2]
  for i = #fan, count + 5, -1 do
    fan[i] = nil
  end
  love.graphics.polygon("fill", fan)
end
