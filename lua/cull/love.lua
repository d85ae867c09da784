-- Helpers for LÖVE: camera matrices, meshes, instanced drawing and debug drawing.

local root = (...):gsub("/", "."):gsub("%.love$", "")
local check_options = require(root .. ".options")
local drawing = require(root .. ".love.debug")
local target = require(root .. ".love.target")

---@class cull.love
local helpers = {
  current_view = require(root .. ".love.view"), draw_occlusion = require(root .. ".love.depths"),
  draw_shape = drawing.draw_shape, draw_cells = drawing.draw_cells, mesh = require(root .. ".love.mesh"),
  draw_sight = require(root .. ".love.sight"),
}

local view, projection = {}, {}

---Sends the camera's matrices to the shader's `mat4` uniforms. Call it after setCanvas: LÖVE 11 stores
---a canvas upside down, and this flips the picture to match.
---@param shader love.Shader
---@param camera cull.Camera
---@param view_name? string Default "view".
---@param projection_name? string Default "projection".
---@param flip? boolean Whether to flip, in place of finding out.
function helpers.send_camera(shader, camera, view_name, projection_name, flip)
  if type(shader) ~= "userdata" or not shader.hasUniform then
    error("send_camera: shader must be a LÖVE Shader", 2)
  elseif type(camera) ~= "userdata" or not camera.projection then
    error("send_camera: camera must be a cull camera", 2)
  end
  target.check_flip("send_camera", flip)
  camera:projection("row", projection)
  if flip or flip == nil and target.is_flipped() then
    projection[6] = -projection[6]
  end
  shader:send(view_name or "view", "row", camera:view("row", view))
  shader:send(projection_name or "projection", "row", projection)
end

---@class cull.love.Instancer
---@field package mesh love.Mesh
---@field package format table
---@field package stride integer
---@field package data love.Data|string
---@field package capacity integer
---@field package gathered love.Data
---@field package instances love.Mesh
local Instancer = {}
Instancer.__index = Instancer

---@class cull.love.InstancerOptions
---@field mesh love.Mesh What each item looks like.
---@field format table The attributes of an item's record, as a Mesh's vertex format.
---@field data love.Data|string The records; item 1 has the first. A Data may change between draws.

local COMPONENT_BYTES = {
  float = 4, int32 = 4, uint32 = 4, byte = 1, snorm8 = 1, unorm8 = 1, int8 = 1, uint8 = 1,
  snorm16 = 2, unorm16 = 2, int16 = 2, uint16 = 2,
}

---@param attribute any LÖVE 11's { "Offset", "float", 3 }, or LÖVE 12's { location = 3, format = "floatvec3" }.
---@return integer? bytes
local function attribute_size(attribute)
  if type(attribute) ~= "table" then
    return nil
  end
  local component, count = attribute[2], attribute[3]
  if type(attribute.format) == "string" and (attribute.location or attribute.name) then
    component, count = attribute.format:gsub("vec[234]$", ""), tonumber(attribute.format:match("vec([234])$") or 1)
  end
  return COMPONENT_BYTES[component] and type(count) == "number" and COMPONENT_BYTES[component] * count or nil
end

---@param options cull.love.InstancerOptions
---@return cull.love.Instancer
function helpers.instancer(options)
  check_options("instancer", options, { mesh = "userdata", format = "table", data = "userdata or string" },
    { "mesh", "format", "data" })
  if not options.mesh.attachAttribute then
    error("instancer: mesh must be a LÖVE Mesh", 2)
  end
  local stride = 0
  for position, attribute in ipairs(options.format) do
    local size = attribute_size(attribute)
    if not size then
      error(('instancer: format[%d] must be like {"Offset", "float", 3}, or in LÖVE 12 like'
        .. ' {location = 3, format = "floatvec3"}'):format(position), 2)
    end
    stride = stride + size
  end
  if stride == 0 then
    error("instancer: format must list at least one attribute", 2)
  end
  return setmetatable({
    mesh = options.mesh, format = options.format, data = options.data, stride = stride, capacity = 0,
  }, Instancer)
end

---Draws the items in a buffer with one call, and returns how many there were.
---@param buffer cull.Buffer
---@return integer count
function Instancer:draw(buffer)
  if type(buffer) ~= "userdata" or not buffer.gather then
    error("instancer:draw: buffer must be a cull.buffer; query into one", 2)
  end
  local count = #buffer
  if count == 0 then
    return 0
  elseif count > self.capacity then
    local capacity = math.ceil(count * 1.5)
    self.gathered = love.data.newByteData(capacity * self.stride)
    self.instances = love.graphics.newMesh(self.format, capacity, "points", "stream")
    self.capacity = capacity
  end
  buffer:gather(self.data, self.stride, self.gathered)
  self.instances:setVertices(self.gathered, 1, count)
  -- On every draw, since several instancers may share the mesh. An attribute may be written for both versions.
  local has_locations = love.getVersion() >= 12
  for i = 1, #self.format do
    local attribute = self.format[i]
    local key = has_locations and (attribute.location or attribute.name) or attribute[1]
    self.mesh:attachAttribute(key, self.instances, "perinstance")
  end
  love.graphics.drawInstanced(self.mesh, count)
  return count
end

return helpers
