-- Every kind of volume, with what the reference needs to know of it:
--
--   volume     the library's object
--   eye        where distances are measured from, if it has one
--   meets      function(shape), whether the shape touches it
--   height_at  function(point), how much of the world the screen's height spans there, if it has a screen
--   depth_along  the direction that it sorts along, if it is orthographic

local cull = require "cull"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local makers = {}

local function solid_test(solid)
  return function(shape) return reference.meets(solid, shape) end
end

-- For volumes that the reference cannot clip. classify_spec holds this test to the reference.
local function single_test(volume)
  return function(shape) return volume:intersects(scenes.to_cull(shape)) end
end

local function with_screen(view)
  local lens = view.lens
  view.meets = solid_test(view.solid)
  function view.height_at(point)
    return (lens.top - lens.bottom) * (lens.orthographic and 1 or M.dot(M.sub(point, view.eye), view.forward))
  end
  view.depth_along = lens.orthographic and view.forward or nil
  return view
end

function makers.camera(random, scale, center)
  return with_screen(scenes.camera_view(random, scale, center))
end

function makers.matrices(random, scale, center)
  local view = with_screen(scenes.matrix_view(random, scale, center))
  view.measured_from = view.lens.orthographic and view.from_one_matrix
    and scenes.point_in(view, 0.5, 0.5, view.lens.near) or nil
  return view
end

function makers.screen(random, scale, center)
  local angle, zoom = random:number(0, 7), 300 / scale * random:number(0.5, 2)
  local width, height = random:number(200, 900), random:number(200, 900)
  local right, down = { math.cos(angle), math.sin(angle), 0 }, { -math.sin(angle), math.cos(angle), 0 }
  local eye = M.add(center, random:vector(scale))
  eye[3] = 0
  local corner = M.step(M.step(eye, right, -width / 2 / zoom), down, -height / 2 / zoom)
  local turn = M.transpose(M.affine(M.scale(right, zoom), M.scale(down, zoom), { 0, 0, 1 }, { 0, 0, 0 }))
  local axes = { M.scale(right, width / 2 / zoom), M.scale(down, height / 2 / zoom), { 0, 0, 1e4 * scale } }
  return {
    volume = cull.frustum {
      transform = M.multiply(turn, M.scaling(1, M.scale(corner, -1))), width = width, height = height,
    },
    eye = eye, height_at = function() return height / zoom end,
    meets = solid_test(reference.solid(reference.corners { center = eye, axes = axes })),
  }
end

-- A window in the view of a camera that has a margin, which moves the planes of both.
function makers.portal(random, scale, center)
  local view = with_screen(scenes.camera_view(random, scale, center))
  local lens, margin = view.lens, scale * random:magnitude(0.01, 0.3)
  local depth = lens.near + (lens.far - lens.near) * random:number(0.1, 0.5)
  local x0, y0, x1, y1 = random:number(0, 0.4), random:number(0, 0.4), random:number(0.6, 1), random:number(0.6, 1)
  local beyond, planes = scenes.solid_of(view, x0, y0, x1, y1, depth), {}
  for _, solid in ipairs { view.solid, beyond } do
    for _, plane in ipairs(solid.planes) do
      local normal = plane.normal
      planes[#planes + 1] = { normal[1], normal[2], normal[3], margin - M.dot(normal, plane.point) }
    end
  end
  view.volume = view.volume:set { margin = margin }:portal(beyond.faces[5])
  view.meets, view.lens = single_test(cull.frustum { planes = planes, eye = view.eye }), nil
  return view
end

function makers.planes(random, scale, center)
  local view, has_eye = scenes.camera_view(random, scale, center), random:number() < 0.7
  return {
    volume = cull.frustum { planes = view.volume:planes(), eye = has_eye and view.eye or nil },
    eye = view.eye, eyeless = not has_eye, meets = solid_test(view.solid),
  }
end

function makers.sphere(random, scale, center)
  local eye, radius = M.add(center, random:vector(scale)), scale * random:magnitude(0.1, 3)
  return {
    volume = cull.sphere(eye, radius), eye = eye,
    meets = function(shape) return reference.distance(shape, eye) <= radius end,
  }
end

function makers.point(random, scale, center)
  local eye = M.add(center, random:vector(scale))
  local function meets(shape) return reference.distance(shape, eye) == 0 end
  return { volume = eye, eye = eye, alone = true, meets = meets }
end

local function solid_volume(shape)
  return {
    volume = scenes.to_cull(shape), eye = shape.center, meets = solid_test(reference.solid(reference.corners(shape))),
  }
end

function makers.box(random, scale, center)
  local half = { random:magnitude(0.1, 2), random:magnitude(0.1, 2), random:magnitude(0.1, 2) }
  return solid_volume { center = M.add(center, random:vector(scale)), half = M.scale(half, scale) }
end

function makers.obb(random, scale, center)
  return solid_volume(scenes.obb_at(random, M.add(center, random:vector(scale)), 3 * scale))
end

function makers.cone(random, scale, center)
  local eye = M.add(center, random:vector(scale))
  local angle = random:pick { random:number(0, 1.5), random:number(0, math.pi), math.pi }
  local volume = cull.cone(eye, random:vector(1), angle, random:pick { scale * random:number(0.5, 3), math.huge })
  return { volume = volume, eye = eye, meets = single_test(volume) }
end

function makers.half_space(random, scale, center)
  local point, normal = M.add(center, random:vector(scale)), M.unit(random:vector(1))
  local function meets(shape)
    local most = -math.huge
    for _, corner in ipairs(shape.radius and { shape.center } or reference.corners(shape)) do
      most = math.max(most, M.dot(normal, M.sub(corner, point)))
    end
    return most + (shape.radius or 0) >= 0
  end
  return { volume = cull.plane(point, normal), eye = point, eyeless = true, meets = meets }
end

local VIEWS = { "camera", "camera", "matrices", "screen", "portal" }
local OTHERS = { "planes", "sphere", "point", "box", "obb", "cone", "cone", "half_space" }

-- `needs` is "screen", "eye" or nil. `listed` asks for one that can stand in a list.
return function(run, needs, listed)
  while true do
    local random = run.random
    local name = random:pick((needs == "screen" or random:number() < 0.5) and VIEWS or OTHERS)
    local volume = makers[name](random, run.scale, run.center)
    if not (needs and volume.eyeless or listed and volume.alone) then
      volume.name, volume.measured_from = name, volume.measured_from or volume.eye
      return volume
    end
  end
end
