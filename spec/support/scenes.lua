-- Seeded random views and shapes, each in the library's form and in the reference's.

local cull = require "cull"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"

local scenes = { KINDS = { "list", "quadtree", "octree" }, random = require "examples.support.random" }
scenes.STAGES = {
  "eye_inside", "bounding_sphere", "bounding_cone", "bounding_box", "sphere", "radar", "box_corners", "box_pn",
  "frustum_corners", "exact",
}
scenes.SWITCHES = { "inherit_inside", "plane_masks", "plane_coherence", "motion_coherence" }

-- At the origin, looking down -Z.
function scenes.camera_f()
  return cull.camera { fov = math.rad(90), aspect = 1, near = 1, far = 100 }
end

function scenes.projection_f()
  return M.projection({ left = -1, right = 1, bottom = -1, top = 1, near = 1, far = 100 }, -1, 1)
end

-- A view is {eye, right, up, forward, lens}; this gives the point at `x`, `y` (0 to 1) and `depth`.
function scenes.point_in(view, x, y, depth)
  local lens = view.lens
  local spread = lens.orthographic and 1 or depth
  local point = M.step(view.eye, view.right, (lens.left + x * (lens.right - lens.left)) * spread)
  point = M.step(point, view.up, (lens.bottom + y * (lens.top - lens.bottom)) * spread)
  return M.step(point, view.forward, depth)
end

function scenes.solid_of(view, x0, y0, x1, y1, near, far)
  local corners = {}
  for i = 0, 7 do
    corners[i + 1] = scenes.point_in(view, i % 2 == 0 and (x0 or 0) or (x1 or 1),
      i % 4 < 2 and (y0 or 0) or (y1 or 1), i < 4 and (near or view.lens.near) or (far or view.lens.far))
  end
  return reference.solid(corners)
end

local function random_pose(random, center, scale)
  local forward = random:number() < 0.15 and random:pick { { 1, 0, 0 }, { 0, 0, -1 }, { 0, 0, 1 } }
    or M.unit(random:vector(1))
  local right = M.unit(M.cross(forward, { 0, 1, 0 }))
  return {
    eye = M.add(center, random:vector(scale)), forward = forward, right = right, up = M.cross(right, forward),
  }
end

local function random_lens(random, scale)
  local lens = { orthographic = random:number() < 0.25, far = scale * random:number(0.5, 3) }
  -- A third are thin slices, where tests short of the exact one fail most.
  lens.near = lens.far * (random:number() < 0.33 and random:number(0.9, 0.999) or random:magnitude(1e-3, 0.5))
  lens.top = lens.orthographic and scale * random:magnitude(0.01, 1) or random:magnitude(0.02, 3)
  lens.right = lens.top * random:magnitude(0.3, 3)
  lens.left, lens.bottom = -lens.right, -lens.top
  return lens
end

function scenes.camera_view(random, scale, center)
  local view = random_pose(random, center or { 0, 0, 0 }, scale)
  local lens = random_lens(random, scale)
  view.lens = lens
  view.volume = cull.camera {
    fov = not lens.orthographic and 2 * math.atan(lens.top) or nil, height = lens.orthographic and 2 * lens.top or nil,
    aspect = lens.right / lens.top, near = lens.near, far = lens.far,
    position = view.eye, target = M.step(view.eye, view.forward, scale),
  }
  view.solid = scenes.solid_of(view)
  return view
end

local DEPTHS = { { "-1..1", -1, 1 }, { "0..1", 0, 1 }, { "1..0", 1, 0 } }

