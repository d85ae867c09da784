local assert = require "luassert"
local cull = require "cull"
local cull_love = require "cull.love"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local pictures = require "pictures"
local scenes = require "spec.support.scenes"

local graphics = love.graphics
local WIDTH, HEIGHT, BLANK, canvas = pictures.WIDTH, pictures.HEIGHT, pictures.BLANK, pictures.canvas
local picture, pixels_of = pictures.bytes, pictures.pixels

local shader = graphics.newShader([[
  attribute vec3 Center;
  attribute vec3 Reach;
  uniform mat4 view;
  uniform mat4 projection;
  varying vec3 tint;
  vec4 position(mat4 unused, vec4 vertex) {
    tint = 0.2 + 0.8 * fract(Center * 0.37);
    return projection * view * vec4(Center + Reach * vertex.xyz, 1.0);
  }
]], [[
  varying vec3 tint;
  vec4 effect(vec4 colour, Image image, vec2 uv, vec2 pixel) { return vec4(tint, 1.0); }
]])

-- Cubes that fill their boxes to the last bit, and do not overlap, so that their order is no matter.
local function cubes(centers_and_reaches)
  local instancer = cull_love.instancer {
    mesh = pictures.new_cube(), format = { { "Center", "float", 3 }, { "Reach", "float", 3 } },
    data = check.packed(centers_and_reaches),
  }
  return function(camera, buffer)
    graphics.setShader(shader)
    graphics.setDepthMode("less", true)
    cull_love.send_camera(shader, camera)
    return instancer:draw(buffer)
  end
end

