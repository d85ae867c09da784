-- Draws a frame, and gives it back.

local graphics, pictures = love.graphics, {}
pictures.WIDTH, pictures.HEIGHT = graphics.getDimensions()
pictures.canvas = graphics.newCanvas()

function pictures.pixels(draw, on_screen)
  local pixels
  graphics.push("all")
  graphics.setCanvas(not on_screen and { pictures.canvas, depth = true } or nil)
  graphics.clear(0, 0, 0, 1, true, true)
  draw()
  graphics.pop()
  if on_screen then
    graphics.captureScreenshot(function(captured) pixels = captured end)
    graphics.present()
  end
  return pixels or pictures.canvas:newImageData()
end

function pictures.bytes(draw, on_screen)
  return pictures.pixels(draw, on_screen):getString()
end

pictures.BLANK = pictures.bytes(function() end)

function pictures.new_cube()
  local corners = require("cull").box(-1, -1, -1, 1, 1, 1):corners()
  local mesh = graphics.newMesh({ { "VertexPosition", "float", 3 } }, corners, "strip")
  mesh:setVertexMap(4, 3, 8, 7, 5, 3, 1, 4, 2, 8, 6, 5, 2, 1)
  return mesh
end

local cube = pictures.new_cube()
local shader = graphics.newShader [[
  uniform mat4 view;
  uniform mat4 projection;
  uniform mat4 model;
  vec4 position(mat4 unused, vec4 vertex) { return projection * view * model * vertex; }
]]

-- Each item is a table with a `matrix`, a `number` for its colour, and perhaps a `mesh` in place of the cube.
-- They are drawn by number, so that ties in depth fall the same way whichever are left out.
function pictures.models(camera, models)
  table.sort(models, function(a, b) return a.number < b.number end)
  graphics.setShader(shader)
  graphics.setDepthMode("less", true)
  require("cull.love").send_camera(shader, camera)
  for _, model in ipairs(models) do
    shader:send("model", "column", model.matrix)
    graphics.setColor(model.number % 16 / 16, model.number / 16 % 16 / 16, 1 - model.number % 4096 / 8192)
    graphics.draw(model.mesh or cube)
  end
end

return pictures
