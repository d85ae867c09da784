-- Cuts a polygon into triangles: a flat one, which may be concave, by clipping ears (Meisters, "Polygons Have Ears",
-- 1975), and a bent one as a fan.

-- How far a flat face's corners may stray from its plane, over the root of its area. Files round their numbers.
local FLATNESS = 0.002

---@param vertices number[]
---@param corners integer[]
---@return number[]? u Nil if the polygon is bent.
---@return number[]? v The corners as seen along the normal, so that they run anticlockwise.
local function flatten(vertices, corners)
  local normal, origin = { 0, 0, 0 }, 3 * corners[1] - 3
  local function along(corner, axis) return vertices[3 * corner - 3 + axis] - vertices[origin + axis] end
  for i, from in ipairs(corners) do
    local to = corners[i % #corners + 1]
    for axis = 1, 3 do
      local a, b = axis % 3 + 1, (axis + 1) % 3 + 1
      normal[axis] = normal[axis] + along(from, a) * along(to, b) - along(from, b) * along(to, a)
    end
  end
  local length = math.sqrt(normal[1] ^ 2 + normal[2] ^ 2 + normal[3] ^ 2)
  for _, corner in ipairs(corners) do
    local height = along(corner, 1) * normal[1] + along(corner, 2) * normal[2] + along(corner, 3) * normal[3]
    if math.abs(height) > FLATNESS * math.sqrt(length / 2) * length then
      return nil
    end
  end
  local facing = math.abs(normal[1]) > math.abs(normal[2]) and 1 or 2
  facing = math.abs(normal[facing]) > math.abs(normal[3]) and facing or 3
  local u, v = {}, {}
  for i, corner in ipairs(corners) do
    u[i], v[i] = along(corner, facing % 3 + 1), along(corner, (facing + 1) % 3 + 1) * (normal[facing] < 0 and -1 or 1)
  end
  return u, v
end

---Appends the triangles to `indices`. Of a flat polygon that crosses itself it may leave some out: as an occluder,
---too little is safe.
---@param vertices number[] Three numbers each.
---@param corners integer[] Three or more.
---@param indices integer[]
return function(vertices, corners, indices)
  local u, v = flatten(vertices, corners)
  if not (u and v) then
    -- Each cut of a bent face is another surface, and games draw this one.
    for i = 3, #corners do
      indices[#indices + 1], indices[#indices + 2], indices[#indices + 3] = corners[1], corners[i - 1], corners[i]
    end
    return
  end
  local count, before, after, dents = #corners, {}, {}, {}
  local function turn(a, b, c) return (u[b] - u[a]) * (v[c] - v[a]) - (v[b] - v[a]) * (u[c] - u[a]) end
  local function same(a, b) return u[a] == u[b] and v[a] == v[b] end
  for i = 1, count do
    before[i], after[i] = (i - 2) % count + 1, i % count + 1
    dents[#dents + 1] = turn(before[i], i, after[i]) <= 0 and i or nil
  end
  -- Only a corner that is not convex can be the first to lie in an ear.
  local function is_ear(a, b, c)
    for _, dent in ipairs(dents) do
      if after[dent] and turn(a, b, dent) >= 0 and turn(b, c, dent) >= 0 and turn(c, a, dent) >= 0
        and not (same(dent, a) or same(dent, b) or same(dent, c)) then
        return false
      end
    end
    return true
  end
  local at, misses = 2, 0
  while count > 2 and misses < 2 * count do
    local a, c = before[at], after[at]
    local area = turn(a, at, c)
    -- Corners on a straight line go last, since a neighbouring face may need them.
    if area > 0 and is_ear(a, at, c) or area == 0 and misses >= count then
      if area > 0 then
        indices[#indices + 1], indices[#indices + 2], indices[#indices + 3] = corners[a], corners[at], corners[c]
      end
      after[a], before[c], after[at], count, misses = c, a, nil, count - 1, 0
    else
      misses = misses + 1
    end
    at = c
  end
end