return function(it)
  local random, records, boxes = scenes.random(1), {}, {}
  for i = 0, 7999 do
    for axis, cell in ipairs { i % 20, math.floor(i / 20) % 20, math.floor(i / 400) } do
      local center, reach = (cell - 10) * 10 + random:integer(-16, 16) / 8, random:integer(2, 20) / 8
      records[6 * i + axis], records[6 * i + axis + 3] = center, reach
      boxes[6 * i + axis], boxes[6 * i + axis + 3] = center - reach, center + reach
    end
  end
  local draw_cubes = cubes(records)

  for _, kind in ipairs(scenes.KINDS) do
    it("in 3D, a frame culled by a " .. kind .. " equals the whole frame", function()
      local index, drawn, spoiled = cull[kind](), 0, 0
      index:set_boxes(boxes)
      local all = index:items(cull.buffer())
      for _ = 1, 20 do
        local camera = scenes.camera_view(random, 50).volume
        local function frame(buffer)
          return picture(function() draw_cubes(camera, buffer) end)
        end
        local visible, whole = index:query(camera, cull.buffer()), frame(all)
        assert(frame(visible) == whole, "pixels differ for " .. tostring(camera))
        drawn = drawn + (whole ~= BLANK and #visible < #all and 1 or 0)
        -- The control: culling a little too hard must show.
        spoiled = spoiled + (frame(index:query(camera:region(0.1, 0.1, 0.9, 0.9), visible)) ~= whole and 1 or 0)
      end
      assert.is_true(drawn >= 10)
      assert.is_true(spoiled >= 8)
    end)
  end

  it("in 2D, a culled frame equals the whole frame, under zoom and rotation", function()
    local index, rects, spoiled = cull.quadtree(), {}, 0
    for item = 1, 4000 do
      rects[item] = { random:integer(0, 2000), random:integer(0, 2000), random:integer(2, 60), random:integer(2, 60) }
      index:add(item, cull.rect(unpack(rects[item])))
    end
    for _ = 1, 30 do
      local zoom = random:magnitude(0.3, 5)
      local transform = love.math.newTransform(WIDTH / 2, HEIGHT / 2, random:number(0, 7), zoom,
        zoom * random:pick { 1, -1.5 },
        random:number(300, 1700), random:number(300, 1700))
      local function frame(items)
        return picture(function()
          graphics.applyTransform(transform)
          for _, item in ipairs(check.sorted(items)) do
            graphics.setColor(item % 7 / 7, item % 11 / 11, 1)
            graphics.rectangle("fill", unpack(rects[item]))
          end
        end)
      end
      local visible, whole = index:query(cull.frustum { transform = transform, width = WIDTH, height = HEIGHT }),
        frame(index:items())
      assert(frame(visible) == whole and #visible < 2000)
      local too_narrow = cull.frustum { transform = transform, width = WIDTH * 0.8, height = HEIGHT }
      spoiled = spoiled + (frame(index:query(too_narrow)) ~= whole and 1 or 0)
    end
    assert.is_true(spoiled >= 20)
  end)

  it("in 3D, a frame of turning models equals the whole frame", function()
    local index, models, spoiled = cull.octree(), {}, 0
    for number = 1, 500 do
      models[number] = { number = number, at = random:vector(60), axis = M.unit(random:vector(1)) }
    end
    for frame = 1, 16 do
      for _, model in ipairs(models) do
        local long = M.unit(M.cross(model.axis, { math.cos(frame / 3), 0.3, math.sin(frame / 3) }))
        model.matrix = M.affine(M.scale(long, 12), model.axis, M.cross(long, model.axis), model.at)
        index:place(model, cull.box(-1, -1, -1, 1, 1, 1), model.matrix)
      end
      local camera = scenes.camera_view(random, 50).volume
      local function seen(items) return picture(function() pictures.models(camera, items) end) end
      local whole = seen(models)
      assert(seen(index:query(camera)) == whole, "pixels differ for " .. tostring(camera))
      spoiled = spoiled + (seen(index:query(camera:region(0.2, 0.2, 0.8, 0.8))) ~= whole and 1 or 0)
    end
    assert.is_true(spoiled >= 5)
  end)

  it("outlines look the same through a camera and through its matrices", function()
    local camera, box = scenes.camera_f():look_at(9, 8, 7, 0, 0, 0), cull.box(-3, -1, -2, 2, 3, 1)
    local from_g3d = cull.frustum { format = "g3d", projection = camera:projection("row"), view = camera:view("row") }
    local function outline(view, flip) return picture(function() cull_love.draw_shape(box, view, nil, flip) end) end
    assert(outline(camera) ~= BLANK and outline(from_g3d) == outline(camera))
    local needs_flip = love.getVersion() < 12
    assert(outline(camera, needs_flip) == outline(camera) and outline(camera, not needs_flip) ~= outline(camera))
    check.raises(function() outline(cull.frustum { planes = camera:planes() }) end, "made from matrices")
  end)

  it("up is up, for the screen and a canvas, in shaders and in outlines", function()
    local camera, index = scenes.camera_f():resize(WIDTH, HEIGHT), cull.list()
    index:add(1, cull.box(6, 3, -11, 10, 7, -9))
    local draw_cube, buffer = cubes { 8, 5, -10, 2, 2, 1 }, index:query(camera, cull.buffer())
    for _, on_screen in ipairs { false, true } do
      for _, draw in ipairs {
        function() draw_cube(camera, buffer) end, function() cull_love.draw_shape(index:shape(1), camera) end,
      } do
        local lit = {}
        pixels_of(draw, on_screen):mapPixel(function(x, y, ...)
          lit[#lit + 1] = (...) > 0.1 and { x, y, 0 } or nil
          return ...
        end)
        local bounds = cull.box_from_points(lit)
        check.near({ 160 + 600 / 11, 100 - 700 / 9, 0 }, { bounds:min() }, 2)
        check.near({ 160 + 1000 / 9, 100 - 300 / 11, 0 }, { bounds:max() }, 2)
      end
    end
  end)

  it("a depth-only canvas is the same way up as a colour one", function()
    local camera, sent = scenes.camera_f(), {}
    local depth = graphics.newCanvas(WIDTH, HEIGHT, { format = "depth24", readable = true })
    local index, draw_cube = cull.list(), cubes { 8, 5, -10, 2, 2, 1 }
    index:add(1, 8, 5, -10)
    for i, setup in ipairs { { canvas, depthstencil = depth }, { depthstencil = depth } } do
      graphics.push("all")
      graphics.setCanvas(setup)
      graphics.clear(0, 0, 0, 1, true, true)
      draw_cube(camera, index:query(camera, cull.buffer()))
      check.no_garbage(function() return i == 2 and cull_love.send_camera(shader, camera) end)
      graphics.pop()
      sent[i] = picture(function() graphics.draw(depth) end)
    end
    assert(sent[1] == sent[2], "the two depth buffers differ")
    assert(sent[1] ~= picture(function() graphics.draw(depth, 0, HEIGHT, 0, 1, -1) end))
    check.raises(function() cull_love.send_camera(shader, camera, nil, nil, 1) end, "flip must be")
  end)

  it("an empty result draws nothing, and a full one is one call without garbage", function()
    local index, camera, buffer = cull.octree(), scenes.camera_f():set { far = 30 }, cull.buffer()
    assert.equal(BLANK, picture(function() assert.equal(0, draw_cubes(camera, buffer)) end))
    index:set_boxes(boxes)
    index:query(camera, buffer)
    picture(function()
      local calls = graphics.getStats().drawcalls
      assert.equal(#buffer, draw_cubes(camera, buffer))
      assert.equal(calls + 1, graphics.getStats().drawcalls)
      check.no_garbage(function() draw_cubes(camera, buffer) end)
    end)
    check.raises(function() draw_cubes(camera, {}) end, "must be a cull.buffer")
    check.raises(function() cull_love.instancer { mesh = canvas, format = {}, data = "" } end, "Mesh")
  end)

  it("every shape and tree has an outline, in 3D and 2D", function()
    local eye, index = scenes.camera_f():look_at(60, 70, 120, 50, 50, 0):set { far = 500 },
      cull.quadtree { capacity = 4 }
    index:set_boxes(scenes.grid(10, 20))
    for _, camera in ipairs { eye, false } do
      for _, shape in ipairs {
        cull.rect(10, 10, 50, 50), cull.box(10, 10, 0, math.huge, 50, 9), cull.sphere(50, 50, 0, 20),
        cull.obb(cull.box(5, 5, 5, 9, 9, 9), M.scaling(5)), cull.cone(50, 50, 0, 1, 0, 0, 0.5), cull.plane(0, 0, 1, 0),
        scenes.camera_f():set { far = math.huge },
        cull.frustum { transform = love.math.newTransform(-20, -20, 0.2), width = 50, height = 50 },
      } do
        assert(picture(function() cull_love.draw_shape(shape, camera or nil, 100) end) ~= BLANK, tostring(shape))
      end
      local root = picture(function() cull_love.draw_cells(index, camera or nil, 0) end)
      assert(root ~= BLANK and root ~= picture(function() cull_love.draw_cells(index, camera or nil) end))
    end
  end)
end
