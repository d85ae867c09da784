-- 100,000 overlapping sprites, some of which move and turn, under a camera that pans, zooms and turns.

local cull = require "cull"
local helpers = require "cull.love"

local COUNT, MOVERS, WORLD, SIZE = 100000, 5000, 12000, 32

local world, visible, movers = cull.world2d { order = "y" }, {}, {}
local camera = { x = WORLD / 2, y = WORLD / 2, zoom = 1, angle = 0 }
local batch
local noise = love.math.simplexNoise or love.math.noise   -- renamed in LÖVE 12

---@return love.Image
local function make_gem()
  local pixels = love.image.newImageData(SIZE, SIZE)
  pixels:mapPixel(function(x, y)
    local distance = (math.abs(x + 0.5 - SIZE / 2) + math.abs(y + 0.5 - SIZE / 2)) / (SIZE / 2)
    local light = x < SIZE / 2 and 1 or 0.7
    return light, light, light, distance < 1 and 1 or 0
  end)
  return love.graphics.newImage(pixels)
end

function love.load()
  love.window.setTitle("cull in 2D")
  love.graphics.setBackgroundColor(0.07, 0.09, 0.13)
  batch = love.graphics.newSpriteBatch(make_gem(), 1000, "stream")
  for number = 1, COUNT do
    local x, y, scale = love.math.random(WORLD), love.math.random(WORLD), 0.5 + love.math.random()
    local gem = { x = x, y = y, angle = 0, scale = scale, hue = noise(x / 900, y / 900) }
    world:add(gem, x - SIZE * scale / 2, y - SIZE * scale / 2, SIZE * scale, SIZE * scale)
    if number <= MOVERS then
      movers[number], gem.angle, gem.hue = gem, number, 1
      world:set_depth(gem, 1)
    end
  end
end

---@param less string
---@param more string
---@return number
local function keys(less, more)
  return (love.keyboard.isDown(more) and 1 or 0) - (love.keyboard.isDown(less) and 1 or 0)
end

function love.update(dt)
  local right, down = keys("left", "right"), keys("up", "down")
  local cos, sin, step = math.cos(camera.angle), math.sin(camera.angle), 700 * dt / camera.zoom
  camera.x = camera.x + (right * cos + down * sin) * step
  camera.y = camera.y + (down * cos - right * sin) * step
  camera.angle = camera.angle + (0.05 + keys("q", "e")) * dt
  for _, gem in ipairs(movers) do
    gem.angle = gem.angle + dt
    gem.x, gem.y = gem.x + 80 * dt * math.cos(gem.angle), gem.y + 80 * dt * math.sin(gem.angle)
    world:place(gem, SIZE, SIZE, gem.x, gem.y, gem.angle, gem.scale, gem.scale, SIZE / 2, SIZE / 2)
  end
end

function love.wheelmoved(_, notches)
  camera.zoom = math.max(0.05, math.min(8, camera.zoom * 1.15 ^ notches))
end

function love.draw()
  love.graphics.push()
  love.graphics.translate(love.graphics.getWidth() / 2, love.graphics.getHeight() / 2)
  love.graphics.rotate(camera.angle)
  love.graphics.scale(camera.zoom)
  love.graphics.translate(-camera.x, -camera.y)
  local _, count = world:query(helpers.current_view(), visible)
  batch:clear()
  for _, gem in ipairs(visible) do
    batch:setColor(0.3 + gem.hue, 0.9 - gem.hue / 2, 1.1 - gem.hue)
    batch:add(gem.x, gem.y, gem.angle, gem.scale, gem.scale, SIZE / 2, SIZE / 2)
  end
  love.graphics.draw(batch)
  love.graphics.pop()
  love.graphics.print(("%d of %d sprites, %d fps. Arrows pan, the wheel zooms, Q and E turn.")
    :format(count, COUNT, love.timer.getFPS()), 10, 10)
end