-- Off-centre, of any depth range, layout and handedness.
function scenes.matrix_view(random, scale, center)
  local view = random_pose(random, center or { 0, 0, 0 }, scale)
  local lens, depth = random_lens(random, scale), random:pick(DEPTHS)
  lens.left, lens.bottom = lens.right * random:number(-2, 0.5), lens.top * random:number(-2, 0.5)
  view.lens, view.right = lens, M.scale(view.right, random:pick { 1, -1 })
  local rotation = M.transpose(M.affine(view.right, view.up, M.scale(view.forward, -1), { 0, 0, 0 }))
  local to_view = M.multiply(rotation, M.scaling(1, M.scale(view.eye, -1)))
  local projection = M.projection(lens, depth[2], depth[3])
  if random:number() < 0.5 then
    local flip = M.affine({ 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, -1 }, { 0, 0, 0 })
    projection, to_view = M.multiply(projection, flip), M.multiply(flip, to_view)
  end
  local options = random:number() < 0.5 and { matrix = M.multiply(projection, to_view) }
    or { projection = projection, view = to_view }
  if random:number() < 0.5 then
    for key, matrix in pairs(options) do
      options[key] = M.transpose(matrix)
    end
    options.layout = "row"
  end
  options.depth, view.from_one_matrix = depth[1], options.matrix ~= nil
  view.volume, view.solid = cull.frustum(options), scenes.solid_of(view)
  return view
end

function scenes.view(random, scale, center)
  return random:pick { scenes.camera_view, scenes.matrix_view }(random, scale, center)
end

-- A box, a sphere or now and then a point or a flat box, from tiny to larger than the scene.
function scenes.shape_at(random, center, scale)
  local size, kind = scale * random:magnitude(1e-3, random:number() < 0.1 and 30 or 0.3), random:number()
  if kind < 0.3 then
    return { center = center, radius = size }
  end
  local half = {}
  for axis = 1, 3 do
    half[axis] = kind > 0.95 and 0 or size * random:magnitude(0.03, 1)
  end
  half[3] = kind > 0.9 and 0 or half[3]
  return { center = center, half = half }
end

function scenes.shape(random, scale, center)
  return scenes.shape_at(random, M.add(center or { 0, 0, 0 }, random:vector(2 * scale)), scale)
end

function scenes.obb_at(random, center, scale)
  local size = scale * random:magnitude(0.01, 2)
  return { center = center, axes = { random:vector(size), random:vector(size), random:vector(size / 5) } }
end

-- `at_corner` weighs the chance of an edge's end against 1 for the rest of it.
function scenes.point_on_edge(random, view, at_corner)
  local face = random:pick(view.solid.faces)
  local first = random:integer(1, 4)
  local share = math.max(0, random:number(-at_corner, 1))
  return M.step(face[first], M.sub(face[first % 4 + 1], face[first]), share)
end

-- A shape about its own size away from an edge of the view, where the plane tests go wrong.
function scenes.shape_near_edge(random, view, scale, make)
  local shape = (make or scenes.shape_at)(random, scenes.point_on_edge(random, view, 0.5), scale)
  shape.center = M.add(shape.center, random:vector(reference.reach(shape) + 1e-3 * scale))
  return shape
end

function scenes.to_cull(shape)
  if shape.radius then
    return cull.sphere(shape.center, shape.radius)
  elseif shape.axes then
    return cull.obb(cull.box(-1, -1, -1, 1, 1, 1), M.affine(shape.axes[1], shape.axes[2], shape.axes[3], shape.center))
  end
  return cull.box(M.sub(shape.center, shape.half), M.add(shape.center, shape.half))
end

-- An index of `count` random shapes as the items 1, 2, 3 and so on; and those shapes.
function scenes.filled(kind, random, count, scale)
  local index, shapes = cull[kind](kind ~= "list" and { capacity = 8 } or nil), {}
  for item = 1, count do
    shapes[item] = scenes.shape(random, scale)
    index:add(item, scenes.to_cull(shapes[item]))
  end
  return index, shapes
end

-- Flat data for unit boxes on a grid in x and z, around the origin.
function scenes.grid(side, spacing)
  local data = {}
  for i = 0, side * side - 1 do
    local x, z = (i % side - side / 2) * spacing, (math.floor(i / side) - side / 2) * spacing
    for k, value in ipairs { x, 0, z, x + 1, 1, z + 1 } do
      data[6 * i + k] = value
    end
  end
  return data
end

return scenes
