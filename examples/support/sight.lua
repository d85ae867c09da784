-- Finds by rays which items truly show, to judge occlusion by.

local cull = require "cull"

local sight = {}

-- Rays along each side of an item's picture. They stop at the first that meets it.
local COARSE, FINE = 2, 16
-- Of each view, for the kept and for the removed. Past it a sample stands for them all.
local MOST_ITEMS = 1000

---@class sight.Tally
---@field inside number The items in the frustum.
---@field hidden number Those of them that no ray meets.
---@field removed number Those that occlusion removes.
---@field lost number Those that it removes though a ray meets them.
---@field fates table<integer, "seen"|"kept"|"removed"> Of the items that were tried.

local alone, box = cull.list(), cull.box(0, 0, 0, 0, 0, 0)

---Whether a ray meets the shape no later than the level.
---@param solid cull.Index
---@param camera cull.Camera
---@param shape cull.Box
---@param side integer
---@return boolean
local function shows(solid, camera, shape, side)
  local left, top, right, bottom = camera:screen_rect(shape)
  alone:remove(1)
  alone:add(1, shape)
  for ray = 0, left and side * side - 1 or -1 do
    local x = left + (right - left) * (ray % side + 0.5) / side
    local y = top + (bottom - top) * (math.floor(ray / side) + 0.5) / side
    local _, distance = alone:pick(camera, x, y)
    if distance and (select(2, solid:pick(camera, x, y)) or math.huge) >= distance * (1 - 1e-6) then
      return true
    end
  end
  return false
end

---@param mesh cull.lab.Level
---@return cull.Index solid The level's triangles, for rays.
function sight.solid(mesh)
  local solid = cull.list()
  solid:place(1, cull.mesh { vertices = mesh.vertices, indices = mesh.indices },
    { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 })
  return solid
end

---@param index cull.Index Of boxes.
---@param walls cull.Occlusion
---@param solid cull.Index
---@param camera cull.Camera
---@return sight.Tally
function sight.tally(index, walls, solid, camera)
  local inside, kept = index:query(camera), index:query(camera, nil, { occlusion = walls })
  local is_kept, removed, fates = {}, {}, {}
  for _, item in ipairs(kept) do
    is_kept[item] = true
  end
  for _, item in ipairs(inside) do
    removed[#removed + 1] = not is_kept[item] and item or nil
  end
  local function count_seen(items, fate)
    local tried, seen = math.min(#items, MOST_ITEMS), 0
    for i = 1, tried do
      local item = items[math.ceil(i * #items / tried)]
      local shape = index:shape(item, box)
      local is_seen = shows(solid, camera, shape, COARSE) or fate == "kept" and shows(solid, camera, shape, FINE)
      fates[item], seen = is_seen and "seen" or fate, seen + (is_seen and 1 or 0)
    end
    return seen * #items / math.max(tried, 1)
  end
  local seen, lost = count_seen(kept, "kept"), count_seen(removed, "removed")
  return { inside = #inside, hidden = #inside - seen - lost, removed = #removed, lost = lost, fates = fates }
end

return sight
