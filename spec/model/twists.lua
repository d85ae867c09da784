-- Ways to make a right call odd or wrong, on LuaJIT. Each takes a side (see calls.lua) and a call, which is
-- {run =, n =, arguments...}, and changes the call.

local calls = require "spec.model.calls"
local ffi = require "ffi"

local NUMBERS = { 0 / 0, math.huge, -math.huge, 1e100, -1e100, 1e59, 1e39, 1e31, 1e-320, 0, -1, 1.5, 2 ^ 31, 2 ^ 32 }
local Vector = ffi.typeof "struct { double x, y, z; }"

local twists = {}

local function odd_value(side)
  local random = side.random
  local values = {
    true, false, "1", "text", random:pick(calls.LAYOUTS), {}, { 1, 2, 3 }, { layers = 1 }, print, io.stdout,
    newproxy(), ffi.new("double", 1), ffi.new("int64_t", 2), Vector(1, 2, 3), side.sphere, side.box, side.buffer,
    side.world, side.indexes[2], side.tracker, 1,
  }
  return values[random:integer(-2, #values)]
end

-- Replaces an argument, or an entry of one, such as a matrix.
local function replace(side, call, value)
  local random = side.random
  local position = random:integer(1, call.n)
  local argument = call[position]
  if type(argument) == "table" and argument ~= side.out and #argument > 0 and random:number() < 0.8 then
    argument[random:integer(1, #argument + 1)] = value
  else
    call[position] = value
  end
end

local function pick_argument(side, call, fits)
  local positions = {}
  for position = 1, call.n do
    positions[#positions + 1] = fits(call[position]) and position or nil
  end
  return positions[1] and side.random:pick(positions)
end

twists["right calls"] = function() end

twists["extreme numbers"] = function(side, call)
  replace(side, call, side.random:pick(NUMBERS))
end

-- One entry of a matrix may be the only one that tells, and `replace` seldom hits it.
twists["numbers past the limit"] = function(side, call)
  local list = call[pick_argument(side, call, function(value) return type(value) == "table" and #value >= 16 end)]
  local position = list and side.random:integer(1, 16)
    or pick_argument(side, call, function(value) return type(value) == "number" end)
  if position then
    (list or call)[position] = side.random:pick { 1e100, -1e100, 2e60 }
  else
    replace(side, call, 1e100)
  end
end

twists["wrong types"] = function(side, call)
  replace(side, call, odd_value(side))
end

twists["nil, NaN and unknown items"] = function(side, call)
  call[2], call.n = ({ 0 / 0, 99, "unknown", {} })[side.random:integer(0, 4)], math.max(call.n, 2)
end

twists["too few arguments"] = function(side, call)
  call.n = side.random:integer(0, call.n - 1)
end

twists["too many arguments"] = function(side, call)
  for _ = 1, side.random:integer(1, 4) do
    call.n = call.n + 1
    call[call.n] = side.random:number() < 0.5 and odd_value(side) or nil
  end
end

twists["tables with metatables"] = function(side, call)
  local position = pick_argument(side, call, function(value) return type(value) == "table" and value ~= side.out end)
  local real = position and call[position]
  local function refuse() error("a metamethod ran", 0) end
  if not position or side.random:number() < 0.1 then
    -- It looks like one of the library's objects.
    position = side.random:integer(1, call.n)
    call[position] = setmetatable({}, getmetatable(type(call[position]) == "userdata" and call[position] or side.box))
    return
  end
  local form = side.random:integer(1, 4)
  if form == 1 then
    call[position] = setmetatable({}, { __index = real })
  elseif form == 2 then
    setmetatable(real, { __index = refuse, __newindex = refuse, __len = refuse })
  elseif form == 3 then
    setmetatable(real, { __index = { x = 1, y = 2, z = 3, layers = 2, [17] = 1 } })
  else
    rawset(setmetatable(real, { __index = { rawget(real, 1) } }), 1, nil)
  end
end

twists["finalised objects"] = function(side, call)
  local position = pick_argument(side, call, function(value)
    return type(value) == "userdata" and getmetatable(value).__gc
  end)
  if position then
    getmetatable(call[position]).__gc(call[position])
    side.is_spent = true
  end
end

twists["calls from a callback"] = function(side, call)
  local position = pick_argument(side, call, function(value) return type(value) == "userdata" and value.walk end)
  local container, run = position and call[position] or side.indexes[1], call.run
  local as_stage = container ~= side.world and side.random:number() < 0.5
  function call.run(...)
    local arguments, results = { n = select("#", ...), ... }, nil
    local function callback()
      results = results or { pcall(run, unpack(arguments, 1, arguments.n)) }
      return not as_stage and "accept" or nil
    end
    if as_stage then
      container:query(side.cull.camera { position = { 0, 0, 40 } }, nil, { strategy = side.cull.strategy { callback } })
    else
      container:walk(callback)
    end
    return unpack(assert(results, "the callback did not run"), 1, 4)
  end
end

return twists
