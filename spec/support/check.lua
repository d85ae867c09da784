-- Assertions that the specs share.

local assert = require "luassert"
local core = require "cull.core"
local reference = require "spec.support.reference"

local check = { unpack = table.unpack or unpack }

-- The call must raise, with each of these pieces of text in its message.
function check.raises(call, ...)
  local succeeded, message = pcall(call)
  assert.is_false(succeeded, "expected an error about " .. (...))
  for _, piece in ipairs { ... } do
    assert.truthy(tostring(message):find(piece, 1, true), ("%q is not in: %s"):format(piece, tostring(message)))
  end
end

function check.near(expected, actual, tolerance)
  assert.equal(#expected, #actual)
  for i, value in ipairs(expected) do
    if value ~= actual[i] then
      assert.near(value, actual[i], tolerance or 1e-9)
    end
  end
end

function check.list_of(out)
  local list = {}
  for i = 1, #out do
    list[i] = out[i]
  end
  return list
end

function check.sorted(out)
  local list = check.list_of(out)
  table.sort(list)
  return list
end

function check.set_of(out)
  local set = {}
  for i = 1, #out do
    if set[out[i]] then
      error("an item came twice: " .. tostring(out[i]))
    end
    set[out[i]] = true
  end
  return set
end

function check.sound(index)
  local fault = core.validate(index)
  if fault then
    error(fault, 2)
  end
end

-- `shapes` maps items to the reference's shapes. Returns how many must be found.
function check.agrees(view, shapes, out, origin)
  local found, visible = check.set_of(out), 0
  for item, shape in pairs(shapes) do
    local verdict = reference.verdict(view, shape, origin or { 0, 0, 0 })
    if verdict ~= nil and verdict ~= (found[item] or false) then
      error(("item %s was %s"):format(tostring(item), verdict and "lost" or "returned, but is not visible"), 2)
    end
    visible, found[item] = visible + (verdict and 1 or 0), nil
  end
  assert.is_nil(next(found))
  return visible
end

-- LuaJIT's compiler allocates until it has settled, so the least of many runs is what counts.
function check.no_garbage(frame)
  local least = math.huge
  for _ = 1, 200 do
    collectgarbage()
    collectgarbage("stop")
    -- A collection shrinks the stack, and the first frame after it grows it again.
    frame()
    local before, native = collectgarbage("count"), core.native_bytes()
    for _ = 1, 20 do
      frame()
    end
    least = math.min(least, collectgarbage("count") - before + math.abs(core.native_bytes() - native))
    collectgarbage("restart")
    if least == 0 then
      break
    end
  end
  assert.equal(0, least)
end

-- The nearest float32, for numbers in its normal range.
function check.to_float(number)
  local spread = number * (2 ^ 29 + 1)
  return math.abs(number) == math.huge and number or spread - (spread - number)
end

-- For interpreters without string.pack.
local function float_bytes(number)
  local fraction, exponent = math.frexp(math.abs(check.to_float(number)))
  local bits = number ~= number and 0x7FC00000 or (math.abs(number) == math.huge or exponent > 128) and 0x7F800000
    or (fraction == 0 or exponent < -125) and 0 or (exponent + 126 + fraction * 2 - 1) * 2 ^ 23
  bits = bits + (number < 0 and 2 ^ 31 or 0)
  return string.char(bits % 256, math.floor(bits / 2 ^ 8) % 256, math.floor(bits / 2 ^ 16) % 256,
    math.floor(bits / 2 ^ 24))
end

function check.packed(numbers)
  local parts = {}
  for i, number in ipairs(numbers) do
    parts[i] = string.pack and string.pack("f", number) or float_bytes(number)
  end
  return table.concat(parts)
end

-- Calls `use` with the path of a file that holds `content`, and returns what it returns.
function check.with_file(content, use)
  local path = os.tmpname()
  local file = io.open(path, "wb")
  file:write(content)
  file:close()
  local succeeded, result = pcall(use, path)
  os.remove(path)
  if not succeeded then
    error(result, 0)
  end
  return result
end

function check.read_file(path)
  local file = io.open(path, "rb") or error("cannot open " .. path)
  local content = file:read("*a")
  file:close()
  return content
end

return check
