-- Scripts that come back in at awkward moments: after a hot reload, and from finalisers.

local check = require "spec.support.check"
local cull = require "cull"
local M = require "spec.support.math3d"

local function reloaded()
  local kept = {}
  for _, name in ipairs { "cull", "cull.native", "cull.core" } do
    kept[name], package.loaded[name] = package.loaded[name], nil
  end
  local again = require "cull"
  for name, module in pairs(kept) do
    package.loaded[name] = module
  end
  return again
end

describe("after a hot reload,", function()
  local everything = cull.sphere(0, 0, 0, 99)

  it("an old tracker sees its item leave for a new, empty list", function()
    local first = reloaded()
    local tracker, old = first.tracker(), first.list()
    old:add("A", 0, 0, 0)
    tracker:update(old, everything)
    assert.same({ {}, { "A" } }, { tracker:update(reloaded().list(), everything) })
  end)

  it("an old lods gives no new item the band of an old one", function()
    local first, camera = reloaded(), cull.camera()
    local lods, old = first.lods { distances = { 10, 99 }, hysteresis = 0.5 }, first.list()
    old:add("near", 0, 0, -5)
    old:query_lods(camera, lods)
    local new = reloaded().list()
    new:add("farther", 0, 0, -12)
    assert.same({ {}, { "farther" } }, (new:query_lods(camera, lods)))
  end)

  it("old and new methods agree on an index's items", function()
    local old = reloaded().list()
    old:add("A", 0, 0, 0)
    reloaded().list().clear(old)
    old:add("B", 0, 0, 0)
    check.raises(function() old:move("A", 5, 5, 5) end, "not in the index")
  end)
end)

-- Runs `meddle` before every instruction of `work`, as a finaliser may.
local function at_each_instruction(meddle, work)
  local hook, mask, count = debug.gethook()
  -- Compiled code calls no hooks.
  local compiles = jit and jit.status()
  if compiles then
    jit.off()
    jit.flush()
  end
  debug.sethook(meddle, "", 1)
  local passed, fault = pcall(work)
  debug.sethook(hook, mask, count)
  if compiles then
    jit.on()
  end
  assert(passed, fault)
end

-- Meddles only once, before each instruction in turn. `prepare` gives the meddling, the work and a check of its result.
local function at_any_instruction(prepare)
  local moment = 0
  repeat
    moment = moment + 1
    local steps, result, meddle, work, verify = 0, nil, prepare()
    at_each_instruction(function()
      steps = steps + 1
      if steps == moment then
        meddle()
      end
    end, function() result = { work() } end)
    verify(result)
  until steps < moment
end

describe("one finaliser, at any moment,", function()
  local ahead = cull.sphere(0, 0, -5, 1)

  it("does not have a ray return an item that it missed, by refilling the index", function()
    at_any_instruction(function()
      local index = cull.list()
      index:add("missed", 9, 9, 9)
      return function()
        index:clear()
        index:add("hit", ahead)
      end, function() return index:raycast(0, 0, 0, 0, 0, -1) end, function(result) assert(result[1] ~= "missed") end
    end)
  end)

  it("does not pass off its own ray's hit", function()
    local index = cull.list()
    index:add(1, ahead)
    index:add(2, cull.sphere(0, 0, 9, 1))
    at_any_instruction(function()
      return function() index:raycast(0, 0, 0, 0, 0, 1) end, function() return index:raycast(0, 0, 0, 0, 0, -1) end,
        function(result) assert.same({ 1, 4 }, result) end
    end)
  end)

  it("does not pass off its own sync's positions", function()
    local index, other, item, far = cull.list(), cull.list(), { x = 1, y = 2, z = 3 }, { x = 7777, y = 0, z = 0 }
    index:add(item, 0, 0, 0)
    other:add(far, 0, 0, 0)
    at_any_instruction(function()
      return function() other:sync { far } end, function() index:sync { item } end,
        function() assert.same({ 1, 2, 3 }, { index:shape(item):center() }) end
    end)
  end)
end)

describe("a finaliser that makes the same call", function()
  it("does not misplace a sprite", function()
    local world, other = cull.world2d(), cull.world2d()
    world:add(1, 0, 0, 1, 1)
    at_each_instruction(function() other:place(1, 7, 7, 7777, 7777) end, function()
      world:place(1, 2, 3, 4, 5)
      check.near({ 4, 5, 2, 3 }, { world:rect(1) })
    end)
  end)

  it("does not misplace a model", function()
    local index, other, box = cull.list(), cull.list(), cull.box(-1, -1, -1, 1, 1, 1)
    local far = M.scaling(7, { 7777, 7777, 7777 })
    index:add(1, box)
    at_each_instruction(function() other:place(1, box, far) end, function()
      index:place(1, box, M.scaling(1, { 4, 5, 6 }))
      check.near({ 4, 5, 6 }, { index:shape(1):center() })
    end)
  end)

  it("does not mix the items of two queries", function()
    local index, other, sphere, out, other_out = cull.list(), cull.list(), cull.sphere(0, 0, 0, 1), {}, {}
    for i = 1, 20 do
      index:add(("a"):rep(i), 0, 0, 0)
      other:add(i, 0, 0, 0)
    end
    at_each_instruction(function() other:query(sphere, other_out) end, function() index:query(sphere, out) end)
    assert.same(check.sorted((index:items())), check.sorted(out))
  end)
end)
