-- What a query must return, worked out one item at a time. An answer is true, false, or nil where
-- rounding may go either way.

local M = require "spec.support.math3d"
local reference = require "spec.support.reference"

local oracle = {}

function oracle.shares_a_bit(a, b)
  while a > 0 and b > 0 do
    if a % 2 == 1 and b % 2 == 1 then
      return true
    end
    a, b = math.floor(a / 2), math.floor(b / 2)
  end
  return false
end

-- How far the promise lets rounding go for this shape, as seen from `eye`.
function oracle.rounding(run, shape, eye)
  return 1e-5 * (M.distance(shape.center, eye) + 2 * reference.reach(shape) + M.distance(shape.center, run.origin))
end

-- For a test that must pass when `excess` is 0 or less, and may up to `rounding`.
local function passes(excess, rounding)
  if excess <= 0 or excess > rounding then
    return excess <= 0
  end
end

local function both(a, b)
  return a ~= false and b ~= false and a and b
end

function oracle.within(run, shape, volume, distance)
  local eye = volume.measured_from
  return passes(reference.distance(shape, eye) - distance, oracle.rounding(run, shape, eye))
end

function oracle.large_enough(run, shape, volume, share)
  local height = volume.height_at(shape.center)
  local slope = math.abs(volume.height_at(M.step(shape.center, volume.forward or { 0, 0, 0 }, run.scale)) - height)
  local rounding = oracle.rounding(run, shape, volume.eye) * (2 + share * slope / run.scale)
  return passes(share * height - 2 * reference.radius(shape), rounding + 1e-5 * share * math.abs(height))
end

local function seen_by(run, shape, volume, options)
  local answer = options.max_distance == nil or oracle.within(run, shape, volume, options.max_distance)
  answer = both(answer, options.min_size == nil or oracle.large_enough(run, shape, volume, options.min_size))
  if answer == false or volume.meets(shape) then
    return answer
  elseif options.loose or volume.meets(reference.grown(shape, oracle.rounding(run, shape, volume.eye) / 2)) then
    return nil
  end
  return false
end

-- `options.loose` is for a strategy that may keep what is outside the volume.
function oracle.visible(run, entry, volumes, options)
  if not oracle.shares_a_bit(entry.layers, options.layers or 0xFFFFFFFF) then
    return false
  end
  local answer = false
  for _, volume in ipairs(volumes) do
    local seen = seen_by(run, entry.shape, volume, options)
    if seen then
      return true
    elseif seen == nil then
      answer = nil
    end
  end
  return answer
end

-- What `sort` goes by.
function oracle.sort_key(shape, volume)
  return volume.depth_along and M.dot(M.sub(shape.center, volume.eye), volume.depth_along)
    or M.distance(shape.center, volume.measured_from)
end

return oracle
