-- Random changes to an occlusion and to the camera that looks at it, and what must hold after them.
--
-- `run.placed` maps keys to {source, occluder, matrix}, and `run.keys` lists all that may be used. `run.settings` are
-- the options of `run.camera`, and `run.part`, if any, is the method and arguments that take a part of its view.

local cull = require "cull"
local agree = require "spec.model.agree"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local scenes = require "spec.support.scenes"
local tracer = require "spec.support.tracer"

local SIZE, KEYS, FEW_KEYS = { width = 22, height = 15 }, 120, 8
local PANEL = {
  vertices = { { -1, -1, 0 }, { 1, -1, 0 }, { 1, 1, 0 }, { -1, 1, 0 } }, indices = { 1, 2, 3, 1, 3, 4 },
  two_sided = true,
}

local occlusions = { steps = {} }
local steps = occlusions.steps

-- Sums of these are exact, so that a camera can move and keep every bit of its direction.
local function on_grid(vector)
  return { math.floor(vector[1] * 8) / 8, math.floor(vector[2] * 8) / 8, math.floor(vector[3] * 8) / 8 }
end

function occlusions.new_run(seed)
  local random = scenes.random(seed)
  local run = { random = random, walls = cull.occlusion(SIZE), placed = {}, keys = {}, models = {}, hidden = 0 }
  run.center = on_grid(random:vector(seed % 2 * 1e6))
  run.settings = {
    position = M.add(run.center, { 0, 0, 50 }), target = run.center, fov = 1, aspect = 1.5, near = 1, far = 150,
    margin = 0,
  }
  run.camera, run.index, run.shapes = cull.camera(run.settings), cull.octree { origin = run.center, capacity = 8 }, {}
  for number = 1, KEYS do
    run.keys[number] = ({ number, "key " .. number, { number } })[number % 3 + 1]
    run.shapes[number] = scenes.to_cull(scenes.shape_at(random, M.add(run.center, random:vector(40)), 10))
    run.index:add(number, run.shapes[number])
  end
  for i, source in ipairs {
    PANEL, meshes.cube(), meshes.prism(random), meshes.sheet(random), meshes.slit(random), meshes.spiral(),
  } do
    run.models[i] = { source = source, occluder = cull.occluder(source) }
  end
  return run
end

-- The camera as the tracer takes it.
local function traced_view(run)
  local settings = run.settings
  local forward = M.unit(M.sub(settings.target, settings.position))
  local right = M.unit(M.cross(forward, { 0, 1, 0 }))
  local top = settings.height and settings.height / 2 or math.tan(settings.fov / 2)
  return {
    eye = settings.position, forward = forward, right = right, up = M.cross(right, forward),
    lens = {
      orthographic = settings.height ~= nil, near = settings.near, far = settings.far,
      top = top, bottom = -top, right = top * settings.aspect, left = -top * settings.aspect,
    },
  }
end

local function part_of(run, camera)
  return run.part and camera[run.part[1]](camera, check.unpack(run.part, 2)) or camera
end

local function put(run, key, model, matrix)
  run.walls:place(key, model.occluder, matrix)
  run.placed[key] = { source = model.source, occluder = model.occluder, matrix = matrix }
end

local function put_anywhere(run, key, size)
  local random, axes = run.random, {}
  for i, axis in ipairs { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } do
    axes[i] = M.scale(M.add(axis, random:vector(0.4)), size * random:pick { 1, 1, -1 })
  end
  put(run, key, random:pick(run.models), M.affine(axes[1], axes[2], axes[3], M.add(run.center, random:vector(30))))
end

-- The first few keys are for the occluders that are large enough to be missed.
local function large_key(run)
  return run.keys[run.random:integer(1, FEW_KEYS)]
end

function steps.place(run)
  put_anywhere(run, large_key(run), run.random:number(4, 15))
end

-- Enough of them to split the tree.
function steps.scatter(run)
  for number = FEW_KEYS + 1, run.random:integer(KEYS / 2, KEYS) do
    put_anywhere(run, run.keys[number], run.random:number(0.3, 2))
  end
