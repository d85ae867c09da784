-- The slow reference. The library looks for a mix of planes that separates two things; this clips
-- polygons and measures distances to them.
--
-- A solid is a convex body given by its corners. A shape is {center, half} for a box, {center,
-- radius} for a sphere, or {center, axes} for an oriented box.

local M = require "spec.support.math3d"

local reference = {}

local FACES = { { 1, 3, 7, 5 }, { 2, 4, 8, 6 }, { 1, 2, 6, 5 }, { 3, 4, 8, 7 }, { 1, 2, 4, 3 }, { 5, 6, 8, 7 } }

local function faces_of(corners)
  local faces = {}
  for i, face in ipairs(FACES) do
    faces[i] = { corners[face[1]], corners[face[2]], corners[face[3]], corners[face[4]] }
  end
  return faces
end

local function mean(points)
  local sum = { 0, 0, 0 }
  for _, point in ipairs(points) do
    sum = M.step(sum, point, 1 / #points)
  end
  return sum
end

-- Eight corners, with x changing fastest and z slowest.
function reference.solid(corners)
  local solid = { corners = corners, faces = faces_of(corners), planes = {} }
  local center = mean(corners)
  for i, face in ipairs(solid.faces) do
    local normal = M.unit(M.cross(M.sub(face[3], face[1]), M.sub(face[4], face[2])))
    local side = M.dot(normal, M.sub(center, face[1])) > 0 and 1 or -1
    solid.planes[i] = { normal = M.scale(normal, side), point = face[1] }
  end
  return solid
end

local function height_above(plane, point)
  local n, p = plane.normal, plane.point
  return n[1] * (point[1] - p[1]) + n[2] * (point[2] - p[2]) + n[3] * (point[3] - p[3])
end

local function holds_point(solid, point)
  for _, plane in ipairs(solid.planes) do
    if height_above(plane, point) < 0 then
      return false
    end
  end
  return true
end

-- Sutherland and Hodgman.
function reference.survives_clipping(polygon, planes)
  for _, plane in ipairs(planes) do
    local kept = {}
    for i, from in ipairs(polygon) do
      local to = polygon[i % #polygon + 1]
      local a, b = height_above(plane, from), height_above(plane, to)
      kept[#kept + 1] = a >= 0 and from or nil
      kept[#kept + 1] = (a >= 0) ~= (b >= 0) and M.step(from, M.sub(to, from), a / (a - b)) or nil
    end
    if #kept == 0 then
      return false
    end
    polygon = kept
  end
  return true
end

local function distance_to_segment(point, from, to)
  local along = M.sub(to, from)
  local share = M.dot(M.sub(point, from), along) / math.max(M.dot(along, along), 1e-300)
  return M.distance(point, M.step(from, along, math.max(0, math.min(1, share))))
end

function reference.distance_to_solid(solid, point)
  if holds_point(solid, point) then
    return 0
  end
  local least = math.huge
  for i, face in ipairs(solid.faces) do
    local plane, turns = solid.planes[i], 0
    for k, from in ipairs(face) do
      local to = face[k % 4 + 1]
      least = math.min(least, distance_to_segment(point, from, to))
      turns = turns + (M.dot(M.cross(M.sub(to, from), M.sub(point, from)), plane.normal) > 0 and 1 or -1)
    end
    if math.abs(turns) == 4 then
      least = math.min(least, math.abs(height_above(plane, point)))
    end
  end
  return least
end

function reference.corners(shape)
  local half, corners = shape.half, {}
  local axes = shape.axes or { { half[1], 0, 0 }, { 0, half[2], 0 }, { 0, 0, half[3] } }
  for i = 0, 7 do
    local corner = shape.center
    for axis = 1, 3 do
      corner = M.step(corner, axes[axis], math.floor(i / 2 ^ (axis - 1)) % 2 * 2 - 1)
    end
    corners[i + 1] = corner
  end
  return corners
end

-- The radius of the sphere around a shape, or for an oriented box a little more.
function reference.reach(shape)
  local axes = shape.axes
  return shape.radius or axes and M.length(axes[1]) + M.length(axes[2]) + M.length(axes[3])
    or M.length(shape.half)
end

-- The radius of the sphere from a shape's centre to its farthest point.
function reference.radius(shape)
  local most = 0
  for _, corner in ipairs(shape.axes and reference.corners { center = { 0, 0, 0 }, axes = shape.axes } or {}) do
    most = math.max(most, M.length(corner))
  end
  return shape.axes and most or reference.reach(shape)
end

function reference.solids_meet(solid, corners)
  for _, face in ipairs(faces_of(corners)) do
    if reference.survives_clipping(face, solid.planes) then
      return true
    end
  end
  -- No surface is inside the solid, so it is either apart from the other body or wholly within.
  return holds_point(reference.solid(corners), solid.corners[1])
end

function reference.meets(solid, shape)
  local reach = reference.reach(shape)
  for _, plane in ipairs(solid.planes) do
    if height_above(plane, shape.center) < -2 * reach then
      return false
    end
  end
  if holds_point(solid, shape.center) then
    return true
  elseif shape.radius then
    return reference.distance_to_solid(solid, shape.center) <= shape.radius
  end
  local flat = shape.half and shape.half[1] * shape.half[2] * shape.half[3] == 0
  local corners = reference.corners(flat and reference.grown(shape, 1e-13 * (reach + M.length(shape.center))) or shape)
  return reference.solids_meet(solid, corners)
end

function reference.holds(solid, shape)
  for _, plane in ipairs(solid.planes) do
    for _, point in ipairs(shape.radius and { shape.center } or reference.corners(shape)) do
      if height_above(plane, point) < (shape.radius or 0) then
        return false
      end
    end
  end
  return true
end

function reference.grown(shape, by)
  if shape.radius then
    return { center = shape.center, radius = shape.radius + by }
  elseif shape.half then
    return { center = shape.center, half = M.add(shape.half, { by, by, by }) }
  end
  local axes = {}
  for i, axis in ipairs(shape.axes) do
    axes[i] = M.step(axis, M.unit(axis), by)
  end
  return { center = shape.center, axes = axes }
end

-- From a point to the nearest point of a shape.
function reference.distance(shape, point)
  if shape.radius then
    return math.max(0, M.distance(shape.center, point) - shape.radius)
  elseif shape.axes then
    local around_zero = reference.solid(reference.corners { center = { 0, 0, 0 }, axes = shape.axes })
    return reference.distance_to_solid(around_zero, M.sub(point, shape.center))
  end
  local gap = {}
  for axis = 1, 3 do
    gap[axis] = math.max(0, math.abs(point[axis] - shape.center[axis]) - shape.half[axis])
  end
  return M.length(gap)
end

-- True if the shape must be found, false if it must not, and nil if it is within the rounding that
-- the promise allows. `origin` is an index's.
function reference.verdict(view, shape, origin)
  local meets = view.meets or reference.meets
  if meets(view.solid, shape) then
    return true
  end
  local scale = M.distance(shape.center, view.eye) + 2 * reference.reach(shape)
    + (origin and M.distance(shape.center, origin) or 0)
  if not meets(view.solid, reference.grown(shape, 1e-5 * scale / math.sqrt(3))) then
    return false
  end
end

-- Where a ray enters a shape, or nil. A box is cut out of the ray by its three slabs.
function reference.ray_entry(shape, origin, direction)
  local offset = M.sub(shape.center, origin)
  if shape.radius then
    local along, aside = M.dot(offset, direction), M.length(M.cross(offset, direction))
    local half_chord = aside <= shape.radius and math.sqrt((shape.radius - aside) * (shape.radius + aside))
    return half_chord and along + half_chord >= 0 and math.max(0, along - half_chord) or nil
  end
  local enter, leave, axes = 0, math.huge, shape.axes or { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }
  for i = 1, 3 do
    local normal = M.unit(M.cross(axes[i % 3 + 1], axes[(i + 1) % 3 + 1]))
    local half = shape.half and shape.half[i] or math.abs(M.dot(normal, axes[i]))
    local speed, middle = M.dot(normal, direction), M.dot(normal, offset)
    local a, b = (middle - half) / speed, (middle + half) / speed
    enter, leave = math.max(enter, math.min(a, b)), math.min(leave, math.max(a, b))
  end
  return enter <= leave and enter < math.huge and enter or nil
end

-- Sphere tracing: steps along the ray by the distance that is left. Nil for a miss.
function reference.ray_distance(shape, origin, direction)
  local travelled, limit = 0, M.distance(origin, shape.center) + reference.reach(shape)
  while travelled <= limit do
    local gap = reference.distance(shape, M.step(origin, direction, travelled))
    if gap <= 1e-9 * limit then
      return travelled
    end
    travelled = travelled + gap
  end
end

-- Asserts a bound, and names both numbers if it fails. NaN fails.
function reference.below(low, high, what)
  local holds = low < high
  if not holds then
    error(("%s: %.9g is not below %.9g"):format(what, low, high), 2)
  end
end

return reference
