-- The vertex formats. LÖVE 11 reads each attribute's list, and LÖVE 12 its fields.

local formats = {
  MODEL = { { "VertexPosition", "float", 3, location = 0, format = "floatvec3" } },
  INSTANCE = {
    { "Center", "float", 3, location = 3, format = "floatvec3" },
    { "Reach", "float", 3, location = 4, format = "floatvec3" },
    { "Tint", "byte", 4, location = 5, format = "unorm8vec4" },
    { "Yaw", "float", 1, location = 6, format = "float" },
  },
}

---LÖVE 11 finds an attribute by its name, and its shaders cannot give a location.
---@param code string
---@return love.Shader
function formats.new_shader(code)
  return love.graphics.newShader(love.getVersion() >= 12 and code or (code:gsub("layout%b()", "")))
end

return formats
