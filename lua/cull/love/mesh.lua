-- The triangles that a LÖVE Mesh draws, as a cull.mesh.

local root = (...):gsub("%.love%.mesh$", "")
local check_options = require(root .. ".options")
local cull = require(root)

---@param format table Of LÖVE 11's { "VertexPosition", "float", 3 }, or LÖVE 12's { name =, location = }.
---@return integer?
local function find_positions(format)
  local unnamed
  for position, attribute in ipairs(format) do
    if (attribute.name or attribute[1]) == "VertexPosition" then
      return position
    end
    -- LÖVE 12 binds by location, and needs no name.
    unnamed = attribute.location == 0 and position or unnamed
  end
  return unnamed
end

---@param mesh love.Mesh
---@param attribute integer
---@return number[] vertices Flat; z is 0 in a 2D mesh.
local function read_vertices(mesh, attribute)
  local vertices = {}
  for i = 1, mesh:getVertexCount() do
    local x, y, z = mesh:getVertexAttribute(i, attribute)
    vertices[3 * i - 2], vertices[3 * i - 1], vertices[3 * i] = x, y or 0, z or 0
  end
  return vertices
end

---@param mesh love.Mesh
---@param map integer[]?
---@return integer[] indices Three for each triangle, in the order of drawing.
local function read_indices(mesh, map)
  local mode, indices = mesh:getDrawMode(), {}
  local first, count = mesh:getDrawRange()
  first = first or 1
  local last = math.min(map and #map or mesh:getVertexCount(), first + (count or math.huge) - 1)
  for at = first, last - 2, mode == "triangles" and 3 or 1 do
    local a, b, c = mode == "fan" and first or at, at + 1, at + 2
    -- Every other triangle of a strip runs the other way.
    if mode == "strip" and (at - first) % 2 == 1 then
      a, b = b, a
    end
    local length = #indices
    indices[length + 1], indices[length + 2], indices[length + 3] = map and map[a] or a, map and map[b] or b,
      map and map[c] or c
  end
  return indices
end

---@param mesh love.Mesh
---@param options? {winding?: "ccw"|"cw", two_sided?: boolean}
---@return cull.Mesh
return function(mesh, options)
  options = check_options("mesh", options == nil and {} or options, { winding = "string", two_sided = "boolean" })
  if type(mesh) ~= "userdata" or not getmetatable(mesh) or not mesh.getVertexMap then
    error("mesh: mesh must be a LÖVE Mesh, got " .. type(mesh), 2)
  end
  local attribute = find_positions(mesh:getVertexFormat())
  if not attribute then
    error("mesh: the Mesh has no VertexPosition attribute of its own", 2)
  elseif mesh:getDrawMode() == "points" then
    error('mesh: the Mesh is of points; its draw mode must be "triangles", "fan" or "strip"', 2)
  end
  local map = mesh:getVertexMap()
  if map and #map == 0 and mesh.getIndexBuffer then
    error("mesh: the Mesh's indices are in a Buffer, which cannot be read; use setVertexMap, or cull.mesh", 2)
  end
  local vertices, indices = read_vertices(mesh, attribute), read_indices(mesh, map)
  local made, result = pcall(cull.mesh,
    { vertices = vertices, indices = indices, winding = options.winding, two_sided = options.two_sided })
  return made and result or error((result:gsub("^cull%.", "")), 2)
end
