-- The guides' recipes for other libraries and engines, run on stand-ins for them.

local cull = require "cull"
local examples = require "spec.support.examples"
local formats = require "spec.support.formats"
local M = require "spec.support.math3d"

local camera = cull.camera { far = 100 }:look_at(40, 0, 0, 50, 0, 0)
local projection, view = camera:projection(), camera:view()

local function nothing() end

local function block_with(text)
  for _, code in ipairs(examples.of("docs/love.md")) do
    if code:find(text, 1, true) then
      return code
    end
  end
  error("no example has " .. text)
end

-- Stands for a LÖVE Mesh: a triangle that reaches 1 from its centre, and faces the camera.
local TRIANGLE = { { 0, -1, -1 }, { 0, -1, 1 }, { 0, 1, 0 } }

local MODULES = {
  ["lib.cull"] = cull,
  ["lib.cull.love"] = {
    mesh = function(vertices, options) return cull.mesh { vertices = vertices, two_sided = options.two_sided } end,
  },
}

-- Runs a recipe among these globals, and returns its locals.
local function load_recipe(format, globals)
  local locals
  globals.love = { graphics = { getWidth = function() return 100 end, getHeight = function() return 100 end } }
  function globals.require(name) return MODULES[name] end
  function globals.export(exported) locals = exported end
  examples.run(block_with("local function pick") .. block_with('"' .. format .. '"') ..
    "export { place = place, draw = draw, pick = pick, world = world, frustum = frustum }", globals)
  return locals, globals.love.graphics
end

-- Each of these makes a game. Its `frame` takes things with a `name`, a `pose` and perhaps `is_wall`, and notes in
-- `drawn` the names of those that the recipe draws.
local GAMES = {}

function GAMES.g3d(drawn)
  local recipe = load_recipe("g3d",
    { g3d = { camera = { projectionMatrix = formats.g3d(projection), viewMatrix = formats.g3d(view) } } })
  local function frame(models)
    for _, model in ipairs(models) do
      model.mesh, model.matrix = TRIANGLE, formats.g3d(model.pose)
      function model.draw() table.insert(drawn, model.name) end
      recipe.place(model)
    end
    recipe.draw(models)
  end
  return { frame = frame, pick = recipe.pick }
end

function GAMES.cpml(drawn)
  local recipe, graphics = load_recipe("cpml", {})
  local shader = { send = function(self, _, _, name) self.name = name end }
  function graphics.draw() table.insert(drawn, shader.name) end
  local function frame(models)
    for _, model in ipairs(models) do
      model.mesh, model.matrix = TRIANGLE, formats.cpml(model.pose)
      getmetatable(model.matrix).__index.to_vec4s = function() return model.name end
      recipe.place(model)
    end
    recipe.draw(models, shader, formats.cpml(projection), formats.cpml(view))
  end
  return { frame = frame, pick = recipe.pick }
end

