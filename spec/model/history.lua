-- Random changes, made to an index and to a plain table of what it should hold.
--
-- A run is {index, kind, options, entries, pool, random, scale, center, origin}; `entries` maps items to
-- {shape, layers, life}, where `life` stays the same from an add to the next remove. The shape of a mesh is its box,
-- with `triangles` about its centre.

local cull = require "cull"
local check = require "spec.support.check"
local fakes = require "fakes"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local scenes = require "spec.support.scenes"

local SCALES = { 1e-6, 1e-3, 1, 1e3, 1e6, 1e9, 1e12 }
local UNIT_BOX = cull.box(-1, -1, -1, 1, 1, 1)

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
  run.kind, run.options, run.index = kind, options, cull[kind](options)
  return run
end

function history.store(index, item, shape, layers)
  if shape.axes then
    index:place(item, UNIT_BOX, M.affine(shape.axes[1], shape.axes[2], shape.axes[3], shape.center), nil, layers)
  else
    index[index:has(item) and "update" or "add"](index, item, scenes.to_cull(shape), layers)
  end
end

-- A new index that holds what the run's should, with boxes for its meshes.
function history.fresh(run)
  local index = cull[run.kind](run.options)
  for _, item in ipairs(run.pool) do
    local entry = run.entries[item]
    if entry then
      history.store(index, item, entry.shape, entry.layers)
    end
  end
  return index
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
  entry.shape.triangles = shape.triangles
end

local function set_entry(run, item, shape, layers)
  local old = run.entries[item]
  run.entries[item] = { shape = shape, layers = layers or old and old.layers or 1, life = old and old.life or {} }
end

history.recenter, history.set_entry = recenter, set_entry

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
  function records.arguments(first, width, options)
    local data = form == "table" and numbers or check.packed(numbers)
    if options or run.random:number() < 0.3 then
      options = options or {}
      options.first, first = first, options
    end
    if options and form ~= "table" and run.random:number() < 0.6 then
      local before, after = ("<"):rep(run.random:integer(0, 5)), (">"):rep(run.random:integer(0, 9))
      options.offset, options.stride = #before, #before + 4 * width + #after
      data = data:gsub(("."):rep(4 * width), function(record) return before .. record .. after end)
      if run.random:number() < 0.5 then
        data, options.count = data .. ("?"):rep(99), #numbers / width
      end
    end
    return form == "Data" and fakes.byte_data(data) or data, first
  end
  return records
end

function steps.add_or_update(run)
  local item, shape = run.random:pick(run.pool), random_shape(run)
  local layers = run.random:number() < 0.4 and history.random_layers(run.random) or nil
  run.index[run.entries[item] and "update" or "add"](run.index, item, scenes.to_cull(shape), layers)
  set_entry(run, item, shape, layers)
end

-- Turned, stretched, sheared and perhaps mirrored.
local function random_matrix(run, center)
  local random, size = run.random, run.scale * run.random:magnitude(1e-3, run.random:number() < 0.1 and 10 or 0.3)
  local x = M.unit(random:vector(1))
  local y = M.unit(M.cross(x, random:vector(1)))
  local axes = { x, M.step(y, x, random:pick { 0, 0.7 }), M.scale(M.cross(x, y), random:pick { 1, -1 }) }
  for i = 1, 3 do
    axes[i] = M.scale(axes[i], size * random:magnitude(0.05, 1))
  end
  return M.affine(axes[1], axes[2], axes[3], center)
end

-- A box or a mesh, of which a run has a few.
local function random_model(run)
  local random = run.random
  if random:number() < 0.6 then
    local bounds = { center = random:pick { { 0, 0, 0 }, random:vector(1) }, half = { 1, 0.5, random:number(0.5, 2) } }
    return bounds, scenes.to_cull(bounds)
  end
  run.meshes = run.meshes or {}
  local name = random:pick { "cube", "spiral", "lump" }
  if not run.meshes[name] or random:number() < 0.2 then
    local source = meshes[name](random)
    source.two_sided = random:number() < 0.5
    local mesh = cull.mesh(source)
    local box = mesh:bounding_box()
    run.meshes[name] = { center = { box:center() }, half = M.scale({ box:size() }, 0.5), source = source, mesh = mesh }
  end
  return run.meshes[name], run.meshes[name].mesh
end

