-- Random rays, picks and nearest items in a run, held to the reference.

local check = require "spec.support.check"
local history = require "spec.model.history"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local oracle = require "spec.model.oracle"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local rays = {}

-- Each item's {latest, earliest, rounding}: where the ray surely meets it, and where rounding may let it.
local function entries_along(run, origin, direction, layers)
  local entries = {}
  for item, entry in pairs(run.entries) do
    if oracle.shares_a_bit(entry.layers, layers or 0xFFFFFFFF) then
      local rounding = oracle.rounding(run, entry.shape, origin)
      entries[item] = {
        latest = reference.ray_entry(entry.shape, origin, direction), rounding = 30 * rounding,
        earliest = reference.ray_entry(reference.grown(entry.shape, rounding), origin, direction),
      }
      if entry.shape.triangles and entries[item].earliest then
        entries[item].latest, entries[item].earliest =
          meshes.ray_entry(entry.shape.triangles, M.sub(origin, entry.shape.center), direction, rounding)
      end
    end
  end
  return entries
end

local function check_nearest(entries, hit, distance, reach)
  if hit ~= nil then
    local entry = entries[hit]
    assert(entry and entry.earliest and distance >= entry.earliest and distance <= reach, "a wrong hit")
  end
  for _, entry in pairs(entries) do
    assert(not entry.latest or entry.latest + entry.rounding >= (distance or reach), "a nearer item was missed")
  end
end

local function check_surface(run, item, distance, surface, origin, direction)
  if item == nil then
    return assert(next(surface) == nil, "a miss wrote a hit")
  end
  local shape, normal = run.entries[item].shape, { surface.nx, surface.ny, surface.nz }
  local point, rounding = { surface.x, surface.y, surface.z }, oracle.rounding(run, shape, origin)
  assert(M.distance(point, M.step(origin, direction, distance)) <= rounding, "a hit is off its ray")
  assert(math.abs(M.length(normal) - 1) < 1e-9 and M.dot(normal, direction) <= 0, "a normal does not face its ray")
  assert((surface.triangle ~= nil) == (shape.triangles ~= nil), "only a mesh has triangles")
  if shape.triangles then
    local height, inside, across = meshes.meet(shape.triangles[surface.triangle], M.sub(point, shape.center), normal)
    assert(math.abs(height) <= rounding and inside >= -rounding, "a hit is off its triangle")
    assert(math.abs(M.dot(across, normal)) > 1 - 1e-6, "a normal is not its triangle's")
  end
end

local function sometimes_layers(random)
  return random:number() < 0.3 and history.random_layers(random) or nil
end

function rays.raycast(run)
  local random = run.random
  local origin, target = M.add(run.center, random:vector(2 * run.scale)), run.entries[random:pick(run.pool)]
  local direction = M.unit(target and M.sub(target.shape.center, origin) or random:vector(1))
  local reach, layers = random:number() < 0.5 and run.scale * random:number(0, 4) or nil, sometimes_layers(random)
  local entries = entries_along(run, origin, direction, layers)
  local surface, long = {}, M.scale(direction, 3)
  local hit, distance = run.index:raycast(origin, long, reach, layers, surface)
  check_nearest(entries, hit, distance, reach or math.huge)
  check_surface(run, hit, distance, surface, origin, direction)
  local again, as_far = run.index:raycast(origin[1], origin[2], origin[3], long[1], long[2], long[3], reach, layers)
  assert(again == hit and as_far == distance, "six numbers give another hit")

  local hits, count = run.index:raycast_all(origin, M.scale(direction, 3), reach, layers)
  local found, reached = check.set_of(hits), 0
  assert(count == #hits and (hits[1] == nil) == (hit == nil))
  for _, item in ipairs(hits) do
    local entry = entries[item]
    assert(entry and entry.earliest and entry.earliest <= (reach or math.huge), "a wrong hit among all")
    assert(not entry.latest or entry.latest + entry.rounding >= reached, "hits are out of order")
    reached = math.max(reached, entry.earliest)
  end
  for item, entry in pairs(entries) do
    assert(found[item] or not entry.latest or entry.latest + entry.rounding >= (reach or math.huge), "a hit was lost")
  end
end

function rays.pick(run)
  local random = run.random
  local view, x, y = scenes.view(random, run.scale, run.center), random:number(), random:number()
  local near, far = scenes.point_in(view, x, 1 - y, view.lens.near), scenes.point_in(view, x, 1 - y, view.lens.far)
  local layers, reach = sometimes_layers(random), M.distance(near, far)
  local surface, ray = {}, { view.volume:ray(x, y) }
  local hit, distance = run.index:pick(view.volume, x, y, { layers = layers, hit = surface })
  check_surface(run, hit, distance, surface, ray, { check.unpack(ray, 4) })
  local from_near = distance and math.max(0, distance - M.distance(ray, near))
  check_nearest(entries_along(run, near, M.unit(M.sub(far, near)), layers), hit, from_near, reach * (1 + 1e-6))
end

function rays.nearest(run)
  local random = run.random
  local point = M.add(run.center, random:vector(run.scale * random:pick { 2, 2, 50, 1e25 }))
  local reach, layers = random:number() < 0.5 and run.scale * random:number(0, 1) or nil, sometimes_layers(random)
  local entries = {}
  for item, entry in pairs(run.entries) do
    if oracle.shares_a_bit(entry.layers, layers or 0xFFFFFFFF) then
      local distance, rounding = reference.distance(entry.shape, point), oracle.rounding(run, entry.shape, point)
      entries[item] = { latest = distance, earliest = distance - rounding, rounding = rounding }
    end
  end
  local item, distance = run.index:nearest(point, reach, layers)
  check_nearest(entries, item, distance, reach or math.huge)
end

return rays
