local assert = require "luassert"
local check = require "spec.support.check"
local cull = require "cull"
local helpers = require "cull.love"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local pictures = require "pictures"
local scenes = require "spec.support.scenes"

local graphics = love.graphics
local FORMAT = { { "VertexColor", "byte", 4 }, { "VertexPosition", "float", 3 } }

local function love_mesh(points, mode, map)
  local vertices = {}
  for i, point in ipairs(points) do
    vertices[i] = { 1, 1, 1, 1, unpack(point) }
  end
  local mesh = graphics.newMesh(FORMAT, vertices, mode)
  mesh:setVertexMap(map)
  return mesh
end

-- As pictures.models colours it; 0 for none.
local function number_at(pixels, x, y)
  local red, green, blue = pixels:getPixel(x, y)
  return blue > 0 and math.floor(red * 16 + 0.5) + 16 * math.floor(green * 16) or 0
end

return function(it)
  for _, two_sided in ipairs { true, false } do
    it("pick names the model that was drawn at each pixel, " .. (two_sided and "two-sided" or "fronts only"), function()
      local random, index, models = scenes.random(4), cull.octree(), {}
      local lump, spiral = meshes.lump(random, 6), meshes.spiral()
      local kinds = {
        pictures.new_cube(), love_mesh(lump.vertices, "triangles", lump.indices), love_mesh(spiral.vertices, "fan"),
        love_mesh(lump.vertices, "strip"), love_mesh(lump.vertices, "triangles", lump.indices),
      }
      kinds[4]:setDrawRange(2, 30)
      kinds[5]:setDrawRange(31, 100)
      for number = 1, 15 do
        local x = M.scale(M.unit(random:vector(1)), 2)
        local y = M.cross(x, random:vector(1))
        local matrix = number == 15 and M.scaling(40) or M.affine(x, y, M.unit(M.cross(x, y)), random:vector(4))
        models[number] = { number = number, mesh = kinds[number % 5 + 1], matrix = matrix }
        index:place(number, helpers.mesh(models[number].mesh, { two_sided = two_sided }), matrix)
      end
      local named, drawn = 0, 0
      for _, height in ipairs { false, 12 } do
        local camera = cull.camera { height = height or nil, near = 1, position = { 3, 4, 11 }, target = { 0, 0, 0 } }
        camera:resize(pictures.WIDTH, pictures.HEIGHT)
        local pixels = pictures.pixels(function()
          graphics.setMeshCullMode(two_sided and "none" or "back")
          pictures.models(camera, models)
        end, true)
        for y = 1, pictures.HEIGHT - 2 do
          for x = 1, pictures.WIDTH - 2 do
            local number = number_at(pixels, x, y)
            local item = index:pick(camera, (x + 0.5) / pictures.WIDTH, (y + 0.5) / pictures.HEIGHT) or 0
            -- A GPU moves each corner a little, so on an outline a ray just beside must agree.
            local agrees = item == number
            for turn = 1, agrees and 0 or 16 do
              agrees = agrees or number == (index:pick(camera, (x + 0.5 + math.cos(turn) / 20) / pictures.WIDTH,
                (y + 0.5 + math.sin(turn) / 20) / pictures.HEIGHT) or 0)
            end
            assert(agrees, ("%d is drawn at %d, %d, but %d is picked"):format(number, x, y, item))
            named, drawn = named + (item == number and 1 or 0), drawn + (number % 15 > 0 and 1 or 0)
          end
        end
      end
      assert.is_true(drawn > named / 10 and named > 0.999 * 2 * (pictures.WIDTH - 2) * (pictures.HEIGHT - 2))
    end)
  end

  it("a 2D Mesh lies at z = 0, and takes a winding", function()
    local index, mesh = cull.list(), graphics.newMesh({ { 0, 0 }, { 0, 4 }, { 4, 4 }, { 4, 0 } }, "fan")
    index:place(1, helpers.mesh(mesh), M.scaling(1))
    index:place(2, helpers.mesh(mesh, { winding = "cw" }), M.scaling(1))
    assert.same({ 2, 5 }, { index:raycast(3, 1, 5, 0, 0, -1) })
  end)

  it("a Mesh that gives no triangles is refused", function()
    local corners = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 } }
    check.raises(function() helpers.mesh(love_mesh(corners, "points")) end, "of points")
    local placeless = graphics.newMesh({ { "Place", "float", 3 } }, corners, "fan")
    check.raises(function() helpers.mesh(placeless) end, "VertexPosition")
    check.raises(function() helpers.mesh(love_mesh(corners, "fan", { 1, 2 })) end, "no triangle")
    check.raises(function() helpers.mesh(love_mesh({ { 0, 0 / 0, 0 }, unpack(corners) }, "fan")) end, "vertex 1", "NaN")
    check.raises(function() helpers.mesh(love_mesh(corners, "fan"), { sides = 2 }) end, "unknown option")
    check.raises(function() helpers.mesh(pictures.canvas) end, "must be a LÖVE Mesh")
  end)
end
