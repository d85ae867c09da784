-- Fly through a landscape of 220,000 objects, and watch them being culled. The mouse picks one by its triangles.

local cull = require "cull"
local cull_love = require "cull.love"
local presets = require("cull.lab").presets
local landscape = require "landscape"
local maps = require "maps"
local scenery = require "scenery"

local FAR, MAP_REACH = 750, 1000
local KINDS = { "quadtree", "octree", "list" }
local STRATEGIES = { "default", "picco", "lighthouse_radar", "lighthouse_coherent", "quilez_correct" }
local HELP = "WASD, Space, Ctrl: fly    Shift: faster    drag: look    "
  .. "C: culling    I: index    T: strategy    F: freeze    G: cells"

local camera = cull.camera { fov = math.rad(55), near = 0.5, far = FAR }
local lens = camera:clone():set { far = 4 * FAR }
local top = cull.camera { height = 1.75 * FAR, near = -2000, far = 2000 }
local side = cull.camera { height = 1, near = -2000, far = 2000 }
local everything = cull.sphere(0, 0, 0, math.huge)
local pilot = { x = 1180, y = 75, z = 1330, yaw = 0.75, pitch = -0.27 }
local settings = { culling = true, kind = 1, strategy = 1, cells = false, frozen = nil }
local indexes, canvases, figures = {}, {}, { cull_time = 0 }

function love.resize(width, height)
  local map_width, top_height = math.floor(width * 0.3), math.floor(height * 0.62)
  canvases.main = { love.graphics.newCanvas(width - map_width, height), depth = true }
  canvases.top = love.graphics.newCanvas(map_width, top_height)
  canvases.side = love.graphics.newCanvas(map_width, height - top_height)
  camera:resize(width - map_width, height)
  lens:resize(width - map_width, height)
  top:resize(map_width, top_height)
  side:resize(map_width, height - top_height):set { height = 1.25 * FAR * (height - top_height) / map_width }
end

function love.load()
  love.graphics.setFont(love.graphics.newFont(13))
  love.resize(love.graphics.getDimensions())
end

function love.keypressed(key)
  if key == "c" then
    settings.culling = not settings.culling
  elseif key == "i" then
    settings.kind = settings.kind % #KINDS + 1
  elseif key == "t" then
    settings.strategy = settings.strategy % #STRATEGIES + 1
  elseif key == "f" then
    settings.frozen = not settings.frozen and camera:clone() or nil
  elseif key == "g" then
    settings.cells = not settings.cells
  elseif key == "escape" then
    love.event.quit()
  end
end

function love.mousemoved(_, _, dx, dy)
  if love.mouse.isDown(1, 2) then
    pilot.yaw = pilot.yaw + dx / 300
    pilot.pitch = math.max(-1.5, math.min(1.5, pilot.pitch - dy / 300))
  end
end

---@param less string
---@param more string
---@return number
local function keys(less, more)
  return (love.keyboard.isDown(more) and 1 or 0) - (love.keyboard.isDown(less) and 1 or 0)
end

---@param dt number
local function fly(dt)
  local cos, sin, level = math.cos(pilot.yaw), math.sin(pilot.yaw), math.cos(pilot.pitch)
  local step = dt * (love.keyboard.isDown("lshift") and 400 or 90)
  local ahead, right = keys("s", "w") * step, keys("a", "d") * step
  pilot.x, pilot.z = pilot.x + ahead * cos * level - right * sin, pilot.z + ahead * sin * level + right * cos
  pilot.y = pilot.y + ahead * math.sin(pilot.pitch) + keys("lctrl", "space") * step
  pilot.y = math.max(pilot.y, landscape.height_at(pilot.x, pilot.z) + 3)
  local x, y, z = pilot.x + cos * level, pilot.y + math.sin(pilot.pitch), pilot.z + sin * level
  camera:look_at(pilot.x, pilot.y, pilot.z, x, y, z)
  lens:look_at(pilot.x, pilot.y, pilot.z, x, y, z)
end

