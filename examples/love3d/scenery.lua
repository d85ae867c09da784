-- Draws the landscape in 3D: one query and one instanced call for each kind of thing.

local cull = require "cull"
local cull_love = require "cull.love"
local formats = require "formats"
local landscape = require "landscape"
local models = require "models"

local scenery = { SKY = { 0.76, 0.85, 0.92 } }

local shader = formats.new_shader([[
  varying vec3 place;
  varying vec3 tint;
  uniform vec3 eye;
  uniform vec3 sky;
  uniform float haze_end;
  #ifdef VERTEX
  layout(location = 3) attribute vec3 Center;
  layout(location = 4) attribute vec3 Reach;
  layout(location = 5) attribute vec4 Tint;
  layout(location = 6) attribute float Yaw;
  uniform mat4 view;
  uniform mat4 projection;
  uniform bool is_ground;
]] .. landscape.HEIGHT_GLSL .. [[
  vec4 position(mat4 unused, vec4 vertex) {
    place = Reach * vertex.xyz;
    place.xz = mat2(cos(Yaw), sin(Yaw), -sin(Yaw), cos(Yaw)) * place.xz;
    place += Center;
    tint = Tint.rgb;
    if (is_ground) {
      place.y = height_at(place.xz);
      tint += vec3(0.16, 0.08, 0.03) * place.y / 80.0;
    }
    return projection * view * vec4(place, 1.0);
  }
  #else
  vec4 effect(vec4 colour, Image image, vec2 uv, vec2 pixel) {
    vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
    normal *= sign(dot(normal, eye - place));
    float sun = max(0.0, dot(normal, normalize(vec3(0.6, 0.55, -0.35))));
    vec3 lit = tint * (vec3(0.5, 0.55, 0.68) + vec3(0.9, 0.8, 0.55) * sun);
    return vec4(mix(lit, sky, pow(min(1.0, distance(place, eye) / haze_end), 2.0)), 1.0);
  }
  #endif
]])

local kinds = {}
for i, name in ipairs { "tree", "rock", "bird", "ground" } do
  local mesh = love.graphics.newMesh(formats.MODEL, models[name], "triangles", "static")
  kinds[i] = {
    name = name, buffer = cull.buffer(), options = { layers = landscape.LAYERS[name] },
    instancer = cull_love.instancer { mesh = mesh, format = formats.INSTANCE, data = landscape.data },
  }
end

---Finds what to draw, and returns how many things that is.
---@param index cull.Index
---@param volume cull.Volume
---@param strategy cull.Strategy?
---@return integer
function scenery.select(index, volume, strategy)
  local total = 0
  for _, kind in ipairs(kinds) do
    kind.options.strategy = strategy
    total = total + #index:query(volume, kind.buffer, kind.options)
  end
  return total
end

---@param camera cull.Camera
---@param haze_end number
function scenery.draw(camera, haze_end)
  love.graphics.push("all")
  love.graphics.clear(scenery.SKY[1], scenery.SKY[2], scenery.SKY[3], 1, true, true)
  love.graphics.setShader(shader)
  love.graphics.setDepthMode("less", true)
  cull_love.send_camera(shader, camera)
  shader:send("eye", { camera:position() })
  shader:send("sky", scenery.SKY)
  shader:send("haze_end", haze_end)
  for _, kind in ipairs(kinds) do
    shader:send("is_ground", kind.name == "ground")
    kind.instancer:draw(kind.buffer)
  end
  love.graphics.pop()
end

return scenery
