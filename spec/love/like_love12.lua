-- Required first by a game's main.lua. Makes LÖVE 11 take LÖVE 12's forms, and refuse what that refuses or has
-- deprecated. It checks a game's calls and not its picture: a canvas comes out upside down.

local graphics = love.graphics

function love.getVersion()
  return 12, 0, 0
end

love.math.simplexNoise, love.math.noise, graphics.setNewFont, love.data.hash = love.math.noise, nil, nil, nil

local config = { window = {}, modules = {} }
if love.conf then
  love.conf(config)
end
assert(not config.version, "naming LÖVE 11 as the version opens a dialog")

local window, set_mode, set_depth_mode = config.window, love.window.setMode, graphics.setDepthMode

function love.window.setMode(width, height, flags)
  window = flags
  return set_mode(width, height, flags)
end

function graphics.setDepthMode(...)
  assert(graphics.getCanvas() or window.depth == true, "the window needs `depth = true`")
  return set_depth_mode(...)
end

local new_mesh, mesh_methods = graphics.newMesh, getmetatable(graphics.newMesh(1))
local attach, name_at = mesh_methods.attachAttribute, {}

function graphics.newMesh(...)
  local first, second, third = ...
  local has_format = second ~= nil and type(second) ~= "string"
  assert(type(has_format and third or second) == "string", "a Mesh needs a draw mode")
  for _, attribute in ipairs(has_format and first or {}) do
    assert(attribute.location and attribute.format, "an attribute needs a location and a format")
    name_at[attribute.location] = attribute[1]
  end
  return new_mesh(...)
end

function mesh_methods.attachAttribute(mesh, location, ...)
  return attach(mesh, assert(name_at[location], "an attribute is attached by its location"), ...)
end

local new_shader, draw_instanced, code_of = graphics.newShader, graphics.drawInstanced, {}

function graphics.newShader(code)
  local portable, located = code:gsub("layout%(location = %d+%)%s*attribute", "attribute")
  assert(located == select(2, code:gsub("attribute", "")), "a shader's attribute needs a location")
  local shader = new_shader(portable)
  code_of[shader] = code
  return shader
end

function graphics.drawInstanced(mesh, ...)
  local code = code_of[graphics.getShader()]
  local sets_size = code:find("_PointSize") ~= nil
  assert(sets_size == (mesh:getDrawMode() == "points"), "a shader for points sets their size, and no other does")
  for location, name in code:gmatch("layout%(location = (%d+)%)%s*attribute %w+ (%w+)") do
    assert(name_at[tonumber(location)] == name, name .. " has another location in its vertex format")
  end
  return draw_instanced(mesh, ...)
end
