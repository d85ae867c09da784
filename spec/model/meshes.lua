-- Sources for cull.occluder. Each function makes a mesh about 2 across.

local cull = require "cull"

local meshes = {}

function meshes.cube()
  return {
    vertices = cull.box(-1, -1, -1, 1, 1, 1):corners(),
    indices = {
      1, 5, 7, 1, 7, 3, 2, 4, 8, 2, 8, 6, 1, 2, 6, 1, 6, 5, 3, 7, 8, 3, 8, 4, 1, 3, 4, 1, 4, 2, 5, 6, 8, 5, 8, 7,
    },
  }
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

return meshes