end

function steps.large_wall(run)
  put(run, large_key(run), run.models[1], M.scaling(run.random:number(30, 80), M.add(run.center, run.random:vector(9))))
end

-- It ends just off the screen, so what it hides there may show beside it.
function steps.cover_screen(run)
  local view = traced_view(run)
  local depth = view.lens.near + run.random:number(2, 20)
  local middle = tracer.point_at(view, 0.5, 0.5, depth)
  local across, up = tracer.point_at(view, 1.02, 0.5, depth), tracer.point_at(view, 0.5, -0.02, depth)
  put(run, run.keys[1], run.models[1], M.affine(M.sub(across, middle), M.sub(up, middle), view.forward, middle))
end

function steps.move(run)
  local key = large_key(run)
  local old = run.placed[key]
  if old then
    put(run, key, old, M.multiply(M.scaling(1, run.random:vector(run.random:pick { 0.1, 5 })), old.matrix))
  end
end

function steps.remove(run)
  for _, key in ipairs { large_key(run), run.random:pick(run.keys) } do
    assert(run.walls:remove(key) == (run.placed[key] ~= nil), "remove is wrong about whether the key was there")
    run.placed[key] = nil
  end
end

function steps.clear(run)
  run.walls:clear()
  run.placed = {}
end

local function set_camera(run, changes)
  run.camera:set(changes)
  if changes.fov or changes.height then
    run.settings.fov, run.settings.height = nil, nil
  end
  for key, value in pairs(changes) do
    run.settings[key] = value
  end
end

function steps.translate(run)
  local shift = { 0, 0, 0 }
  shift[run.random:integer(1, 3)] = run.random:pick { -6, -0.125, 0.125, 6 }
  set_camera(run, { position = M.add(run.settings.position, shift), target = M.add(run.settings.target, shift) })
end

function steps.turn(run)
  local random = run.random
  local position = on_grid { random:number(-40, 40), random:number(-20, 20), random:pick { 50, -50 } }
  set_camera(run, {
    position = random:number() < 0.5 and M.add(run.center, position) or nil,
    target = M.add(run.center, on_grid(random:vector(10))),
  })
end

function steps.change_lens(run)
  local key, low, high = check.unpack(run.random:pick {
    { "fov", 0.5, 1.6 }, { "fov", 0.5, 1.6 }, { "height", 20, 80 }, { "aspect", 0.7, 2 }, { "near", 0.1, 40 },
    { "far", 45, 150 },
  })
  set_camera(run, { [key] = run.random:number(low, high) })
end

function steps.change_margin(run)
  set_camera(run, { margin = run.random:pick { 0, 0, 0, 0.5, 3 } })
end

function steps.change_part(run)
  local random = run.random
  local function region(beyond)
    return { "region", random:number(-beyond, 0.2), random:number(-beyond, 0.2), random:number(0.8, 1 + beyond),
      random:number(0.8, 1 + beyond) }
  end
  run.part = random:pick {
    false, false, region(0), region(0.6), region(0.6), { "slice", random:pick { 0.05, 41 }, random:number(42, 99) },
  }
end

local function fresh_walls(run, keys)
  local walls = cull.occlusion(SIZE)
  for _, key in ipairs(keys or run.keys) do
    if run.placed[key] then
      walls:place(key, run.placed[key].occluder, run.placed[key].matrix)
    end
  end
  return walls
end

local function is_beyond(depth, bound)
  return depth > bound + 1e-4 * math.abs(bound)
end

local function kept_by(run, walls, views)
  return check.set_of(run.index:query(views, nil, { occlusion = walls }))
end

local questions = {}

function questions.depths(run, view, fresh, fresh_view, when)
  local depths = run.walls:depths(view)
  for pixel, expected in ipairs(fresh:depths(fresh_view)) do
    if is_beyond(depths[pixel], expected) or is_beyond(expected, depths[pixel]) then
      error(("%s, pixel %d is at %g, and at %g in a fresh buffer"):format(when, pixel, depths[pixel], expected), 0)
    end
  end
end