-- As in Menori, a world matrix is stale until render_nodes comes upon the flag of its node or of one above it.
local function gather_nodes(node, above, moved, drawable)
  if node.render_flag == false then
    return drawable
  end
  moved = moved or node.moved or not node.world_matrix
  if moved then
    node.world_matrix, node.moved = formats.menori(M.multiply(above, node.pose)), false
  end
  drawable[#drawable + 1] = node.render and node
  for _, child in ipairs(node.children or {}) do
    gather_nodes(child, node.world_matrix.e, moved, drawable)
  end
  return drawable
end

function GAMES.menori(drawn)
  local recipe, scene, root = load_recipe("menori", {}), {}, { pose = M.scaling(1, { 0, 0, 0 }) }
  local environment = { camera = { m_projection = formats.menori(projection), m_view = formats.menori(view) } }
  function scene:render_nodes(top, _, _, filter)
    for _, node in ipairs(gather_nodes(top, M.scaling(1, { 0, 0, 0 }), false, {})) do
      filter(node, self, environment)
    end
  end
  local function frame(nodes)
    for _, node in ipairs(nodes) do
      node.mesh, node.material = node.mesh or { lg_mesh = TRIANGLE, bound = {} }, { mesh_cull_mode = "back" }
      function node.render() table.insert(drawn, node.name) end
    end
    root.children = nodes
    recipe.draw(scene, root, environment)
  end
  return { frame = frame, pick = recipe.pick, root = root }
end

GAMES["3dream"] = function(drawn)
  local dream, casting = { camera = {}, canvases = { mode = "normal", width = 100, height = 100 } }, {}
  function dream.camera:applyProjectionTransform(canvases)
    local flip = M.affine({ 1, 0, 0 }, { 0, canvases.mode == "direct" and 1 or -1, 0 }, { 0, 0, 1 }, { 0, 0, 0 })
    self.transformProj = formats["3dream"](M.multiply(flip, M.multiply(projection, view)))
  end
  function dream.draw(_, mesh)
    table.insert(mesh.renderVisibility and drawn or casting, mesh.name)
  end
  local recipe = load_recipe("3dream", { dream = dream })
  -- The direction points at the sun, which is overhead.
  local sun = { direction = setmetatable({ 0, 1, 0 }, { __unm = function(v) return M.scale(v, -1) end }) }
  local function frame(meshes)
    for _, mesh in ipairs(meshes) do
      mesh.material = { cullMode = "back" }
      function mesh.getMesh() return TRIANGLE end
      function mesh.setRenderVisibility(_, visible) mesh.renderVisibility = visible end
      recipe.place(mesh, formats["3dream"](mesh.pose))
    end
    recipe.draw(meshes, sun)
  end
  return { frame = frame, pick = recipe.pick, only_casting = casting }
end

local function thing(name, x, y, z)
  return { name = name, pose = M.scaling(1, { x, y, z }) }
end

local function wall()
  return { name = "wall", pose = M.scaling(8, { 50, 0, 0 }), is_wall = true }
end

for _, format in ipairs { "g3d", "cpml", "menori", "3dream" } do
  describe("the guide's recipe for " .. format, function()
    it("draws what reaches into the view, in the game's order", function()
      local drawn = {}
      GAMES[format](drawn).frame {
        thing("far", 90, 0, 0), thing("behind", 30, 0, 0), thing("edge", 50, 0, 6.5), thing("beside", 50, 0, 7),
        thing("near", 45, 0, 0),
      }
      assert.same({ "far", "edge", "near" }, drawn)
    end)

    it("leaves out what a wall hides", function()
      local drawn = {}
      GAMES[format](drawn).frame { wall(), thing("hidden", 70, 0, 0), thing("before", 45, 0, 0) }
      assert.same({ "wall", "before" }, drawn)
    end)

    it("picks by triangles, the right way up", function()
      local game = GAMES[format] {}
      game.frame { thing("high", 50, 3, 0), thing("low", 50, -3, 0) }
      assert.equal("high", game.pick(50, 24).name)
      assert.equal("low", game.pick(50, 76).name)
      assert.is_nil(game.pick(57, 17))
    end)
  end)
end

describe("the guide's recipe for menori", function()
  it("follows every child of a parent that moves", function()
    local drawn, nodes = {}, { thing("first", 20, 0, 0), thing("second", 20, 0, 2) }
    local game = GAMES.menori(drawn)
    game.frame(nodes)
    assert.same({}, drawn)
    game.root.pose, game.root.moved = M.scaling(1, { 30, 0, 0 }), true
    game.frame(nodes)
    assert.same({ "first", "second" }, drawn)
    assert.equal(50, nodes[2].world_matrix[13])
  end)

  it("forgets a wall that is no longer drawn", function()
    local drawn, nodes = {}, { wall(), thing("beyond", 70, 0, 0) }
    local game = GAMES.menori(drawn)
    game.frame(nodes)
    nodes[1].render_flag = false
    game.frame(nodes)
    assert.same({ "wall", "beyond" }, drawn)
    assert.equal("beyond", game.pick(50, 50).name)
  end)

  it("keeps a skin that reaches into the view from its joints", function()
    for x, expected in pairs { [39.5] = { "skin" }, [38.5] = {} } do
      local drawn, skin = {}, thing("skin", 0, 0, 0)
      skin.children = { thing("joint", x, 0, 0) }
      skin.joints, skin.skin_reach = skin.children, 1
      GAMES.menori(drawn).frame { skin }
      assert.same(expected, drawn)
    end
  end)

  it("always draws an instanced mesh, which has no bound", function()
    local drawn, crowd = {}, thing("crowd", 0, 0, 0)
    crowd.mesh = { lg_mesh = TRIANGLE }
    GAMES.menori(drawn).frame { crowd }
    assert.same({ "crowd" }, drawn)
  end)
end)

describe("the guide's recipe for 3dream", function()
  it("keeps the shadows of what is out of view or hidden", function()
    local drawn = {}
    local game = GAMES["3dream"](drawn)
    game.frame {
      wall(), thing("above", 50, 30, 0), thing("below", 50, -30, 0), thing("hidden", 70, 0, 0),
      thing("soft edge", 50, 0, 7.5),
    }
    assert.same({ "wall" }, drawn)
    assert.same({ "above", "hidden", "soft edge" }, game.only_casting)
  end)
end)

describe("the guide's recipe for defold", function()
  it("keeps what reaches into the view, and no more", function()
    local properties = { projection = formats.defold(projection), view = formats.defold(view) }
    local recipe = load_recipe("defold", { go = { get = function(_, name) return properties[name] end } })
    for x, count in pairs { [60] = 1, [39.5] = 1, [38.5] = 0 } do
      recipe.world:place(1, cull.box(-1, -1, -1, 1, 1, 1), M.scaling(1, { x, 0, 0 }))
      assert.equal(count, #recipe.world:query(recipe.frustum))
    end
  end)
end)

describe("the guide to LÖVR", function()
  -- LÖVR's projection is upside down, reversed and endless.
  local LENS = { left = -0.06, right = 0.06, bottom = 0.06, top = -0.06, near = 0.1, far = math.huge }

  local function fill(matrix, numbers)
    for i = 1, 16 do
      matrix[i] = numbers[i]
    end
    return matrix
  end

  -- Returns the game's lovr.draw. Its crates stand at `places`, and the rest far above. There is no `mat4`, which
  -- LÖVR 0.19 has deprecated.
  local function start_game(places)
    local placed, mat4 = 0, { rotate = function(self) return self end }
    function mat4:translate()
      placed = placed + 1
      return fill(self, M.scaling(1, places[placed] or { 0, 1000 + placed, 0 }))
    end
    local lovr = { math = { random = math.random } }
    function lovr.math.newMat4() return setmetatable({}, { __index = mat4 }) end
    examples.run(examples.of("docs/lovr.md")[1], { lovr = lovr, require = function(name) return MODULES[name] end })
    return lovr.draw
  end

  it("has a game that draws what either eye sees, up to its distance", function()
    local draw = start_game { { 60, 0, 0 }, { 39.8, 0, 0 }, { 39, 0, 0 }, { 50, 0, 30 }, { 119, 0, 0 }, { 122, 0, 0 } }
    local views = { view, cull.camera():look_at(40, 0, 30, 50, 0, 30):view() }
    for count, expected in ipairs { { 39.8, 60, 119 }, { 39.8, 50, 60, 119 } } do
      local drawn = {}
      draw {
        getViewCount = function() return count end,
        getProjection = function(_, _, matrix) return fill(matrix, M.projection(LENS, 1, 0)) end,
        getViewPose = function(_, eye, matrix, invert) return fill(matrix, invert and views[eye]) end,
        setColor = nothing, box = function(_, pose) drawn[#drawn + 1] = pose[13] end,
      }
      table.sort(drawn)
      assert.same(expected, drawn)
    end
  end)
end)
