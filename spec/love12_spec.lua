-- LÖVE 12 is not packaged, so these run on a stand-in that takes what it takes.
-- spec/love/like_love12.lua does the same for the examples.

local check = require "spec.support.check"
local cull = require "cull"
local helpers = require "cull.love"

-- A userdata with these methods.
local function object(methods)
  local carrier = io.tmpfile()
  carrier:close()
  debug.setmetatable(carrier, { __index = methods })
  return carrier
end

local function in_love(version, test)
  rawset(_G, "love", {
    getVersion = function() return version end,
    graphics = {
      getCanvas = function() return { {} } end, drawInstanced = function() end,
      newMesh = function() return { setVertices = function() end } end,
    },
    data = { newByteData = function(size) return { size = size } end },
  })
  local passed, fault = pcall(test)
  rawset(_G, "love", nil)
  assert(passed, fault)
end

describe("in LÖVE 12,", function()
  it("send_camera leaves a canvas's flip to LÖVE", function()
    for version, sign in pairs { [11] = -1, [12] = 1 } do
      local sent, camera = {}, cull.camera()
      local shader = object { hasUniform = true, send = function(_, name, _, matrix) sent[name] = matrix[6] end }
      in_love(version, function() helpers.send_camera(shader, camera) end)
      assert.equal(sign * camera:projection("row")[6], sent.projection)
    end
  end)

  it("a mesh's positions are found by their name, or else by their location", function()
    for _, position in ipairs { { name = "VertexPosition", location = 2 }, { name = "", location = 0 } } do
      local mesh = helpers.mesh(object {
        getVertexFormat = function() return { { name = "Other", location = 2 - position.location }, position } end,
        getVertexAttribute = function(_, vertex, attribute) return vertex, vertex % 2, attribute end,
        getVertexCount = function() return 5 end, getDrawMode = function() return "strip" end,
        getVertexMap = function() end, getDrawRange = function() end,
      })
      assert.same({ 3, 5, 1, 2 }, { #mesh, mesh:bounding_box():max() })
    end
  end)

  it("a mesh says that it cannot read an index Buffer", function()
    local mesh = object {
      getVertexFormat = function() return { { name = "", location = 0 } } end, getIndexBuffer = function() end,
      getDrawMode = function() return "triangles" end, getVertexMap = function() return {} end,
    }
    check.raises(function() helpers.mesh(mesh) end, "in a Buffer", "setVertexMap")
  end)

  it("an instancer attaches by location what it attaches by name in LÖVE 11", function()
    for version, expected in pairs { [11] = "Place", [12] = 3 } do
      local attached
      local mesh = object { attachAttribute = function(_, which) attached = which end }
      local buffer = object { gather = function() end }
      getmetatable(buffer).__len = function() return 1 end
      local format = { { "Place", "float", 4, location = 3, format = "floatvec4" } }
      in_love(version, function() helpers.instancer { mesh = mesh, data = "", format = format }:draw(buffer) end)
      assert.equal(expected, attached)
    end
  end)

  it("an instancer sizes and attaches attributes that have locations", function()
    local attached, stride = {}, nil
    local mesh = object { attachAttribute = function(_, which) attached[#attached + 1] = which end }
    local buffer = object { gather = function(_, _, size) stride = size end }
    getmetatable(buffer).__len = function() return 2 end
    in_love(12, function()
      helpers.instancer { mesh = mesh, data = "", format = {
        { location = 3, format = "floatvec3" }, { location = 4, name = "Tint", format = "unorm8vec4" },
        { name = "Frame", format = "uint32" }, { location = 6, format = "int16vec2" },
      } }:draw(buffer)
    end)
    assert.same({ 24, { 3, 4, "Frame", 6 } }, { stride, attached })
    for _, attribute in ipairs { { location = 3, format = "floatmat4x4" }, { format = "float" } } do
      check.raises(function() helpers.instancer { mesh = mesh, data = "", format = { attribute } } end, "format[1]")
    end
  end)
end)
