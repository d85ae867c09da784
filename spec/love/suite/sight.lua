local assert = require "luassert"
local check = require "spec.support.check"
local cull = require "cull"
local helpers = require "cull.love"
local pictures = require "pictures"
local scenes = require "spec.support.scenes"

return function(it)
  it("draw_sight fills the pixels that are seen, once each, and no others", function()
    local random, walls, w, h = scenes.random(1), cull.walls2d(), pictures.WIDTH, pictures.HEIGHT
    for key = 1, 25 do
      walls:place(key, { 0, 0, 20, 0, 9, 5, 0, 14 },
        love.math.newTransform(random:number(0, w), random:number(0, h), random:number(0, 7)))
    end
    for _, half_angle in ipairs { math.pi, 0.6, 2.4 } do
      local sight, lit = cull.sight { walls = walls, range = h / 2, half_angle = half_angle }:look(w / 2, h / 2, 3), 0
      local pixels = pictures.pixels(function()
        love.graphics.setColor(1, 1, 1, 0.5)
        helpers.draw_sight(sight)
      end)
      for pixel = 0, w * h - 1 do
        local x, y = pixel % w, math.floor(pixel / w)
        local value = pixels:getPixel(x, y)
        assert(value < 0.6, "a pixel was filled twice")
        assert(value == 0 or sight:intersects(x + 0.4, y + 0.4, 0.2, 0.2), "a hidden pixel is lit")
        assert(value > 0 or not (sight:intersects(x + 0.4, y + 0.4) and sight:intersects(x + 0.6, y + 0.4)
          and sight:intersects(x + 0.4, y + 0.6) and sight:intersects(x + 0.6, y + 0.6)), "a seen pixel is dark")
        lit = lit + 2 * value
      end
      assert.is_true(lit > 100)
      assert.are_not.equal(pictures.BLANK, pictures.bytes(function() helpers.draw_sight(sight, "line") end))
      check.no_garbage(function() helpers.draw_sight(sight) end)
    end
    assert.equal(pictures.BLANK, pictures.bytes(function() helpers.draw_sight(cull.sight { range = 0 }) end))
    check.raises(function() helpers.draw_sight(walls) end, "cull.sight")
    check.raises(function() helpers.draw_sight(cull.sight(), "dots") end, "mode")
  end)
end
