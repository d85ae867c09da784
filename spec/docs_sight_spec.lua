-- The recipes of the guide to sight, run on stand-ins for the other libraries.

local check = require "spec.support.check"
local cull = require "cull"
local examples = require "spec.support.examples"

local GUARD, TILED, BUMP, PARALLAX = check.unpack(examples.of("docs/sight.md"))

-- Returns the recipe's locals that `names` lists.
local function load_recipe(code, names, modules, love)
  local locals
  examples.run(code .. "export(" .. names .. ")", {
    love = love,
    require = function(name) return modules[name] or require(name) end,
    export = function(...) locals = { ... } end,
  })
  return check.unpack(locals)
end

describe("the guide to sight", function()
  it("has a guard who sees through the open door", function()
    assert.same({ "false", "hero" }, examples.run(GUARD))
  end)

  -- As STI leaves them. Each has its near face across x = 115, at y = 220.
  local rows = { {}, { [2] = { gid = 1 } } }
  local a, b, c = { x = 110, y = 220 }, { x = 120, y = 220 }, { x = 115, y = 230 }
  for name, layer in pairs {
    tiles = { type = "tilelayer", x = 100, y = 200, width = 3, data = rows },
    chunks = { type = "tilelayer", x = 120, y = 140, chunks = { { x = -2, y = 3, width = 3, data = rows } } },
    ["a polygon"] = { objects = { { shape = "point" }, { polygon = { a, b, c } } } },
    ["a rectangle"] = { objects = { { rectangle = { a, b, { x = 120, y = 230 }, { x = 110, y = 230 } } } } },
    ["an ellipse"] = { objects = { { ellipse = { { x = 115, y = 224 }, b, c, a } } } },
    ["a polyline"] = { objects = { { polyline = { a, b } } } },
  } do
    it("makes walls from " .. name .. " of a Tiled map", function()
      local walls = cull.walls2d()
      load_recipe(TILED, "place_layer", {})(walls, { tilewidth = 10, tileheight = 20 }, layer)
      local sight = cull.sight { walls = walls }:look(115, 0)
      assert.same({ true, false }, { sight:intersects(115, 220), sight:intersects(115, 221) })
    end)
  end

  it("follows where bump puts things", function()
    local function nothing() end
    local bodies = { add = nothing, remove = nothing }
    function bodies.move(_, _, x, y) return x, math.min(y, 50), {} end
    function bodies.getRect() return 0, 0, 10, 10 end
    local add, move, remove, sprites, walls =
      load_recipe(BUMP, "add, move, remove, sprites, walls", { bump = { newWorld = function() return bodies end } })
    local guard, crate, hero = { is_opaque = true, sight = cull.sight { walls = walls } }, { is_opaque = true }, {}
    local function seen() return check.set_of((sprites:query(guard.sight))) end
    add(guard, 0, 0, 10, 10)
    add(crate, 20, 0, 10, 10)
    add(hero, 40, 0, 10, 10)
    assert.is_nil(seen()[hero])
    move(guard, 0, 99)
    assert.is_true(seen()[hero])
    move(crate, 20, 99)
    move(hero, 40, 99)
    assert.is_nil(seen()[hero])
    remove(crate)
    assert.is_true(seen()[hero])
  end)

  it("culls each parallax layer by its own view", function()
    local left, drawn, layers = 0, {}, {}
    local graphics = { push = function() end, pop = function() left = 0 end }
    function graphics.translate(x) left = left - x end
    local helpers = { current_view = function() return cull.rect(left, 0, 90, 90) end }
    for i, factor in ipairs { 0.5, 1 } do
      layers[i] = { factor = factor, world = cull.world2d() }
      for x = 0, 1000, 100 do
        layers[i].world:add({ draw = function() drawn[#drawn + 1] = x end }, x, 0, 5, 5)
      end
    end
    load_recipe(PARALLAX, "draw_layers", { ["cull.love"] = helpers }, { graphics = graphics })(layers, 800, 0)
    assert.same({ 400, 800 }, drawn)
  end)
end)
