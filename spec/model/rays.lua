-- Random rays and picks in a run, held to the reference.

local check = require "spec.support.check"
local history = require "spec.model.history"
local M = require "spec.support.math3d"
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

local function sometimes_layers(random)
  return random:number() < 0.3 and history.random_layers(random) or nil
end

function rays.raycast(run)
  local random = run.random
  local origin, target = M.add(run.center, random:vector(2 * run.scale)), run.entries[random:pick(run.pool)]
  local direction = M.unit(target and M.sub(target.shape.center, origin) or random:vector(1))
  local reach, layers = random:number() < 0.5 and run.scale * random:number(0, 4) or nil, sometimes_layers(random)
  local entries = entries_along(run, origin, direction, layers)
  local hit, distance = run.index:raycast(origin, M.scale(direction, 3), reach, layers)
  check_nearest(entries, hit, distance, reach or math.huge)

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
  local hit, distance = run.index:pick(view.volume, x, y, { layers = layers })
  local ray = { view.volume:ray(x, y) }
  local from_near = distance and math.max(0, distance - M.distance(ray, near))
  check_nearest(entries_along(run, near, M.unit(M.sub(far, near)), layers), hit, from_near, reach * (1 + 1e-6))
end

return rays