---Centres both maps on the frustum; the side view looks across it.
---@param frustum cull.Camera
local function aim_maps(frustum)
  local x, y, z = frustum:position()
  local dx, _, dz = frustum:direction()
  local heading = math.atan2(dz, dx)
  x, z = x + 0.5 * FAR * math.cos(heading), z + 0.5 * FAR * math.sin(heading)
  top:look_at(x, y, z, x, y - 1, z, math.cos(heading), 0, math.sin(heading))
  side:look_at(x, y - 60, z, x + math.sin(heading), y - 60, z - math.cos(heading))
end

function love.update(dt)
  fly(math.min(dt, 0.2))
  local kind, frustum = KINDS[settings.kind], settings.frozen or camera
  indexes[kind] = indexes[kind] or landscape.make_index(kind)
  landscape.animate(indexes[kind], love.timer.getTime())
  local start = love.timer.getTime()
  local volume = settings.culling and frustum or everything
  figures.drawn = scenery.select(indexes[kind], volume, presets[STRATEGIES[settings.strategy]])
  local took = love.timer.getTime() - start
  figures.cull_time = took + (figures.cull_time - took) * math.exp(-4 * dt)
  figures.inside, figures.intersecting = maps.classify(indexes[kind], frustum, MAP_REACH)
  aim_maps(frustum)
end

local function draw_panels()
  local width, height = canvases.main[1]:getDimensions()
  love.graphics.setColor(0.05, 0.07, 0.1, 0.78)
  love.graphics.rectangle("fill", 12, 12, 400, 84, 6)
  love.graphics.rectangle("fill", 0, height - 28, width, 28)
  love.graphics.rectangle("fill", width, 0, 70, 24)
  love.graphics.rectangle("fill", width, canvases.top:getHeight(), 2000, 24)
  love.graphics.setColor(1, 1, 1)
  love.graphics.print(("%d of %d objects drawn, culled in %.2f ms\n%s, %s, %s kernel%s\n%d frames a second"):format(
    figures.drawn, landscape.COUNT, figures.cull_time * 1000, KINDS[settings.kind],
    settings.culling and STRATEGIES[settings.strategy] or "culling off", cull.kernel(),
    settings.frozen and ", frozen" or "", love.timer.getFPS()), 24, 20)
  love.graphics.print({
    maps.GREEN, figures.inside .. " inside    ", maps.YELLOW, figures.intersecting .. " intersecting    ",
    { 1, 0.45, 0.45 }, landscape.COUNT - figures.inside - figures.intersecting .. " outside",
  }, 24, 72)
  love.graphics.print(HELP, 12, height - 22)
  love.graphics.print("top view", width + 8, 4)
  love.graphics.print("side view", width + 8, canvases.top:getHeight() + 4)
end

local function outline_picked()
  local index, width, height = indexes[KINDS[settings.kind]], canvases.main[1]:getDimensions()
  local x, y = love.mouse.getPosition()
  local item = x < width and index:pick(camera, x / width, y / height)
  if item and index:layers(item) ~= landscape.LAYERS.ground then
    love.graphics.setColor(1, 0.25, 0.1)
    cull_love.draw_shape(index:shape(item), camera)
  end
end

function love.draw()
  local frustum = settings.frozen or camera
  love.graphics.setCanvas(canvases.main)
  -- With the frustum frozen, a longer lens shows all of what it kept.
  scenery.draw(settings.frozen and lens or camera, settings.frozen and 4 * FAR or FAR)
  if settings.frozen then
    love.graphics.setColor(0.1, 0.15, 0.25)
    cull_love.draw_shape(frustum, lens)
  end
  outline_picked()
  love.graphics.setCanvas(canvases.top)
  maps.draw(top, frustum, settings.cells and indexes[KINDS[settings.kind]] or nil)
  love.graphics.setCanvas(canvases.side)
  maps.draw(side, frustum)
  love.graphics.setCanvas()
  love.graphics.setColor(1, 1, 1)
  love.graphics.draw(canvases.main[1])
  love.graphics.draw(canvases.top, canvases.main[1]:getWidth(), 0)
  love.graphics.draw(canvases.side, canvases.main[1]:getWidth(), canvases.top:getHeight())
  draw_panels()
end
