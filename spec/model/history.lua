-- Random changes, made to an index and to a plain table of what it should hold.
--
-- A run is {index, entries, random, scale, center, origin}; `entries` maps items to {shape, layers, life},
-- where `life` stays the same from an add to the next remove.

local cull = require "cull"
local check = require "spec.support.check"
local core = require "cull.core"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local SCALES = { 1e-6, 1e-3, 1, 1e3, 1e6, 1e9, 1e12 }

local history = { steps = {} }
local steps = history.steps

function history.new_run(kind, seed)
  local random = scenes.random(seed)
  local run = { random = random, scale = SCALES[seed % #SCALES + 1], entries = {}, pool = {} }
  run.center = random:vector(run.scale * random:pick { 0, 10, 1000 })
  run.origin = random:pick { run.center, M.add(run.center, random:vector(run.scale)), { 0, 0, 0 } }
  -- Buffers take only integers.
  run.integers = seed % 2 == 0
  for number = 1, 200 do
    local other = number % 2 == 0 and "item " .. number or { number }
    run.pool[number] = number <= 130 and number or (run.integers or number <= 145) and number * 1000003 or other
  end
  local options = { origin = run.origin }
  if kind ~= "list" then
    options.capacity, options.max_depth = random:pick { 1, 3, 20 }, random:number() < 0.2 and 2 or nil
  end
  run.index = cull[kind](options)
  return run
end

function history.random_layers(random)
  return random:pick { 1, 1, 1, 2, 3, 4, 0x80000001, 0 }
end

local function random_center(run)
  local chance = run.random:number()
  return chance < 0.1 and run.center or chance < 0.12 and run.random:vector(run.random:magnitude(1e20, 1e40))
    or M.add(run.center, run.random:vector(2 * run.scale))
end

local function random_shape(run)
  local shape = scenes.shape_at(run.random, random_center(run), run.scale)
  -- A box's size is known only as far as its bounds tell it.
  for axis = 1, shape.half and 3 or 0 do
    shape.half[axis] = ((shape.center[axis] + shape.half[axis]) - (shape.center[axis] - shape.half[axis])) / 2
  end
  return shape
end

local function next_center(run, shape)
  return run.random:number() < 0.7 and M.add(shape.center, run.random:vector(run.scale / 20)) or random_center(run)
end

local function recenter(entry, center)
  local shape = entry.shape
  entry.shape = { center = center, half = shape.half, radius = shape.radius, axes = shape.axes }
end

local function set_entry(run, item, shape, layers)
  local old = run.entries[item]
  run.entries[item] = { shape = shape, layers = layers or old and old.layers or 1, life = old and old.life or {} }
end

-- Collects records for a bulk call, in one of the forms that it takes. `add` gives the numbers back
-- as the library will read them.
local function new_records(run)
  local form, numbers = run.random:pick { "table", "string", "Data" }, {}
  local records = {}
  function records.add(record)
    local read = {}
    for i, number in ipairs(record) do
      read[i] = form == "table" and number or check.to_float(math.max(-1e38, math.min(1e38, number)))
      numbers[#numbers + 1] = read[i]
    end
    return read
  end
  function records.arguments(first)
    local data = form == "table" and numbers or check.packed(numbers)
    return form == "Data" and core.byte_data(data) or data, first
  end
  return records
end

function steps.add_or_update(run)
  local item, shape = run.random:pick(run.pool), random_shape(run)
  local layers = run.random:number() < 0.4 and history.random_layers(run.random) or nil
  run.index[run.entries[item] and "update" or "add"](run.index, item, scenes.to_cull(shape), layers)
  set_entry(run, item, shape, layers)
end

function steps.move(run)
  local item = run.random:pick(run.pool)
  local entry = run.entries[item]
  if not entry then
    return
  end
  recenter(entry, next_center(run, entry.shape))
  if run.random:number() < 0.5 then
    run.index:move(item, entry.shape.center)
  else
    run.index:move(item, check.unpack(entry.shape.center))
  end
end

function steps.remove(run)
  local item = run.random:pick(run.pool)
  assert(run.index:remove(item) == (run.entries[item] ~= nil))
  run.entries[item] = nil
end

function steps.set_shapes(run)
  local first, spheres, records = run.random:integer(1, 70), run.random:number() < 0.5, new_records(run)
  for item = first, first + run.random:integer(0, 60) do
    local shape
    repeat
      shape = random_shape(run)
    until (shape.radius ~= nil) == spheres
    if spheres then
      shape = { center = records.add(shape.center), radius = records.add { shape.radius }[1] }
    else
      local min, max = records.add(M.sub(shape.center, shape.half)), records.add(M.add(shape.center, shape.half))
      shape = { center = M.scale(M.add(min, max), 0.5), half = M.scale(M.sub(max, min), 0.5) }
    end
    set_entry(run, item, shape)
  end
  run.index[spheres and "set_spheres" or "set_boxes"](run.index, records.arguments(first))
end

function steps.set_positions(run)
  local first, records = run.random:integer(1, 100), new_records(run)
  local item = first
  while run.entries[item] do
    recenter(run.entries[item], records.add(next_center(run, run.entries[item].shape)))
    item = item + 1
  end
  run.index:set_positions(records.arguments(first))
end

function steps.clear(run)
  run.index:clear()
  run.entries = {}
end

return history
