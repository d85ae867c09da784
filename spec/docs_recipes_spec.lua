-- The LÖVE guide's recipes for other libraries, run on stand-ins for them.

local cull = require "cull"
local examples = require "spec.support.examples"
local formats = require "spec.support.formats"
local M = require "spec.support.math3d"

local camera = cull.camera { far = 100 }:look_at(40, 0, 0, 50, 0, 0)
local projection, view = camera:projection(), camera:view()

local function nothing() end

local function unit_box()
  return cull.box(-1, -1, -1, 1, 1, 1)
end

local function menori(node)
  node.recursive_update_transform = nothing
  return {
    node = node, bounds = unit_box(), skin_reach = 1,
    camera = { m_projection = formats.menori(projection), m_view = formats.menori(view) },
  }
end

-- Each gives the globals of a game in which `matrix` places a model that reaches 1 from its centre.
local GAMES = {
  { "g3d", function(matrix)
    return {
      model = { verts = { { -1, -1, -1, 0, 0 }, { 1, 1, 1, 0, 1 } }, matrix = formats.g3d(matrix) },
      g3d = { camera = { projectionMatrix = formats.g3d(projection), viewMatrix = formats.g3d(view) } },
    }
  end },
  { "cpml", function(matrix)
    return {
      model = {}, bounds = unit_box(), model_matrix = formats.cpml(matrix),
      projection = formats.cpml(projection), view = formats.cpml(view),
    }
  end },
  { "menori", function(matrix)
    local bound = { min = { x = -1, y = -1, z = -1 }, max = { x = 1, y = 1, z = 1 } }
    return menori { mesh = { bound = bound }, world_matrix = formats.menori(matrix) }
  end },
  { "menori", function(matrix)
    return menori { joints = { { world_matrix = formats.menori(matrix) } } }
  end, ", skinned" },
  { "3dream", function(matrix)
    local dream = { camera = {} }
    function dream.camera:applyProjectionTransform()
      self.transformProj = formats["3dream"](M.multiply(projection, view))
    end
    return { object = {}, bounds = unit_box(), transform = formats["3dream"](matrix), dream = dream }
  end },
  { "lovr", function(matrix)
    local lens = { left = -0.06, right = 0.06, bottom = 0.06, top = -0.06, near = 0.1, far = math.huge }
    local pass = {
      getProjection = function() return M.projection(lens, 1, 0) end,
      getViewPose = function(_, _, _, invert) return invert and view end,
    }
    return { pass = pass, mat4 = nothing, placed_by_the_game = matrix }
  end },
  { "defold", function(matrix)
    local properties = { projection = formats.defold(projection), view = formats.defold(view) }
    return { go = { get = function(_, name) return properties[name] end }, placed_by_the_game = matrix }
  end },
}

local function block_with(text)
  for _, code in ipairs(examples.of("docs/love.md")) do
    if code:find(text, 1, true) then
      return code
    end
  end
  error("no example has " .. text)
end

local function count_visible(format, globals)
  globals.cull, globals.unit_box = cull, unit_box
  return examples.run(block_with("local frustum, source") ..
    "if placed_by_the_game then world:place(1, unit_box(), placed_by_the_game) end\n" ..
    "for _ = 1, 2 do\n" .. block_with('"' .. format .. '"') .. "end print(#visible)", globals)[1]
end

describe("the guide's recipe", function()
  for _, game in ipairs(GAMES) do
    it("for " .. game[1] .. (game[3] or "") .. " keeps what reaches into the view, and no more", function()
      assert.equal("1", count_visible(game[1], game[2](M.scaling(1, { 60, 0, 0 }))))
      assert.equal("1", count_visible(game[1], game[2](M.scaling(1, { 39.5, 0, 0 }))))
      assert.equal("0", count_visible(game[1], game[2](M.scaling(1, { 38.5, 0, 0 }))))
    end)
  end
end)
