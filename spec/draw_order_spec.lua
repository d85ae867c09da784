local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"

local function drawn(world)
  return table.concat((world:items()), " ")
end

describe("bottom edges that are equal on paper", function()
  for _, case in ipairs { { 16, 10.3, 5.7 }, { 0, -5.7, 5.7 }, { 0.3, 0.1, 0.2 }, { 2010.4, 2000.1, 10.3 } } do
    local bottom, top, height = case[1], case[2], case[3]
    it(("tie at %g, whichever was added first and however it got there"):format(bottom), function()
      for _, names in ipairs { { "whole", "sum" }, { "sum", "whole" } } do
        local world = cull.world2d { order = "y" }
        world:add(names[1], 0, 0, 8, 1)
        world:add(names[2], 0, 0, 8, 1)
        world:update("whole", 0, bottom - 16, 8, 16)
        world:update("sum", 0, top, 8, height)
        assert.equal(table.concat(names, " "), drawn(world))
        world:update("sum", 0, 77)
        world:update("sum", 0, top)
        assert.equal(table.concat(names, " "), drawn(world))
      end
    end)
  end

  local function by_numbers(world, y, scale)
    world:place("hero", 16, 32, 8, y, 0, scale, scale, 8, 32)
  end

  local function by_float_matrix(world, y, scale)
    scale = check.to_float(scale)
    local rows = M.transpose(M.scaling(scale, { 0, check.to_float(y - 32 * scale), 0 }))
    world:place("hero", 16, 32, setmetatable({}, { getMatrix = function() return check.unpack(rows) end }))
  end

  for name, place in pairs { numbers = by_numbers, ["a Transform"] = by_float_matrix } do
    it("keep their order while a sprite pulses about its feet, placed by " .. name, function()
      for _, y in ipairs { 100, 0, -3000, 100.3, 5000.7, 70000.1 } do
        local world = cull.world2d { order = "y" }
        world:add("crate", 0, y - 16, 16, 16)
        for frame = 1, 600 do
          place(world, y, 1 + 0.2 * math.sin(frame / 7))
          assert.equal("crate hero", drawn(world))
        end
      end
    end)

    it("are told from one a hundredth of a pixel higher, placed by " .. name, function()
      local world = cull.world2d { order = "y" }
      world:add("crate", 0, 2984, 16, 16)
      place(world, 2999.99, 1.1)
      assert.equal("hero crate", drawn(world))
    end)
  end

  it("tie between a sprite placed by a list and one placed by numbers, after a move too", function()
    local world = cull.world2d { order = "y" }
    for frame = 1, 200 do
      local y = 100 + 0.37 * frame
      world:place("body", 8, 16, 0, y)
      world:place("hat", 8, 16, M.scaling(1, { 0, y, 0 }))
      world:place("cape", 8, 16, 0, y)
      assert.equal("body hat cape", drawn(world))
      for _, item in ipairs { "body", "hat", "cape" } do
        world:update(item, 0, 1000 * y)
      end
      assert.equal("body hat cape", drawn(world))
    end
  end)

  it("tie in packed rectangles", function()
    local world, numbers, expected = cull.world2d { order = "y" }, {}, {}
    for i = 1, 159 do
      numbers[4 * i - 3], numbers[4 * i - 2], numbers[4 * i - 1], numbers[4 * i] = 0, i / 10, 8, 16 - i / 10
      expected[i] = i
    end
    world:set_rects(check.packed(numbers))
    assert.same(expected, (world:items()))
  end)

  it("are sorted beside an endless sprite, which dwarfs their distances", function()
    local world, expected = cull.world2d { order = "y" }, {}
    world:add(101, 0, 0, 1, math.huge)
    for i = 1, 100 do
      world:add(i * 37 % 101, 0, i * 37 % 101, 1, 1)
      expected[i] = i
    end
    expected[101] = 101
    assert.same(expected, (world:items()))
  end)

  it("are told from close ones far from zero, and in small units", function()
    for bottom, step in pairs { [1e7] = 1e-3, [1e-3] = 1e-8 } do
      local world = cull.world2d { order = "y" }
      world:add("lower", 0, bottom + step, 1, 0)
      world:add("higher", 0, bottom, 1, 0)
      assert.equal("higher lower", drawn(world))
    end
  end)
end)

describe("world:walk", function()
  it("gives drawing order", function()
    local world = cull.world2d()
    world:add("a", 0, 0, 1, 1)
    world:add("b", 0, 0, 1, 1)
    world:set_depth("b", -1)
    for _, step in ipairs { "accept", "descend" } do
      assert.same({ "b", "a" }, (world:walk(function() return step end)))
    end
  end)
end)

describe("a pivot", function()
  it("counts from the y that a sprite was last placed at, whatever its origin", function()
    local world = cull.world2d { order = "y" }
    world:add("crate", 0, 84, 16, 16)
    world:add("hero", 0, 0, 1, 1)
    world:set_pivot("hero", 0)
    for y, first in pairs { [99] = "hero", [101] = "crate" } do
      world:place("hero", 16, 32, 8, y, 0, 1, 1, 8, 32)
      assert.equal(first, world:items()[1])
    end
  end)
end)