local function placed(bounds, matrix)
  local axes = {}
  for i = 1, 3 do
    axes[i] = M.scale({ matrix[4 * i - 3], matrix[4 * i - 2], matrix[4 * i - 1] }, bounds.half[i])
  end
  local triangles = bounds.source and meshes.placed(bounds.source, matrix, bounds.center)
  return { center = (M.apply(matrix, bounds.center)), axes = axes, triangles = triangles }
end

local function sometimes_layers(run)
  return run.random:number() < 0.3 and history.random_layers(run.random) or nil
end

function steps.place(run)
  local item, layers, bounds, model = run.random:pick(run.pool), sometimes_layers(run), random_model(run)
  local matrix, layout = random_matrix(run, random_center(run)), run.random:pick { "column", "row", "g3d", "lovr" }
  local by_rows = layout == "row" or layout == "g3d"
  run.index:place(item, model, by_rows and M.transpose(matrix) or matrix, layout, layers)
  set_entry(run, item, placed(bounds, matrix), layers)
end

function steps.place_all(run)
  local random, records, bounds, model = run.random, new_records(run), random_model(run)
  local first, layers, by_rows = random:integer(1, 70), sometimes_layers(run), random:number() < 0.5
  for item = first, first + random:integer(0, 60) do
    local old = run.entries[item]
    local matrix = random_matrix(run, old and next_center(run, old.shape) or random_center(run))
    matrix = by_rows and M.transpose(records.add(M.transpose(matrix))) or records.add(matrix)
    set_entry(run, item, placed(bounds, matrix), layers)
  end
  local options = { layers = layers, layout = by_rows and "row" or nil }
  run.index:place_all(model, records.arguments(first, 16, options))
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

function steps.sync(run)
  local items, keys = {}, run.random:pick { { "x", "y", "z" }, { "a", "b", "c" } }
  for _, item in ipairs(run.pool) do
    local entry = type(item) == "table" and run.random:number() < 0.7 and run.entries[item]
    if entry then
      history.recenter(entry, next_center(run, entry.shape))
      items[#items + 1], item[keys[1]], item[keys[2]], item[keys[3]] = item, check.unpack(entry.shape.center)
    end
  end
  run.index:sync(items, check.unpack(keys, 1, keys[1] == "x" and 0 or 3))
end

function steps.set_layers(run)
  local item, layers = run.random:pick(run.pool), history.random_layers(run.random)
  assert(pcall(run.index.set_layers, run.index, item, layers) == (run.entries[item] ~= nil))
  if run.entries[item] then
    run.entries[item].layers = layers
  end
end

function steps.remove(run)
  local item = run.random:pick(run.pool)
  assert(run.index:remove(item) == (run.entries[item] ~= nil))
  run.entries[item] = nil
end

function steps.set_shapes(run)
  local first, spheres, records = run.random:integer(1, 70), run.random:number() < 0.5, new_records(run)
  local layers = sometimes_layers(run)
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
    set_entry(run, item, shape, layers)
  end
  run.index[spheres and "set_spheres" or "set_boxes"](run.index,
    records.arguments(first, spheres and 4 or 6, layers and { layers = layers }))
end

function steps.set_positions(run)
  local first, records = run.random:integer(1, 100), new_records(run)
  local item = first
  while run.entries[item] do
    recenter(run.entries[item], records.add(next_center(run, run.entries[item].shape)))
    item = item + 1
  end
  run.index:set_positions(records.arguments(first, 3))
end

-- Items go, and others, or the same in another order, take their handles and stand near where they stood.
function steps.hand_over(run)
  local random, vacated, absent = run.random, {}, {}
  for _, item in ipairs(run.pool) do
    if type(item) ~= "number" and run.entries[item] and random:number() < 0.5 then
      run.index:remove(item)
      vacated[#vacated + 1], run.entries[item] = run.entries[item], nil
    end
    absent[#absent + 1] = type(item) ~= "number" and not run.entries[item] and item or nil
  end
  for i = #vacated, 1, -1 do
    local item, entry = table.remove(absent, random:integer(1, #absent)), vacated[i]
    recenter(entry, M.add(entry.shape.center, random:vector(run.scale / 3)))
    history.store(run.index, item, entry.shape, entry.layers)
    entry.shape.triangles = nil
    set_entry(run, item, entry.shape, entry.layers)
  end
end

-- Trackers and lods go on with another index, in which the same items have other handles.
function steps.replace_index(run)
  run.index = history.fresh(run)
  for _, entry in pairs(run.entries) do
    entry.life, entry.shape.triangles = {}, nil
  end
end

function steps.clear(run)
  run.index:clear()
  run.entries = {}
end

return history
