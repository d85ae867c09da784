-- Drives the API and the lab's readers with generated input, for a given time.
-- Usage: fuzz.lua SECONDS [FIRST_SEED]. A seed that fails is printed, and repeats the failure.

require "spec.support.setup"
local cull = require "cull"
local core = require "cull.core"
local lab = require "cull.lab"
local check = require "spec.support.check"
local scenes = require "spec.support.scenes"
local surface = require "spec.support.surface"

local EDGES = {
  0, 1, -1, 0.5, 1e-320, 1e-150, 1e-40, 1e-9, math.pi / 2, math.pi, 2 ^ 31, 1e18, 1e30, -1e30, 4e38, 1e60, -1e60,
  math.huge, -math.huge, 0 / 0,
}
local STAGES = scenes.STAGES

local function kind_of(value)
  local is_ours, kind = pcall(core.methods.box.type, value)
  return is_ours and kind or nil
end

local function mutate(random, value, pool)
  local chance = random:number()
  if chance < 0.02 then
    return random:pick(pool.junk)
  elseif type(value) == "number" and chance < 0.4 then
    return random:pick {
      random:pick(EDGES), random:integer(-3, 40), random:number(-50, 50), value * random:magnitude(1e-12, 1e12),
    }
  elseif type(value) == "table" then
    local keys = {}
    for key in pairs(value) do
      keys[#keys + 1] = key
    end
    table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
    for _, key in ipairs(chance < 0.7 and keys or {}) do
      value[key] = mutate(random, value[key], pool)
    end
  elseif kind_of(value) and chance < 0.7 then
    return pool[kind_of(value)] and random:pick(pool[kind_of(value)]) or value
  end
  return value
end

local function keep(pool, value)
  local kind = kind_of(value)
  if kind then
    pool[kind] = pool[kind] or {}
    pool[kind][#pool[kind] < 3 and #pool[kind] + 1 or pool.random:integer(1, 3)] = value
    if value.classify then
      pool.volume = value
    end
  end
  assert(not kind or not tostring(value):find("nan"), "an object holds NaN")
end

-- `contains` gives way by rounding, which in a sliver of a frustum reaches far. This does not.
local function surely_holds(volume, shape)
  local x, y, z = shape:center()
  for _, plane in ipairs(volume.planes and volume:planes() or {}) do
    if plane[1] * x + plane[2] * y + plane[3] * z + plane[4] <= 0 then
      return false
    end
  end
  return volume.planes ~= nil or volume:contains(shape)
end

-- Neither the index nor a strategy may lose an item. With an origin, `shape` is too rounded to tell.
local function cross_check(index, volume, pool)
  local list = cull.list()
  local found = check.set_of(index:query(volume))
  for _, item in ipairs((index:items())) do
    local shape = index:shape(item)
    -- Against an obb, `intersects` gives way by a share of the volume's size, and a query does not.
    local meets = volume:intersects(shape) and (shape:type() ~= "obb" or volume:intersects(shape:center()))
    if meets and not (index:layers(item) == 0 or found[item] or pool.shifted[index]) then
      error(("a query by %s lost %s"):format(tostring(volume), tostring(index:shape(item))))
    end
    pcall(list.add, list, item, index:shape(item))
  end
  local stages = cull.strategy { pool.random:pick(STAGES), pool.random:pick(STAGES) }
  local loose = check.set_of(list:query(volume, nil, { strategy = stages }))
  for _, item in ipairs((list:query(volume))) do
    if not loose[item] and surely_holds(volume, list:shape(item)) then
      error(("%s on %s lost %s"):format(tostring(stages), tostring(volume), tostring(list:shape(item))))
    end
  end
end

local function fuzz_api(random)
  local pool = { random = random, junk = surface.junk(function() end), shifted = {} }
  for _ = 1, 400 do
    local entry = random:pick(surface.functions)
    local arguments = entry.arguments()
    for i = 1, arguments.n do
      arguments[i] = mutate(random, arguments[i], pool)
    end
    if not entry.name:find("__gc") then
      local succeeded, result = pcall(entry.call, check.unpack(arguments, 1, arguments.n))
      keep(pool, succeeded and result)
      local is_index, fault = pcall(core.validate, arguments[1])
      assert(not (is_index and fault), fault)
      if entry.name == "cull.list" and succeeded then
        pool.shifted[result] = true
      elseif is_index and kind_of(arguments[1]) == "world2d" then
        keep(pool, arguments[1])
      elseif is_index then
        keep(pool, arguments[1])
        cross_check(arguments[1], pool.volume or scenes.camera_f(), pool)
      end
    end
  end
end

local NOISE = {
  " ", "\t", ",", ";", '"', "'", "#", "//", "\n", "\r", "\0", "\255\254", "\239\187\191", "-", ".",
  "e", "9", "inf", "min", "x",
}

local function fuzz_reader(random)
  local separator, newline = random:pick { " ", "\t", ",", ";", " , " }, random:pick { "\n", "\r\n", "\r" }
  local lines, expected = { random:pick { "", "# note", "A level", (("x0 y0 z0 x1 y1 z1"):gsub(" ", separator)) } }, {}
  for box = 1, random:integer(1, 6) do
    local cells = {}
    for column = 1, 6 do
      cells[column] = (random:pick { "%.2f", "%.3e", "%.0f" }):format(random:number(1, 99) * (column > 3 and 1 or -1))
      expected[6 * (box - 1) + column] = tonumber(cells[column])
    end
    lines[box + 1] = table.concat(cells, separator)
  end
  local text = table.concat(lines, newline)
  text = separator == ";" and text:gsub("%.", ",") or text
  check.near(expected, check.with_file(text, lab.read_boxes), 0)
  for _ = 1, 20 do
    local at = random:integer(0, #text)
    text = text:sub(1, at) .. random:pick(NOISE) .. text:sub(at + random:integer(1, 3))
    local succeeded, result = pcall(check.with_file, text, lab.read_boxes)
    if succeeded then
      cull.list():set_boxes(result)
    else
      assert(result:find("lab.read_boxes: .*, line %d+: "), result)
    end
  end
end

local OBJ = "o a\nv 0 0 0\nv 4 0 0 1 1 1\nv 4 4 0\nv 2 1 0\nv 0 4 1e-3\nvt 0 0\n"
  .. "f 1/1 2/1 3/1 \\\n-2 -1\ng b\nf 1//1 2 5\n"
local OBJ_NOISE = { "/", "\\\n", " 3", "\nf 1 2 3 4 2 5\n", "\nv 1 1 1\n" }

local function fuzz_obj(random)
  local text = OBJ
  for _ = 1, 20 do
    local at = random:integer(0, #text)
    local noise = random:pick(random:number() < 0.5 and NOISE or OBJ_NOISE)
    local changed = text:sub(1, at) .. noise .. text:sub(at + random:integer(1, 3))
    local succeeded, level = pcall(check.with_file, changed, lab.read_obj)
    if succeeded then
      text = changed
      assert(#level.boxes == 6 * #level.names)
      cull.list():set_boxes(level.boxes)
      local made, fault = pcall(cull.occluder, { vertices = level.vertices, indices = level.indices })
      assert(made or fault:find("too large"), fault)
    else
      assert(level:find("lab.read_obj: .*, line %d+: "), level)
    end
  end
end

local seconds, first_seed = tonumber(arg[1]) or 10, tonumber(arg[2] or "") or os.time() % 1000 * 1000000
local start, seed = os.time(), first_seed
repeat
  local passed, fault = xpcall(function()
    fuzz_api(scenes.random(seed))
    fuzz_reader(scenes.random(seed))
    fuzz_obj(scenes.random(seed))
  end, debug.traceback)
  if not passed then
    print(("not ok - seed %d: %s"):format(seed, tostring(fault)))
    os.exit(1, true)
  end
  seed = seed + 1
until os.time() - start >= seconds
print(("ok - %d rounds of fuzzing from seed %d"):format(seed - first_seed, first_seed))
