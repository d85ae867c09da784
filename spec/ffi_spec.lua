-- The same random calls through the FFI and through the C API have the same outcome. CULL_SEED gives other runs.

if not (jit and jit.status()) then
  return
end

local cull = require "cull"
local calls = require "spec.model.calls"
local twists = require "spec.model.twists"

local FIRST_SEED = tonumber(os.getenv("CULL_SEED") or 1)
local ROUNDS_A_SIDE = 25 -- odd, so that odd and even seeds take turns
local ROUNDS = {
  ["right calls"] = 200, ["extreme numbers"] = 200, ["numbers past the limit"] = 150, ["wrong types"] = 200,
  ["finalised objects"] = 6,
}

-- A second copy of the core, which cull.jit has not wrapped. The first is hidden, or it might be handed back.
local function open_plain_core()
  local path = package.searchpath("cull.core", package.cpath)
    or "build/dist/cull/bin/" .. require("cull.native.system").binary
  local open = assert(package.loadlib(path, "luaopen_cull_core"))
  local registry = debug.getregistry()
  local function take_keys()
    local taken = {}
    for key, value in pairs(registry) do
      if type(key) == "string" and key:find("^cull%.core") then
        taken[key], registry[key] = value, nil
      end
    end
    return taken
  end
  local hidden = take_keys()
  local opened, core = pcall(open)
  take_keys()
  for key, value in pairs(hidden) do
    registry[key] = value
  end
  assert(opened, core)
  return core
end