function questions.query(run, view, fresh, fresh_view, when)
  agree.sets(kept_by(run, fresh, fresh_view), kept_by(run, run.walls, view), when .. ", a query")
end

function questions.hides(run, view, fresh, fresh_view, when)
  for _ = 1, 20 do
    local shape = run.random:pick(run.shapes)
    local hidden = fresh:hides(fresh_view, shape)
    if run.walls:hides(view, shape) ~= hidden then
      error(("%s, hides differs from a fresh occlusion's for %s"):format(when, tostring(shape)), 0)
    end
    run.hidden = run.hidden + (hidden and 1 or 0)
  end
end

-- Call it after every step: it also leaves a buffer behind, which the next step may make stale.
function occlusions.check_as_fresh(run)
  local view, fresh_view = part_of(run, run.camera), part_of(run, cull.camera(run.settings))
  local fresh, first, when = fresh_walls(run), run.random:integer(0, 2), "after " .. run.last_step
  for i = first, first + 2 do
    questions[({ "depths", "query", "hides" })[i % 3 + 1]](run, view, fresh, fresh_view, when)
  end
  assert(#run.walls == #fresh, when .. ", the count of occluders is wrong")
end

-- Several buffers are then kept at once.
function steps.two_views(run)
  run.other_eye = run.random:number() < 0.6 and run.other_eye or run.camera:clone()
  local views = { run.other_eye, part_of(run, run.camera) }
  agree.sets(kept_by(run, fresh_walls(run), views), kept_by(run, run.walls, views), "a query of two views")
end

-- A fresh occlusion might pass over the same occluder, but not one that holds nothing else.
function steps.each_counts(run)
  local depths = run.walls:depths(run.camera)
  for number = 1, FEW_KEYS + 4 do
    local key = number <= FEW_KEYS and run.keys[number] or run.random:pick(run.keys)
    for pixel, alone in ipairs(fresh_walls(run, { key }):depths(run.camera)) do
      if alone < run.settings.far and is_beyond(depths[pixel], alone) then
        error(("pixel %d is at %g, but at %g with only one of the occluders"):format(pixel, depths[pixel], alone), 0)
      end
    end
  end
end

local function inside(share)
  return math.max(0.05, math.min(0.95, share))
end

-- Each box lies within the margin of a point that shows, or reaches from such a point off the screen back onto it.
function steps.nothing_lost(run)
  local random, view, triangles = run.random, traced_view(run), {}
  for _, key in ipairs(run.keys) do
    if run.placed[key] then
      tracer.add(triangles, run.placed[key].source, run.placed[key].matrix)
    end
  end
  local trace, probes = tracer.through(view, triangles), cull.list { origin = run.center }
  local volume, margin = part_of(run, run.camera), run.settings.margin
  for probe = 1, 100 do
    local x, y, depth = random:number(-0.3, 1.3), random:number(-0.3, 1.3), random:number(view.lens.near, view.lens.far)
    local point = tracer.point_at(view, x, y, depth)
    local is_off_screen = math.min(x, y) < 0 or math.max(x, y) > 1
    if volume:contains(point) and (margin > 0 and is_off_screen or trace(x, y) > depth) then
      local box = cull.box_from_points(is_off_screen and { point, tracer.point_at(view, inside(x), inside(y), depth) }
        or { M.add(point, random:vector(margin / 2)) })
      assert(not run.walls:hides(volume, box), "hides is true of a box that shows")
      probes:add(probe, box)
    end
  end
  agree.sets(check.set_of(probes:query(volume)), check.set_of(probes:query(volume, nil, { occlusion = run.walls })),
    "a query of boxes that show")
end

-- These seldom come together by chance.
function steps.look_past_the_screen(run)
  set_camera(run, { margin = run.random:pick { 0, 0, 0.5 } })
  run.part = { "region", 0, 0, 1, 1 }
  local side = run.random:integer(2, 5)
  run.part[side] = side <= 3 and -0.4 or 1.4
  steps.clear(run)
  steps.cover_screen(run)
  steps.nothing_lost(run)
end

return occlusions
