-- Walk through a generated town, with and without occlusion. Each thing costs a draw call, as in most Lua games.
-- It takes the town from examples/support, so run it from the checkout: make love-town

local cull = require "cull"
local helpers = require "cull.love"
local town = require "examples.support.town"

local BLOCKS, FAR = 16, 600
local HELP = "W, S: walk    A, D or drag: turn    O: occlusion"

local level, world, walls, visible = town.generate(BLOCKS), cull.quadtree(), cull.occlusion(), {}
local camera, above = cull.camera { near = 0.3, far = FAR }, cull.camera { height = 480, near = -99, far = 99 }
local walker, options = { x = 5 * town.BLOCK + 1, z = 3 * town.BLOCK - 9, yaw = 1.35 }, { occlusion = walls }
local frame_time, cull_time = 0, 0

local shader = love.graphics.newShader [[
  varying vec3 place;
  uniform vec3 eye;
  #ifdef VERTEX
  uniform mat4 view;
  uniform mat4 projection;
  uniform vec3 low;
  uniform vec3 high;
  vec4 position(mat4 unused, vec4 vertex) {
    place = mix(low, high, vertex.xyz);
    return projection * view * vec4(place, 1.0);
  }
  #else
  vec4 effect(vec4 colour, Image image, vec2 uv, vec2 pixel) {
    vec3 normal = floor(abs(normalize(cross(dFdx(place), dFdy(place)))) + 0.5);
    vec2 pane = fract(vec2(dot(place.zx, normal.xz), place.y) / 3.0);
    float glass = colour.a < 1.0 && normal.y < 0.5 && pane.x > 0.55 && pane.y > 0.4 && pane.y < 0.85 ? 1.0 : 0.0;
    vec3 lit = mix(colour.rgb, vec3(0.2, 0.27, 0.36), glass) * dot(normal, vec3(0.95, 1.0, 0.7));
    return vec4(mix(lit, vec3(0.74, 0.84, 0.93), min(1.0, distance(place, eye) / 600.0)), 1.0);
  }
  #endif
]]
-- LÖVE 11 reads the list, and LÖVE 12 the fields.
local POSITION = { "VertexPosition", "float", 3, location = 0, format = "floatvec3" }
local cube = love.graphics.newMesh({ POSITION }, cull.box(0, 0, 0, 1, 1, 1):corners(), "strip")
cube:setVertexMap(4, 3, 8, 7, 5, 3, 1, 4, 2, 8, 6, 5, 2, 1)
local ground = { low = { -FAR, -1, -FAR }, high = { 3 * FAR, 0, 3 * FAR }, colour = { 0.45, 0.45, 0.47, 1 } }

function love.load()
  love.graphics.setFont(love.graphics.newFont(13))
  for number, name in ipairs(level.names) do
    local at, shade = 6 * number - 6, number * 0.618 % 1
    local thing = { low = { unpack(level.boxes, at + 1, at + 3) }, high = { unpack(level.boxes, at + 4, at + 6) } }
    -- An alpha below 1 asks the shader for windows.
    thing.colour = name == "house" and { 0.9, 0.6 + shade / 4, 0.45 + shade / 3, 0.5 } or { shade / 2, 0.55, 0.35, 1 }
    world:add(thing, cull.box(thing.low, thing.high))
  end
  walls:place("houses", cull.occluder { vertices = level.vertices, indices = level.indices })
end

function love.keypressed(key)
  if key == "o" then
    options.occlusion = not options.occlusion and walls
  elseif key == "escape" then
    love.event.quit()
  end
end

function love.mousemoved(_, _, dx)
  walker.yaw = walker.yaw + (love.mouse.isDown(1, 2) and dx / 300 or 0)
end

function love.update(dt)
  local held = love.keyboard.isDown
  walker.yaw = walker.yaw + ((held("d") and 1.5 or 0) - (held("a") and 1.5 or 0)) * dt
  local cos, sin = math.cos(walker.yaw), math.sin(walker.yaw)
  local step = ((held("w") and 14 or 0) - (held("s") and 14 or 0)) * dt
  walker.x, walker.z = walker.x + cos * step, walker.z + sin * step
  camera:resize(love.graphics.getDimensions()):look_at(walker.x, 1.7, walker.z, walker.x + cos, 1.8, walker.z + sin)
  local x, z = walker.x + 200 * cos, walker.z + 200 * sin
  above:look_at(x, 30, z, x, 0, z, cos, 0, sin)
  local start = love.timer.getTime()
  world:query(camera, visible, options)
  cull_time, frame_time = cull_time + (love.timer.getTime() - start - cull_time) / 8, frame_time + (dt - frame_time) / 8
end

---@param thing table
local function draw_thing(thing)
  shader:send("low", thing.low)
  shader:send("high", thing.high)
  love.graphics.setColor(thing.colour)
  love.graphics.draw(cube)
end

---@param view cull.Camera
local function draw_visible(view)
  love.graphics.push("all")
  love.graphics.setShader(shader)
  love.graphics.setDepthMode("less", true)
  helpers.send_camera(shader, view)
  shader:send("eye", { view:position() })
  if view == camera then
    draw_thing(ground)
  end
  for _, thing in ipairs(visible) do
    draw_thing(thing)
  end
  love.graphics.pop()
end

local map = { love.graphics.newCanvas(240, 240), depth = true }

function love.draw()
  local graphics, width, height = love.graphics, love.graphics.getDimensions()
  graphics.clear(0.74, 0.84, 0.93)
  draw_visible(camera)
  local calls = graphics.getStats().drawcalls
  graphics.setCanvas(map)
  graphics.clear(0.07, 0.09, 0.12, 1, true, true)
  draw_visible(above)
  helpers.draw_shape(camera, above)
  graphics.setCanvas()
  graphics.draw(map[1], width - 252, 12)
  helpers.draw_occlusion(walls, camera, width - 332, height - 192)
  graphics.setColor(0.05, 0.07, 0.1, 0.8)
  graphics.rectangle("fill", 12, 12, 380, 68, 6)
  graphics.setColor(1, 1, 1)
  graphics.print(("Occlusion %s: %d draw calls for %d things\nculled in %.2f ms, frame %.1f ms\n%s"):format(
    options.occlusion and "on" or "off", calls, #world, 1000 * cull_time, 1000 * frame_time, HELP), 24, 22)
end
