-- Blocks stay small, whatever happens to their items. It shows in how many items a small query tests.

local check = require "spec.support.check"
local cull = require "cull"
local scenes = require "spec.support.scenes"

local COUNT, SIDE = 4000, 600

local function new_run(kind)
  local run = { random = scenes.random(1), index = cull[kind](), x = {}, z = {}, kind = kind }
  for item = 1, COUNT do
    run.x[item], run.z[item] = run.random:number(0, SIDE), run.random:number(0, SIDE)
    run.index:add(item, cull.sphere(run.x[item], 0, run.z[item], 0.5))
  end
  return run
end

local function tested(index)
  local random, options, total = scenes.random(2), { stats = {} }, 0
  for _ = 1, 200 do
    index:query(cull.sphere(random:number(0, SIDE), 0, random:number(0, SIDE), 5), nil, options)
    total = total + options.stats.items
  end
  return total / 200
end

local function tested_when_fresh(run)
  local data, fresh = {}, cull[run.kind]()
  for item = 1, COUNT do
    data[4 * item - 3], data[4 * item - 2], data[4 * item - 1], data[4 * item] = run.x[item], 0, run.z[item], 0.5
  end
  fresh:set_spheres(data)
  return tested(fresh)
end

-- Each frame ends in a query, as a game's does.
local function play(run, frames, change)
  local spot, out = cull.sphere(0, 0, 0, 1), {}
  for _ = 1, frames do
    change()
    run.index:query(spot, out)
  end
  check.sound(run.index)
end

local function wander(run, item)
  run.x[item] = (run.x[item] + 3 * math.sin(item)) % SIDE
  run.z[item] = (run.z[item] + 3 * math.cos(item)) % SIDE
  return run.x[item], 0, run.z[item]
end

for _, kind in ipairs { "quadtree", "octree" } do
  describe("a small query in a " .. kind, function()
    -- A block spans about 38 units, so a query 11 wide meets (1 + 11 / 38) ^ 2 of them if they tile the ground.
    local TILED = 16 * (1 + 11 / 38) ^ 2

    it("tests few more items than perfect blocks would have it, in bulk or filled by add", function()
      local run = new_run(kind)
      assert.is_true(tested_when_fresh(run) < 1.2 * TILED)
      assert.is_true(tested(run.index) < 1.2 * TILED)
    end)

    it("tests about one more block when a twentieth of the items wander", function()
      local run = new_run(kind)
      play(run, 150, function()
        for item = 1, COUNT, 20 do
          run.index:move(item, wander(run, item))
        end
      end)
      assert.is_true(tested(run.index) < tested_when_fresh(run) + 2 * 16)
    end)

    for _, way in ipairs { "move", "set_positions" } do
      it("tests a small part of a leaf when all wander, by " .. way, function()
        local run, data = new_run(kind), {}
        play(run, 40, function()
          for item = 1, COUNT do
            data[3 * item - 2], data[3 * item - 1], data[3 * item] = wander(run, item)
            if way == "move" then
              run.index:move(item, run.x[item], 0, run.z[item])
            end
          end
          run.index:set_positions(way == "move" and {} or data)
        end)
        assert.is_true(tested(run.index) < 2.5 * tested_when_fresh(run))
      end)
    end

    it("tests about as many as ever while items come and go", function()
      local run = new_run(kind)
      play(run, 100, function()
        for _ = 1, 20 do
          local item = run.random:integer(1, COUNT)
          run.x[item], run.z[item] = run.random:number(0, SIDE), run.random:number(0, SIDE)
          run.index:remove(item)
          run.index:add(item, cull.sphere(run.x[item], 0, run.z[item], 0.5))
        end
      end)
      assert.is_true(tested(run.index) < 2 * tested_when_fresh(run))
    end)
  end)
end

describe("a move that waits", function()
  local function moved()
    local index = cull.quadtree()
    index:add("a", cull.sphere(0, 0, 0, 1))
    index:add("b", cull.sphere(0, 0, 0, 1))
    for x = 1, 5 do
      index:move("a", 10 * x, 0, 0)
    end
    return index
  end

  it("shows in a shape, a ray, a walk and a query", function()
    assert.same({ 50, 0, 0 }, { moved():shape("a"):center() })
    assert.equal("a", (moved():raycast(50, 9, 0, 0, -1, 0)))
    assert.same({ "a" }, (moved():query({ 50, 0, 0 })))
    moved():walk(function(box)
      assert.is_true(box:intersects(50, 0, 0))
      return "skip"
    end)
  end)

  it("does not undo a later change, or pass to the next item with its handle", function()
    local updated, replaced, relayered = moved(), moved(), moved()
    updated:update("a", cull.sphere(7, 0, 0, 1))
    assert.same({ "a" }, (updated:query({ 7, 0, 0 })))
    replaced:remove("a")
    replaced:add("c", cull.sphere(7, 0, 0, 1))
    assert.same({ "c" }, (replaced:query({ 7, 0, 0 })))
    relayered:set_layers("a", 2)
    assert.same({ "a" }, (relayered:query({ 50, 0, 0 }, nil, { layers = 2 })))
  end)

  it("is dropped if a finaliser removes its item in mid-call", function()
    local hook, mask, count = debug.gethook()
    local due = 0
    repeat
      local index, steps = moved(), 0
      due = due + 1
      -- Compiled code calls no hooks.
      if jit then
        jit.flush()
      end
      debug.sethook(function()
        steps = steps + 1
        if steps == due then
          index:remove("a")
        end
      end, "", 1)
      pcall(index.move, index, "a", 7, 0, 0)
      debug.sethook(hook, mask, count)
      index:remove("a")
      index:add("c", 3, 0, 0)
      assert.same({ "c" }, (index:query({ 3, 0, 0 })))
      assert.same({ "b" }, (index:query({ 0, 0, 0 })))
      check.sound(index)
    until steps < due
  end)

  it("leaves the order of a result alone from one query to the next", function()
    local run, all = new_run("quadtree"), cull.sphere(0, 0, 0, 1e4)
    for item = 1, COUNT, 3 do
      run.index:move(item, wander(run, item))
    end
    assert.same(run.index:query(all), (run.index:query(all)))
  end)
end)
