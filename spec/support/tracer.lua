-- The slow reference for occlusion: rays against triangles, many for each pixel.

local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local tracer = {}

-- `source` is as for cull.occluder, with a list of vectors and indices. Appends its triangles under the matrix.
function tracer.add(triangles, source, matrix)
  local x, y, z = { matrix[1], matrix[2], matrix[3] }, { matrix[5], matrix[6], matrix[7] },
    { matrix[9], matrix[10], matrix[11] }
  local turned_over = (M.dot(x, M.cross(y, z)) < 0) ~= (source.winding == "cw")
  for at = 1, #source.indices, 3 do
    local function corner(i) return (M.apply(matrix, source.vertices[source.indices[at + i]])) end
    local a, b, c = corner(0), corner(turned_over and 2 or 1), corner(turned_over and 1 or 2)
    triangles[#triangles + 1] = { a, b, c, two_sided = source.two_sided }
  end
end

-- In the view's own space a ray is (x, y, 1) * depth, or (x, y, depth), and each test is linear in x and y.
local function prepare(view, triangle)
  local p = {}
  for i = 1, 3 do
    local offset = M.sub(triangle[i], view.eye)
    p[i] = { M.dot(offset, view.right), M.dot(offset, view.up), M.dot(offset, view.forward) }
  end
  local normal = M.cross(M.sub(triangle[2], triangle[1]), M.sub(triangle[3], triangle[1]))
  local sight = view.lens.orthographic and view.forward or M.sub(triangle[1], view.eye)
  if M.length(normal) == 0 or M.dot(normal, sight) >= 0 and not triangle.two_sided then
    return nil
  end
  local prepared, q = { normal = M.cross(M.sub(p[2], p[1]), M.sub(p[3], p[1])) }, {}
  prepared.offset = M.dot(prepared.normal, p[1])
  for i = 1, 3 do
    q[i] = view.lens.orthographic and { p[i][1], p[i][2], 1 } or p[i]
  end
  local sign = M.dot(q[1], M.cross(q[2], q[3])) < 0 and -1 or 1
  for i = 1, 3 do
    prepared[i] = M.scale(M.cross(q[i], q[i % 3 + 1]), sign)
  end
  return prepared
end

-- Returns function(x, y): the depth of the first triangle past the near plane, at a point 0..1 from the top left.
function tracer.through(view, triangles)
  local lens, list = view.lens, {}
  for _, triangle in ipairs(triangles) do
    list[#list + 1] = prepare(view, triangle)
  end
  return function(across, down)
    local x, y = lens.left + across * (lens.right - lens.left), lens.top + down * (lens.bottom - lens.top)
    local nearest = math.huge
    for i = 1, #list do
      local a, b, c, n = list[i][1], list[i][2], list[i][3], list[i].normal
      if math.min(a[1] * x + a[2] * y + a[3], b[1] * x + b[2] * y + b[3], c[1] * x + c[2] * y + c[3]) >= 0 then
        local depth = lens.orthographic and (list[i].offset - n[1] * x - n[2] * y) / n[3]
          or list[i].offset / (n[1] * x + n[2] * y + n[3])
        nearest = depth >= lens.near and depth < nearest and depth or nearest
      end
    end
    return nearest
  end
end

-- As scenes.point_in, but from the top.
function tracer.point_at(view, across, down, depth)
  return scenes.point_in(view, across, 1 - down, depth)
end

return tracer
