-- Sources for cull.occluder and cull.mesh, each about 2 across, and a plain loop that meets them with a ray.

local cull = require "cull"
local M = require "spec.support.math3d"

local meshes = {}

function meshes.cube()
  return {
    vertices = cull.box(-1, -1, -1, 1, 1, 1):corners(),
    indices = {
      1, 5, 7, 1, 7, 3, 2, 4, 8, 2, 8, 6, 1, 2, 6, 1, 6, 5, 3, 7, 8, 3, 8, 4, 1, 3, 4, 1, 4, 2, 5, 6, 8, 5, 8, 7,
    },
  }
end

-- Closed, and convex but for how far its corners were moved, as a file's rounding moves them.
function meshes.prism(random, sides, noise)
  sides, noise = sides or random:pick { 3, 4, 6, 20 }, noise or random:pick { 0, 1e-7, 5e-4, 0.05 }
  local mesh = { vertices = {}, indices = {} }
  for i = 0, sides - 1 do
    local turn, a, b = 2 * math.pi * i / sides, 2 * i + 1, 2 * ((i + 1) % sides) + 1
    for z = -1, 1, 2 do
      mesh.vertices[#mesh.vertices + 1] = M.add({ math.cos(turn), math.sin(turn), z }, random:vector(noise))
    end
    for _, corner in ipairs { a, b, b + 1, a, b + 1, a + 1, 1, b, a, 2, a + 1, b + 1 } do
      mesh.indices[#mesh.indices + 1] = corner
    end
  end
  return mesh
end

-- A quad for each open face of the cells of a cube that are filled. Its layers differ in thickness.
function meshes.voxels(random, share)
  share = share or random:pick { 0.5, 0.9, 1 }
  local mesh, filled, cuts = { vertices = {}, indices = {} }, {}, { -1, random:number(-0.9, 0), 0.3, 1 }
  for i = 0, 26 do
    local cell = { i % 3 + 1, math.floor(i / 3) % 3 + 1, math.floor(i / 9) + 1 }
    filled[table.concat(cell)] = (i == 13 or random:number() < share) and cell or nil
  end
  for number = 111, 333 do
    for face = 0, filled[tostring(number)] and 5 or -1 do
      local cell, axis, is_high = filled[tostring(number)], face % 3 + 1, face > 2
      local beside = { cell[1], cell[2], cell[3] }
      beside[axis] = cell[axis] + (is_high and 1 or -1)
      local steps = is_high and { 0, 1, 3, 0, 3, 2 } or { 0, 3, 1, 0, 2, 3 }
      for _, step in ipairs(filled[table.concat(beside)] and {} or steps) do
        local corner, u, v = {}, axis % 3 + 1, (axis + 1) % 3 + 1
        corner[axis] = cuts[cell[axis] + (is_high and 1 or 0)]
        corner[u], corner[v] = cuts[cell[u] + step % 2], cuts[cell[v] + math.floor(step / 2)]
        mesh.vertices[#mesh.vertices + 1], mesh.indices[#mesh.indices + 1] = corner, #mesh.indices + 1
      end
    end
  end
  return mesh
end

-- Flat, barely warped or crumpled, with some triangles missing and some without an area.
function meshes.sheet(random)
  local side, bump = random:integer(2, 6), random:pick { 0, 1e-7, 0.05, 0.6 }
  local mesh = { vertices = {}, indices = { 1, 1, 2, 1, 2, 1 } }
  for i = 0, side * side - 1 do
    local x, y = 2 * (i % side) / (side - 1) - 1, 2 * math.floor(i / side) / (side - 1) - 1
    mesh.vertices[i + 1] = { x + random:number(0, 0.2), y, random:number(-bump, bump) }
    for _, triangle in ipairs(x < 1 and y < 1 and { { 1, 2, side + 2 }, { 1, side + 2, side + 1 } } or {}) do
      for _, corner in ipairs(random:number() < 0.95 and triangle or {}) do
        mesh.indices[#mesh.indices + 1] = i + corner
      end
    end
  end
  return mesh
end

-- Two panels with a slit between them, or a T-junction where the slit has no width.
function meshes.slit(random)
  local gap = random:pick { 0, 1e-3, 0.02 }
  return {
    vertices = {
      { -1, -1, 0 }, { 0, -1, 0 }, { 0, 1, 0 }, { -1, 1, 0 }, { gap, -1, 0 }, { 1, 0, 0 }, { gap, 1, 0 }, { gap, 0, 0 },
    },
    indices = { 1, 2, 3, 1, 3, 4, 5, 6, 8, 8, 6, 7 },
  }
end

-- A ramp that winds twice about its axis, and so lies in front of itself.
function meshes.spiral()
  local mesh = { vertices = { { 0, 0, 0 } }, indices = {} }
  for i = 0, 12 do
    mesh.vertices[i + 2] = { math.cos(i), math.sin(i), i / 12 }
    for _, corner in ipairs(i > 0 and { 1, i + 1, i + 2 } or {}) do
      mesh.indices[#mesh.indices + 1] = corner
    end
  end
  return mesh
end

-- Closed, dented, and with enough triangles for a tree of several levels if `rings` is over 4.
function meshes.lump(random, rings)
  rings = rings or 4
  local mesh, around = { vertices = { { 0, 1, 0 }, { 0, -1, 0 } }, indices = {} }, 2 * rings
  local function at(ring, step)
    return ring == 0 and 1 or ring > rings and 2 or 3 + (ring - 1) * around + step % around
  end
  for ring = 1, rings do
    for step = 0, around - 1 do
      local down, turn, radius = math.pi * ring / (rings + 1), 2 * math.pi * step / around, random:number(0.8, 1)
      mesh.vertices[at(ring, step)] =
        M.scale({ math.sin(down) * math.cos(turn), math.cos(down), math.sin(down) * math.sin(turn) }, radius)
    end
  end
  for ring = 0, rings do
    for step = 0, around - 1 do
      local a, b, c, d = at(ring, step), at(ring, step + 1), at(ring + 1, step + 1), at(ring + 1, step)
      for _, corner in ipairs { a, b, c, a, c, d } do
        mesh.indices[#mesh.indices + 1] = corner
      end
    end
  end
  return mesh
end

-- Each triangle's corners under the matrix, relative to the image of `center`, and anticlockwise from its front.
function meshes.placed(source, matrix, center)
  local x, y, z = { matrix[1], matrix[2], matrix[3] }, { matrix[5], matrix[6], matrix[7] },
    { matrix[9], matrix[10], matrix[11] }
  local linear, corners, triangles = M.affine(x, y, z, { 0, 0, 0 }), {}, { two_sided = source.two_sided }
  local is_mirrored = M.dot(x, M.cross(y, z)) < -1e-12 * M.length(x) * M.length(y) * M.length(z)
  for i, vertex in ipairs(source.vertices) do
    corners[i] = M.apply(linear, M.sub(vertex, center or { 0, 0, 0 }))
  end
  for i = 1, #source.indices / 3 do
    local indices = source.indices
    local a, b, c = corners[indices[3 * i - 2]], corners[indices[3 * i - 1]], corners[indices[3 * i]]
    triangles[i] = is_mirrored and { c, b, a } or { a, b, c }
  end
  return triangles
end

-- Where a ray meets a triangle's plane, how far inside its edges that is, and the normal; nil if it has no area.
function meshes.meet(triangle, origin, direction)
  local normal = M.cross(M.sub(triangle[2], triangle[1]), M.sub(triangle[3], triangle[1]))
  if M.length(normal) <= 1e-12 * M.distance(triangle[2], triangle[1]) * M.distance(triangle[3], triangle[1]) then
    return nil
  end
  normal = M.unit(normal)
  local distance, inside = M.dot(M.sub(triangle[1], origin), normal) / M.dot(direction, normal), math.huge
  local point = M.step(origin, direction, distance)
  for i = 1, 3 do
    local inwards = M.unit(M.cross(normal, M.sub(triangle[i % 3 + 1], triangle[i])))
    inside = math.min(inside, M.dot(inwards, M.sub(point, triangle[i])))
  end
  return distance, inside, normal
end

-- By when the ray has surely met a triangle, and from when `rounding` may let it; nil for never.
function meshes.ray_entry(triangles, origin, direction, rounding)
  local latest, earliest
  for _, triangle in ipairs(triangles) do
    local distance, inside, normal = meshes.meet(triangle, origin, direction)
    local slope = distance and -M.dot(direction, normal)
    if slope and (triangles.two_sided and slope ~= 0 or slope > 0) then
      local doubt = rounding / math.abs(slope)
      if inside > doubt and distance > doubt then
        latest = math.min(latest or math.huge, distance + doubt)
      end
      if inside >= -doubt and distance >= -doubt then
        earliest = math.min(earliest or math.huge, math.max(0, distance - doubt))
      end
    end
  end
  return latest, earliest
end

return meshes