local function append(log, ...)
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    log[#log + 1] = value == nil and "nil" or value ~= value and "NaN" or value
  end
end

local function kind_of(value)
  local is_ours = type(value) == "userdata" and tostring(value):find("^cull%.")
  return is_ours and value:type() or type(value)
end

-- Appends plain values that stand for `value`. Objects are numbered as they are met, so both sides agree on them.
local function record(side, log, value, is_entry)
  local kind = type(value)
  if kind == "string" then
    return append(log, (value:gsub("^[^\n]-:%d+: ", "")))
  elseif kind == "number" or kind == "boolean" or kind == "nil" then
    return append(log, value)
  elseif not side.numbers[value] then
    side.met = side.met + 1
    side.numbers[value] = side.met
  end
  append(log, kind, side.numbers[value])
  for i = 1, kind == "table" and not is_entry and table.maxn(value) or 0 do
    record(side, log, rawget(value, i), true)
  end
end

local function record_shape(log, shape)
  append(log, shape:type(), shape:center())
  if shape:type() == "sphere" then
    return append(log, shape:radius())
  end
  for _, corner in ipairs(shape:corners()) do
    append(log, corner[1], corner[2], corner[3])
  end
end

local function record_contents(side, log, object)
  local kind = kind_of(object)
  if kind == "sphere" or kind == "box" then
    record_shape(log, object)
  elseif kind == "buffer" then
    for i = 1, #object do
      append(log, object[i])
    end
  elseif kind == "tracker" then
    for _, item in ipairs(side.items) do
      append(log, object:has(item))
    end
  elseif kind == "world2d" or kind == "list" or kind == "quadtree" or kind == "octree" then
    for _, item in ipairs((object:items())) do
      record(side, log, item, true)
      append(log, object:layers(item))
      if kind == "world2d" then
        append(log, object:rect(item))
      else
        record_shape(log, object:shape(item))
      end
    end
  end
end

local function pack(...)
  return { n = select("#", ...), ... }
end

local function new_call(run, ...)
  local call = pack(...)
  call.run = run
  return call
end

-- Returns the call and its logs.
local function play(side, right, twist, is_last)
  calls.churn(side)
  local call, logs = new_call(right(side)), { results = {}, arguments = {}, contents = {} }
  twist(side, call)
  local results = pack(pcall(call.run, unpack(call, 1, call.n)))
  for i = 1, results.n do
    record(side, logs.results, results[i])
  end
  -- Not after every call, so that changes may also pile up unread.
  local reads = is_last or side.random:number() < 0.4
  for i = 1, call.n do
    record(side, logs.arguments, call[i])
    if reads then
      local succeeded, message = pcall(record_contents, side, logs.contents, call[i])
      assert(succeeded or side.is_spent, message)
    end
  end
  return call, logs
end

local function show(list, first, last)
  local texts = {}
  for i = math.max(first, 1), last do
    local value = rawget(list, i)
    texts[#texts + 1] = type(value) == "table" and "{" .. show(value, 1, table.maxn(value)) .. "}" or tostring(value)
  end
  return table.concat(texts, ", ")
end

local function difference(call, fast, plain, part)
  local a, b = fast[part], plain[part]
  for i = 1, math.max(#a, #b) do
    if a[i] ~= b[i] then
      return ("the %s differ at value %d, after a call with (%s)\nFFI: %s\nC:   %s"):format(part, i,
        show(call, 1, call.n), show(a, i - 3, math.min(#a, i + 3)), show(b, i - 3, math.min(#b, i + 3)))
    end
  end
end

local function new_side(library, seed)
  local side = calls.new_side(library, seed)
  side.numbers, side.met = {}, 0
  return side
end

-- Two refusals that are worded differently leave the sides alike, so the run goes on in search of worse.
local function worst_difference(plain, right, twist, rounds)
  local wording, fast, slow
  for round = 1, rounds do
    if round % ROUNDS_A_SIDE == 1 or fast.is_spent then
      fast, slow = new_side(cull, 1000 * FIRST_SEED + round), new_side(plain, 1000 * FIRST_SEED + round)
    end
    local call, a = play(fast, right, twist, round % ROUNDS_A_SIDE == 0)
    local _, b = play(slow, right, twist, round % ROUNDS_A_SIDE == 0)
    local in_results = difference(call, a, b, "results")
    local found = (a.results[1] or b.results[1]) and in_results or difference(call, a, b, "arguments")
      or difference(call, a, b, "contents")
    if found then
      return found
    end
    wording = wording or in_results
  end
  return wording
end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  return keys
end

describe("the FFI path and the C path", function()
  local plain = open_plain_core().api

  it("are two paths", function()
    assert.equal("Lua", debug.getinfo(cull.list().move).what)
    assert.equal("C", debug.getinfo(plain.list().move).what)
  end)

  for _, name in ipairs(sorted_keys(calls.right)) do
    for _, twist in ipairs(sorted_keys(twists)) do
      it(("agree on %s, given %s"):format(name, twist), function()
        assert.is_nil(worst_difference(plain, calls.right[name], twists[twist], ROUNDS[twist] or 2 * ROUNDS_A_SIDE))
      end)
    end
  end

  describe("given FFI data that cannot be compared to nil,", function()
    local ffi = require "ffi"
    local moved = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1 }
    local struct = ffi.metatype(ffi.typeof "struct { double e[16]; }", {
      __index = function(self, key) return self.e[key - 1] end,
      __eq = function(a, b) return a.e[0] == b.e[0] end,
    })

    it("find it as an item with a ray", function()
      for _, item in ipairs { struct(), ffi.cast("void *", 0) } do
        local index, hit = cull.list(), {}
        index:add(item, cull.box(-1, -1, -5, 1, 1, -4))
        local found, distance = index:raycast(0, 0, 0, 0, 0, -1, nil, nil, hit)
        assert.same({ true, 4, -4 }, { rawequal(item, found), distance, hit.z })
      end
    end)

    it("take it as a matrix", function()
      local index = cull.list()
      index:place(1, 1, 1, 1, struct { moved })
      assert.same({ 6, 7, 8 }, { index:shape(1):center() })
    end)

    it("clear it from an out", function()
      local index, sphere, out = cull.list(), cull.sphere(0, 0, 0, 1), {}
      index:query(sphere, out)[1] = struct()
      assert.is_nil(next((index:query(sphere, out))))
    end)

    it("agree on it as a wrong argument", function()
      local vector = ffi.metatype(ffi.typeof "struct { double x, y, z; }", { __eq = error })
      local function outcome(library, right, position)
        local call = new_call(right(new_side(library, FIRST_SEED)))
        call[position] = vector()
        local succeeded, message = pcall(call.run, unpack(call, 1, math.max(call.n, position)))
        return succeeded or (message:gsub("^[^\n]-:%d+: ", ""))
      end
      for name, right in pairs(calls.right) do
        for position = 3, 9 do
          assert.equal(outcome(plain, right, position), outcome(cull, right, position), name)
        end
      end
    end)
  end)

  it("fill long tables alike, with items of one type or of many", function()
    local makers = { tonumber, tostring, function(number) return { number } end }
    for kinds = 1, 4 do
      local fast, slow, fast_out, slow_out = cull.quadtree(), plain.quadtree(), {}, {}
      for number = 1, 2500 do
        local item = (makers[kinds] or makers[number % 3 + 1])(number)
        fast:add(item, number % 50, 0, number / 50)
        slow:add(item, number % 50, 0, number / 50)
      end
      for _, radius in ipairs { 9, 99, 40, 0, 45 } do
        fast:query(cull.sphere(0, 0, 0, radius), fast_out)
        slow:query(plain.sphere(0, 0, 0, radius), slow_out)
        for i = 1, 2501 do
          if fast_out[i] ~= slow_out[i] then
            assert.equal(slow_out[i], fast_out[i], ("entry %d within %d"):format(i, radius))
          end
        end
      end
    end
  end)
end)
