-- Runs with full leaves, in which many items move a little between queries. The oracle is too slow for all of
-- them, so a fresh index gives the answer, and the oracle judges only where the two differ.
--
-- These are runs as in history.lua, so its steps and the other queries work on them too.

local cull = require "cull"
local agree = require "spec.model.agree"
local check = require "spec.support.check"
local history = require "spec.model.history"
local M = require "spec.support.math3d"
local oracle = require "spec.model.oracle"
local random_request = require "spec.model.requests"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local crowds = { steps = {} }
local steps = crowds.steps

function crowds.new_run(kind, seed, count)
  local random = scenes.random(seed)
  local run = { random = random, kind = kind, scale = 100, entries = {}, pool = {}, trail = {}, seen = 0 }
  run.center = random:vector(random:pick { 0, 1e5 })
  run.origin, run.options, run.numbered = run.center, { origin = run.center }, math.floor(0.8 * count)
  for number = 1, count do
    local make = number % 16 == 0 and scenes.obb_at or scenes.shape_at
    run.pool[number] = number <= run.numbered and number or { number }
    history.set_entry(run, run.pool[number], make(random, M.add(run.center, random:vector(2 * run.scale)), 4),
      history.random_layers(random))
  end
  run.index = history.fresh(run)
  return run
end

-- With a wind, so that small moves add up and take items out of their old bounds.
local function new_drift(run)
  local random = run.random
  local stride = run.scale * random:magnitude(1e-3, 0.1)
  local wind = random:vector(stride)
  return function(entry)
    local from = entry.shape.center
    history.recenter(entry, M.add(M.add(from, wind), random:vector(stride)))
    run.trail[random:integer(1, 100)] = { from = from, entry = entry }
    return entry.shape.center
  end
end

function steps.drift(run)
  local random, drift = run.random, new_drift(run)
  for _ = 1, math.floor(random:magnitude(3, #run.pool)) do
    local item = random:pick(run.pool)
    local entry = run.entries[item]
    if entry and random:number() < 0.8 then
      run.index:move(item, check.unpack(drift(entry)))
    elseif entry then
      drift(entry)
      history.store(run.index, item, entry.shape)
    end
  end
end

function steps.drift_in_bulk(run)
  local first, drift, data = run.random:integer(1, run.numbered), new_drift(run), {}
  local item = first
  while run.entries[item] do
    data[#data + 1], data[#data + 2], data[#data + 3] = check.unpack(drift(run.entries[item]))
    item = item + 1
  end
  run.index:set_positions(data, first)
end

local function check_as_fresh(run, fresh, request, found, what)
  local expected, count = fresh:query(request.argument, nil, request.options)
  agree.sets(check.set_of(expected), found, what, function(item)
    local entry = run.entries[item]
    return entry and oracle.visible(run, entry, request.volumes, request.rules) == nil
  end)
  run.seen = run.seen + count
end

function steps.query_as_fresh(run)
  local fresh = history.fresh(run)
  for _ = 1, 6 do
    local request = random_request(run, nil, true)
    local found = check.set_of(run.index:query(request.argument, nil, request.options))
    check_as_fresh(run, fresh, request, found, "a query")
  end
end

local function sphere_request(center, radius)
  local volume = { eye = center, meets = function(shape) return reference.distance(shape, center) <= radius end }
  return { argument = cull.sphere(center, radius), volumes = { volume }, rules = {} }
end

-- Stale bounds show best to a small query where an item is, or where it was.
function steps.spots_as_fresh(run)
  local fresh = history.fresh(run)
  for i = 1, 100 do
    for _, spot in ipairs(run.trail[i] and { run.trail[i].entry.shape.center, run.trail[i].from } or {}) do
      local request = sphere_request(spot, run.scale / 1000)
      check_as_fresh(run, fresh, request, check.set_of(run.index:query(request.argument)), "a small query")
    end
  end
end

function steps.walk_as_fresh(run)
  local fresh = history.fresh(run)
  for _ = 1, 10 do
    local center = M.add(run.center, run.random:vector(2 * run.scale))
    local inner, outer = cull.sphere(center, 0.4 * run.scale), cull.sphere(center, 0.401 * run.scale)
    local taken = check.set_of(run.index:walk(function(box) return outer:intersects(box) and "descend" or "skip" end))
    for _, item in ipairs((fresh:query(inner))) do
      assert(taken[item], "an item lies outside the box of its node")
    end
  end
end

function steps.track_as_fresh(run)
  run.tracker, run.tracked = run.tracker or cull.tracker(), run.tracked or {}
  run.tracking = run.random:number() < 0.6 and run.tracking or random_request(run)
  agree.follow(run.tracked, run.tracker:update(run.index, run.tracking.argument, run.tracking.options))
  check_as_fresh(run, history.fresh(run), run.tracking, run.tracked, "the tracker")
end

return crowds
