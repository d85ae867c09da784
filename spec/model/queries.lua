-- Random queries of a run, each crossing volumes, options, strategies and outs, held to the oracle.

local cull = require "cull"
local agree = require "spec.model.agree"
local check = require "spec.support.check"
local fakes = require "fakes"
local M = require "spec.support.math3d"
local oracle = require "spec.model.oracle"
local random_request = require "spec.model.requests"
local random_volume = require "spec.model.volumes"

local queries = {}

local function random_out(run)
  local chance = run.random:number()
  run.table, run.buffer = run.table or { own = "field" }, run.buffer or cull.buffer()
  return chance < 0.3 and run.table or chance < 0.8 and run.integers and run.buffer or nil
end

local function fail(request, item, fault)
  local names = {}
  for key in pairs(request.options) do
    names[#names + 1] = key
  end
  for _, volume in ipairs(request.volumes) do
    names[#names + 1] = volume.name
  end
  error(("item %s %s, with %s"):format(tostring(item), fault, table.concat(names, ", ")), 0)
end

-- `also(item, shape)` is a further condition.
local function check_items(run, request, found, also)
  for item, entry in pairs(run.entries) do
    local wanted = oracle.visible(run, entry, request.volumes, request.rules)
    local further = wanted == false or not also or also(item, entry.shape)
    if found[item] and (wanted == false or further == false) then
      fail(request, item, "was returned wrongly")
    elseif wanted and further and not found[item] then
      fail(request, item, "was lost")
    end
  end
  for item in pairs(found) do
    assert(run.entries[item], "an item came back that is not in the index")
    run.seen = (run.seen or 0) + 1
  end
end

local function check_order(run, request, out)
  local first, sign = request.volumes[1], ({ near = 1, far = -1 })[request.options.sort]
  for i = 2, sign and #out or 0 do
    local before, after = run.entries[out[i - 1]].shape, run.entries[out[i]].shape
    local rounding = oracle.rounding(run, before, first.eye) + oracle.rounding(run, after, first.eye)
    if sign * (oracle.sort_key(before, first) - oracle.sort_key(after, first)) > rounding then
      fail(request, out[i], "is out of order")
    end
    -- Integer items on one spot come in the order of their numbers, whatever the history.
    local a, b = out[i - 1], out[i]
    if before.center == run.center and after.center == run.center and run.center == run.origin
      and before.radius and after.radius and type(a) == "number" and type(b) == "number" and a > b then
      fail(request, b, "swapped places in a tie")
    end
  end
end

function queries.query(run)
  local request = random_request(run, nil, true)
  local out, count = run.index:query(request.argument, random_out(run), request.options)
  assert(count == #out and out[count + 1] == nil)
  check_items(run, request, check.set_of(out))
  check_order(run, request, out)
end

local function random_bands(run)
  local random, limits = run.random, {}
  local by_size = random:number() < 0.4
  for band = 1, random:integer(1, 4) do
    limits[band] = by_size and (limits[band - 1] or 1) * random:number(0.1, 0.9)
      or (limits[band - 1] or 0) + run.scale * random:number(0.1, 1)
  end
  local bands = { by_size = by_size, limits = limits, argument = limits, hysteresis = 0, last = {} }
  if by_size or random:number() < 0.6 then
    bands.hysteresis = random:pick { 0, 0.1, 0.6 }
    bands.argument = cull.lods { [by_size and "sizes" or "distances"] = limits, hysteresis = bands.hysteresis }
  end
  bands.count = #limits + random:integer(0, 1)
  return bands
end

-- Whether the item may be in this band, and whether it must be in one of them.
local function band_rules(run, bands, volume)
  local function reaches(band, shape, slack)
    if band < 1 or band > #bands.limits then
      return band > 0
    elseif bands.by_size then
      return oracle.large_enough(run, shape, volume, bands.limits[band] * (1 - slack))
    end
    return oracle.within(run, shape, volume, bands.limits[band] * (1 + slack))
  end
  -- An item that was removed and added again may start afresh.
  local function keeps(item, shape)
    local last = bands.last[item]
    if not last then
      return false
    end
    local near, too_near = reaches(last.band, shape, bands.hysteresis), reaches(last.band - 1, shape, -bands.hysteresis)
    if near == false or too_near then
      return false
    end
    return near and too_near == false and last.life == run.entries[item].life or nil
  end
  local function allows(band, item, shape)
    local kept = keeps(item, shape)
    if kept ~= false and band == bands.last[item].band then
      return true
    end
    return not kept and reaches(band, shape, 0) ~= false and not reaches(band - 1, shape, 0)
  end
  local function wanted(item, shape)
    local kept, plain = keeps(item, shape), reaches(bands.count, shape, 0)
    if kept == nil and not plain then
      return nil
    end
    return kept or plain
  end
  return allows, wanted
end

local function check_lods(run, bands)
  local random, outs, all, last = run.random, {}, {}, {}
  local request = bands.request
  for band = 1, bands.count do
    outs[band] = run.integers and random:number() < 0.5 and cull.buffer() or { "stale" }
  end
  local allows, wanted = band_rules(run, bands, request.volumes[1])
  local _, total = run.index:query_lods(request.argument, bands.argument, outs, request.options)
  for band, out in ipairs(outs) do
    check_order(run, request, out)
    for i = 1, #out do
      local entry = run.entries[out[i]]
      if not allows(band, out[i], entry.shape) then
        fail(request, out[i], "is in the wrong band")
      end
      all[#all + 1], last[out[i]] = out[i], { band = band, life = entry.life }
    end
  end
  assert(total == #all)
  check_items(run, request, check.set_of(all), wanted)
  bands.last = last
end

function queries.lods(run)
  local random = run.random
  -- The same object and view again, often, so that hysteresis has a history.
  if not run.bands or random:number() < 0.3 then
    run.bands = random_bands(run)
  end
  local bands = run.bands
  if not bands.request or random:number() < 0.3 then
    bands.request = random_request(run, bands.by_size and "screen" or "eye", true)
  end
  check_lods(run, bands)
end

-- One object for the whole run, with every item in view and many of them near a limit.
function queries.steady_lods(run)
  if not run.steady_bands then
    local limits, eye = { run.scale, 1.6 * run.scale, 2.3 * run.scale }, run.center
    local all = { name = "all", eye = eye, measured_from = eye, meets = function() return true end }
    run.steady_bands = {
      limits = limits, count = 4, hysteresis = 0.2, argument = cull.lods { distances = limits, hysteresis = 0.2 },
      request = { volumes = { all }, argument = cull.sphere(eye, 1e50), options = {}, rules = {} }, last = {},
    }
  end
  check_lods(run, run.steady_bands)
end

function queries.track(run)
  run.tracker, run.tracked = run.tracker or cull.tracker(), run.tracked or {}
  -- The same view again, often, so that most items stay.
  run.tracking = run.random:number() < 0.6 and run.tracking or random_request(run)
  agree.follow(run.tracked, run.tracker:update(run.index, run.tracking.argument, run.tracking.options))
  check_items(run, run.tracking, run.tracked)
end

function queries.tracker_has(run)
  for _, item in ipairs(run.tracker and run.pool or {}) do
    assert(run.tracker:has(item) == (run.tracked[item] or false), "has disagrees with the last update")
  end
end

function queries.contents(run)
  local listed, count = check.set_of(run.index:items(random_out(run))), 0
  for item, entry in pairs(run.entries) do
    local center = { run.index:shape(item):center() }
    assert(listed[item] and run.index:has(item) and run.index:layers(item) == entry.layers)
    assert(M.distance(center, entry.shape.center) <= oracle.rounding(run, entry.shape, entry.shape.center))
    count = count + 1
  end
  assert(count == #run.index)
  assert(select(2, run.index:walk(function() return "descend" end)) == count)
end

function queries.gather(run)
  local buffer, stride, records = cull.buffer(), run.random:pick { 3, 8, 12, 16, 32, 64 }, {}
  if not pcall(run.index.query, run.index, random_volume(run).volume, buffer) then
    return
  end
  local expected = {}
  for item = 1, 130 do
    records[item] = string.char(item):rep(stride)
  end
  for i = 1, #buffer do
    expected[i] = records[buffer[i]] or ""
  end
  local gathered, complete = fakes.byte_data(("?"):rep(stride * #buffer + 1)), table.concat(expected)
  local succeeded = pcall(buffer.gather, buffer, table.concat(records), stride, gathered)
  assert(succeeded == (#complete == stride * #buffer))
  assert(tostring(gathered) == (succeeded and complete or ("?"):rep(stride * #buffer)) .. "?")
end

return queries
