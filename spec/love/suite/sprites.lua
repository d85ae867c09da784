local assert = require "luassert"
local cull = require "cull"
local helpers = require "cull.love"
local check = require "spec.support.check"
local pictures = require "pictures"
local scenes = require "spec.support.scenes"

local graphics, WIDTH, HEIGHT = love.graphics, pictures.WIDTH, pictures.HEIGHT
local image = graphics.newImage(love.image.newImageData(24, 10, "rgba8", ("\255"):rep(4 * 240)))
local small = graphics.newCanvas(120, 90, { dpiscale = 2 })

-- Each calls `draw(x, y)` for every part of the screen, with the middle of that part.
local layouts = {
  ["the whole target"] = function(draw) draw(WIDTH / 2, HEIGHT / 2) end,
  ["a scissor"] = function(draw)
    graphics.setScissor(200, -20, 300, 130)
    draw(WIDTH / 2, HEIGHT / 2)
  end,
  ["a split screen"] = function(draw)
    for left = 0, WIDTH / 2, WIDTH / 2 do
      graphics.setScissor(left, 0, WIDTH / 2, HEIGHT)
      draw(left + WIDTH / 4, left)
    end
  end,
  ["a small canvas"] = function(draw)
    graphics.push("all")
    graphics.setCanvas(small)
    graphics.clear()
    draw(60, 45)
    graphics.pop()
    graphics.draw(small, 0, 0, 0, 2)
  end,
}

local function animate(world, sprites, random)
  for _, sprite in ipairs(sprites) do
    sprite[1], sprite[2] = sprite[1] + random:integer(-9, 9), sprite[2] + random:integer(-9, 9)
    if #sprite == 2 then
      world:update(sprite, sprite[1], sprite[2])
    else
      sprite[3] = sprite[3] + 0.4
      if sprite.number % 2 == 0 then
        world:place(sprite, 24, 10, unpack(sprite))
      else
        world:place(sprite, 24, 10, love.math.newTransform(unpack(sprite)))
      end
    end
  end
  -- The order that a game without cull would draw in.
  local sorted = { unpack(sprites) }
  table.sort(sorted, function(a, b) return a.depth < b.depth or a.depth == b.depth and a.number < b.number end)
  return sorted
end

return function(it)
  local random, world, sprites = scenes.random(1), cull.world2d(), {}
  for number = 1, 3000 do
    local x, y = random:integer(0, 1000), random:integer(0, 1000)
    local sprite = number % 3 == 0 and { x, y }
      or { x, y, random:number(0, 7), random:number(-2, 2), random:number(0.5, 2), 30, 5, random:number(0, 1), 0.2 }
    sprites[number], sprite.number, sprite.depth = sprite, number, random:integer(-1, 2)
    world:add(sprite, x, y, 24, 10)
    world:set_depth(sprite, sprite.depth)
  end

  for name, layout in pairs(layouts) do
    it("sprites culled for " .. name .. " give the whole frame's pixels", function()
      local spoiled = 0
      for round = 1, 8 do
        local sorted, angle, zoom = animate(world, sprites, random), random:number(0, 7), random:magnitude(0.7, 4)
        local function frame(choose)
          return pictures.bytes(function()
            layout(function(x, y)
              graphics.push("all")
              graphics.applyTransform(love.math.newTransform(x, y, angle, zoom, zoom, 500, 500))
              for _, sprite in ipairs(choose()) do
                graphics.setColor(sprite.number % 7 / 7, sprite.number % 11 / 11, 1, 0.8)
                graphics.draw(image, unpack(sprite))
              end
              graphics.pop()
            end)
          end, round % 2 == 0)
        end
        local whole = frame(function() return sorted end)
        assert(whole == frame(function()
          local visible, count = world:query(helpers.current_view())
          assert(count < 900)
          return visible
        end), "pixels differ")
        -- The control: the right sprites in the tree's own order must show.
        local unordered = frame(function() return (cull.tracker():update(world, helpers.current_view())) end)
        spoiled = spoiled + (unordered ~= whole and 1 or 0)
      end
      assert.is_true(spoiled >= 6)
    end)
  end

  it("the current view is exact, far from zero too, and makes no garbage", function()
    local own = cull.frustum { planes = { { 0, 0, 1, 0 } } }
    graphics.scale(0.125)
    graphics.translate(-1e6, 64)
    graphics.setScissor(10, 20, 30, 40)
    assert.equal(own, helpers.current_view(5, own))
    check.near({ 1e6 + 75, 91, -math.huge }, { own:bounding_box():min() }, 0.1)
    check.near({ 250, 330, math.huge }, { own:bounding_box():size() }, 0.1)
    check.no_garbage(helpers.current_view)
    graphics.scale(0)
    assert.is_true(helpers.current_view():bounding_box():size() < 1e-6)
    check.raises(function() helpers.current_view(own) end, "margin must be")
    graphics.reset()
    assert(pictures.bytes(function() helpers.draw_cells(world) end) ~= pictures.BLANK)
  end)
end
