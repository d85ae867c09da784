-- That occlusion hides as much as its method should, and draws no more than it must.

local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"
local tracer = require "spec.support.tracer"

local below = reference.below
local camera, behind = scenes.camera_f(), cull.box(-1, -1, -91, 1, 1, -90)

local function walls_of(source, options, matrix)
  local walls = cull.occlusion(options)
  walls:place(1, cull.occluder(source), matrix)
  return walls
end

local function append(list, ...)
  for _, value in ipairs { ... } do
    list[#list + 1] = value
  end
end

-- A regular polygon in the plane z = 0, as a fan of triangles.
local function disc(sides)
  local mesh = { vertices = {}, indices = {} }
  for i = 1, sides do
    mesh.vertices[i] = { math.cos(2 * math.pi * i / sides), math.sin(2 * math.pi * i / sides), 0 }
  end
  for i = 2, sides - 1 do
    append(mesh.indices, 1, i, i + 1)
  end
  return mesh
end

-- A convex ball. Its triangles share places and not indices, and those at the poles have no area.
local function ball(rings, sides)
  local mesh = { vertices = {}, indices = {} }
  for cell = 0, rings * sides - 1 do
    for _, step in ipairs { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 0 }, { 1, 1 }, { 0, 1 } } do
      local ring, turn = math.floor(cell / sides) + step[1], (cell + step[2]) % sides * 2 * math.pi / sides
      local radius = ring % rings == 0 and 0 or math.sin(ring * math.pi / rings)
      append(mesh.vertices, { radius * math.cos(turn), radius * math.sin(turn), math.cos(ring * math.pi / rings) })
      append(mesh.indices, #mesh.vertices)
    end
  end
  return mesh
end

local function eye_depth(view) return view.from_one_matrix and view.lens.orthographic and view.lens.near or 0 end

-- A matrix that puts a mesh at this depth, tilted, and `size` screens across.
local function in_view(random, view, depth, size, thickness)
  local middle = tracer.point_at(view, random:number(0.2, 0.8), random:number(0.2, 0.8), depth)
  local axes = {
    M.sub(tracer.point_at(view, size, 0, depth), tracer.point_at(view, 0, random:number(-size, size) / 2, depth)),
    M.sub(tracer.point_at(view, 0, size, depth), tracer.point_at(view, random:number(-size, size) / 2, 0, depth)),
    M.scale(view.forward, thickness * random:pick { -1, 1 }),
  }
  for i = 1, 2 do
    axes[i] = M.step(axes[i], view.forward, random:number(-thickness, thickness))
  end
  return M.affine(axes[1], axes[2], axes[3], middle)
end

describe("the depth buffer", function()
  -- A convex surface that covers a pixel's corners covers the pixel, and is farthest at one of them.
  local function check_full(view, source, matrix, width, height, is_close)
    local triangles, covered = {}, 0
    tracer.add(triangles, source, matrix)
    local trace = tracer.through(view, triangles)
    local depths = walls_of(source, { width = width, height = height }, matrix):depths(view.volume)
    for pixel = 0, width * height - 1 do
      local x, y, farthest, nearest = pixel % width + 0.5, math.floor(pixel / width) + 0.5, 0, math.huge
      for corner = 0, 3 do
        local met = trace((x + corner % 2 * 1.1 - 0.55) / width, (y + (corner < 2 and -0.55 or 0.55)) / height)
        farthest, nearest = math.max(farthest, met), math.min(nearest, met)
      end
      local depth = depths[pixel + 1] + eye_depth(view)
      -- The hole that the near plane cuts in a solid can reach between a pixel's corners.
      if farthest < view.lens.far and not (is_close and nearest < 1.5 * view.lens.near) then
        below(depth, farthest + 2e-3 * view.lens.far, "a covered pixel's depth")
        covered = covered + 1
      end
      if depth < math.huge then
        below(trace(x / width, y / height), depth, "the depth at a pixel's centre")
      end
    end
    return covered
  end

  for name, source in pairs { ["a few faces"] = ball(3, 4), ["many faces"] = ball(5, 7) } do
    it("has every pixel that a solid of " .. name .. " covers, at its depth", function()
      local random, covered = scenes.random(1), 0
      for _ = 1, 8 do
        local view = scenes.view(random, 10, random:vector(1000))
        local room = view.lens.far - view.lens.near
        local matrix = in_view(random, view, view.lens.near + room / 2, random:number(0.2, 0.7), room / 8)
        covered = covered + check_full(view, source, matrix, random:integer(20, 40), random:integer(13, 20))
      end
      below(500, covered, "pixels covered")
    end)
  end

  it("has every pixel that a solid covers, where it passes beside the eye or the near plane cuts it", function()
    local random, covered = scenes.random(3), 0
    for round = 1, 40 do
      local view = scenes.view(random, 10, random:vector(round % 2 * 1000))
      local lens, turn = view.lens, random:number(0, 7)
      local outwards = M.step(M.scale(view.right, math.cos(turn)), view.up, math.sin(turn))
      local along = M.unit(M.step(view.forward, outwards, random:number(-0.8, 0.1)))
      local width = (lens.right - lens.left) * (lens.orthographic and 0.5 or lens.near * random:magnitude(0.2, 20))
      local matrix = M.affine(M.scale(outwards, width), M.scale(M.cross(view.forward, outwards), 2 * width),
        M.scale(along, lens.far / 2 * random:pick { -1, 1 }), M.step(view.eye, outwards, 1.3 * width))
      covered = covered + check_full(view, meshes.prism(random, random:pick { 3, 4, 6 }, 0), matrix, 24, 14, true)
    end
    below(1000, covered, "pixels covered")
  end)

  local ahead = {
    eye = { 0, 0, 0 }, right = { 1, 0, 0 }, up = { 0, 1, 0 }, forward = { 0, 0, -1 }, volume = camera,
    lens = { left = -1, right = 1, bottom = -1, top = 1, near = 1, far = 100 },
  }

  it("has just the pixels of a solid that shows too many edges or faces for one outline", function()
    check_full(ahead, meshes.prism(scenes.random(1), 14, 0), M.scaling(9, { 0, 0, -19 }), 64, 64)
    check_full(ahead, ball(4, 6), M.scaling(20, { 0, 0, -50 }), 32, 32)
  end)

  it("has just the pixels of a trapezium and the rectangle beside it", function()
    for _, indices in ipairs {
      { 1, 2, 3, 1, 3, 4 }, { 3, 4, 1, 3, 1, 2 }, { 2, 3, 4, 2, 4, 1 }, { 4, 1, 2, 4, 2, 3 },
    } do
      append(indices, 2, 5, 6, 2, 6, 3)
      check_full(ahead, {
        vertices = { { -1, -1, 0 }, { 0, -1, 0 }, { 0, 0, 0 }, { -1, 1, 0 }, { 1, -1, 0 }, { 1, 0, 0 } },
        indices = indices,
      }, M.scaling(9, { 0, 0, -10 }), 15, 15)
    end
  end)

  it("has a floor that passes under the eye, in front of a wall that was drawn first", function()
    local level = meshes.cube()
    for i, corner in ipairs(meshes.cube().vertices) do
      level.vertices[i] = { 50 * corner[1], 50 * corner[2], corner[3] - 21 }
      level.vertices[i + 8] = { 50 * corner[1], corner[2] - 3, 50 * corner[3] }
    end
    for i = 1, 36 do
      level.indices[i + 36] = level.indices[i] + 8
    end
    assert.near(2.2, walls_of(level, { width = 16, height = 16 }):depths(camera)[16 * 16], 0.2)
  end)

  it("lacks the part of a solid that an oblique near plane cuts off, with that plane's horizon in view", function()
    -- Only what is under y = -1 is drawn.
    local projection = scenes.projection_f()
    projection[3], projection[7], projection[11], projection[15] = 0, -0.05, 1, -0.05
    local view = cull.frustum { projection = projection, view = M.scaling(1) }
    local walls = walls_of(cull.box(-50, -50, -11, 50, 50, -10))
    assert.is_false(walls:hides(view, cull.sphere(0, -2, -40, 0.1)))
    assert.is_true(walls:hides(view, cull.sphere(0, -9, -40, 0.1)))
  end)

  it("is a little behind a solid's face, so that what lies on it shows", function()
    for _, view in ipairs { camera, cull.camera { height = 4 } } do
      below(10.0005, walls_of(cull.box(-50, -50, -11, 50, 50, -10), { width = 1, height = 1 }):depths(view)[1], "depth")
    end
  end)

  it("is open where the near plane cuts a solid, though only in the last pixel of a side", function()
    local view = cull.camera { fov = math.pi / 2, near = 1 }
    for pixel, wall in pairs {
      [8 * 4 + 8] = cull.box(0.95, -9, -9, 2, 9, 9), [8 * 4 + 1] = cull.box(-2, -9, -9, -0.95, 9, 9),
      [4] = cull.box(-9, 0.95, -9, 9, 2, 9), [8 * 7 + 4] = cull.box(-9, -2, -9, 9, -0.95, 9),
    } do
      assert.equal(math.huge, walls_of(wall, { width = 8, height = 8 }):depths(view)[pixel])
    end
  end)

  it("has every pixel that a sheet covers, where the near plane cuts it or it runs far off the screen", function()
    local random, covered = scenes.random(2), 0
    for round = 1, 24 do
      local view, source = scenes.view(random, 10), disc(random:pick { 3, 4, 7, 12 })
      local room = view.lens.far - view.lens.near
      source.two_sided = true
      covered = covered + check_full(view, source,
        in_view(random, view, view.lens.near + room / 8, round % 2 == 0 and 0.6 or 20, room), 67, 13)
    end
    below(8000, covered, "pixels covered")
  end)

  it("is filled to its last pixel when it is large", function()
    local depths = walls_of(cull.box(-50, -50, -11, 50, 50, -10), { width = 523, height = 131 }):depths(camera)
    local farthest = 0
    for _, depth in ipairs(depths) do
      farthest = math.max(farthest, depth)
    end
    assert.near(10, farthest, 0.01)
  end)
end)

describe("an item", function()
  local WIDTH, HEIGHT = 150, 47

  -- The pixels under the rectangle around some points, and the depth of the nearest.
  local function picture_of(view, points)
    local lens, low, high, nearest = view.lens, { math.huge, math.huge }, { -math.huge, -math.huge }, math.huge
    for _, point in ipairs(points) do
      local offset = M.sub(point, view.eye)
      local depth = M.dot(offset, view.forward)
      local spread = lens.orthographic and 1 or depth
      for axis, at in ipairs {
        (M.dot(offset, view.right) / spread - lens.left) / (lens.right - lens.left) * WIDTH,
        (lens.top - M.dot(offset, view.up) / spread) / (lens.top - lens.bottom) * HEIGHT,
      } do
        low[axis], high[axis] = math.min(low[axis], at), math.max(high[axis], at)
      end
      nearest = math.min(nearest, depth)
    end
    return low, high, nearest
  end

  local function farthest_under(depths, low, high, slack)
    local farthest = 0
    for y = math.max(0, math.floor(low[2] - slack)), math.min(HEIGHT - 1, math.floor(high[2] + slack)) do
      for x = math.max(0, math.floor(low[1] - slack)), math.min(WIDTH - 1, math.floor(high[1] + slack)) do
        farthest = math.max(farthest, depths[y * WIDTH + x + 1])
      end
    end
    return farthest
  end

  -- True if the buffer is nearer all over the shape's rectangle, and false if it is farther at a corner or centre.
  local function hidden_by(depths, view, shape)
    local corners = reference.corners(shape.axes and shape or { center = shape.center, half = shape.half
      or M.scale({ 1, 1, 1 }, shape.radius) })
    for _, point in ipairs(shape.radius and { shape.center } or corners) do
      local at, _, depth = picture_of(view, { point })
      if depth > view.lens.near and depth < view.lens.far
        and depth - eye_depth(view) < farthest_under(depths, at, at, 0)
        and math.min(at[1], at[2], WIDTH - at[1], HEIGHT - at[2]) > 0 then
        return false
      end
    end
    local low, high, nearest = picture_of(view, reference.corners { center = shape.center,
      half = M.scale({ scenes.to_cull(shape):bounding_box():size() }, 0.5) })
    return nearest > view.lens.near and farthest_under(depths, low, high, 0.1) < nearest * 0.999 - eye_depth(view)
      or nil
  end

  for _, kind in ipairs { "list", "octree" } do
    it("of a " .. kind .. " goes if the pixels over it are all nearer, and stays if it shows in one", function()
      local random, counts = scenes.random(#kind), { [true] = 0, [false] = 0 }
      for _ = 1, 12 do
        local view = scenes.view(random, 10, random:vector(100))
        local walls = cull.occlusion { width = WIDTH, height = HEIGHT }
        local lens, shapes = view.lens, {}
        local index = cull[kind] { origin = view.eye, capacity = kind ~= "list" and 8 or nil }
        local room = lens.far - lens.near
        for key = 1, 3 do
          walls:place(key, cull.occluder(ball(3, 4)), in_view(random, view, lens.near + room * 0.3, 0.45, room / 10))
        end
        for item = 1, 100 do
          local center = tracer.point_at(view, random:number(), random:number(), lens.near + room * random:number())
          local size = math.min(room, (lens.top - lens.bottom) * (lens.orthographic and 1 or lens.far))
          shapes[item] = item % 4 == 0 and scenes.obb_at(random, center, size / 10)
            or scenes.shape_at(random, center, size)
          if shapes[item].axes then
            index:place(item, scenes.to_cull(shapes[item]), M.scaling(1))
          else
            index:add(item, scenes.to_cull(shapes[item]))
          end
        end
        local depths = walls:depths(view.volume)
        local kept = check.set_of(index:query(view.volume, nil, { occlusion = walls }))
        for item, shape in ipairs(shapes) do
          local hidden = hidden_by(depths, view, shape)
          if hidden ~= nil then
            assert(hidden == not kept[item], hidden and "a hidden item was kept" or "an item that shows was lost")
            assert(hidden == walls:hides(view.volume, scenes.to_cull(shape)), "hides() differs from the pixels")
            counts[hidden] = counts[hidden] + 1
          end
        end
      end
      below(200, counts[true], "items hidden")
      below(200, counts[false], "items that show")
    end)
  end

  local function is_kept(walls, view, shape)
    local index = cull.list()
    index:place(1, shape, M.scaling(1))
    return #index:query(view, nil, { occlusion = walls }) == 1
  end

  -- Tilted, since a face that is seen edge on counts as the rectangle around it.
  local parallel = cull.camera { height = 40, position = { 0, -6, 0 }, target = { 0, 0, -20 } }
  for name, view in pairs { perspective = camera, orthographic = parallel } do
    it("that slants goes behind a slanting wall, though its rectangle shows, in " .. name, function()
      for _, slant in ipairs { { 1, 1, 0 }, { 1, -1, 0 }, { 1, 0.2, 0.8 }, { 1, 0.2, -0.8 } } do
        local along = M.unit(slant)
        local across = M.unit(M.cross({ 0, 0, 1 }, along))
        local model = M.affine(along, across, M.cross(along, across), { 0, 0, -20 })
        local walls = walls_of(cull.box(-20, -5, 0, 20, 5, 0.1), nil, model)
        local hidden = cull.obb(cull.box(-9, -2, -6, 9, 2, -5.5), model)
        local peeping = cull.obb(cull.box(-9, -2, -6, 9, 9, -5.5), model)
        assert.same({ true, false }, { walls:hides(view, hidden), walls:hides(view, peeping) })
        assert.is_true(is_kept(walls, view, peeping))
        assert.is_false(is_kept(walls, view, hidden))
      end
    end)
  end

  it("shows through a hole of one pixel, wherever in its rectangle that is", function()
    local flat, random = cull.camera { height = HEIGHT, aspect = WIDTH / HEIGHT }, scenes.random(3)
    local function box(x0, y0, x1, y1, z)
      return cull.box(x0 - WIDTH / 2, y0 - HEIGHT / 2, z - 1, x1 - WIDTH / 2, y1 - HEIGHT / 2, z)
    end
    for _ = 1, 30 do
      local x, y = random:integer(0, WIDTH - 1), random:integer(0, HEIGHT - 1)
      local walls, index, showing = cull.occlusion { width = WIDTH, height = HEIGHT }, cull.list(), {}
      for key, part in ipairs {
        box(-9, -9, x + 0.4, 99, -10), box(x + 0.6, -9, 199, 99, -10), box(-9, -9, 199, y + 0.4, -10),
        box(-9, y + 0.6, 199, 99, -10),
      } do
        walls:place(key, cull.occluder(part))
      end
      for item = 1, 40 do
        local ends = {}
        for i, limit in ipairs { x, y, WIDTH - 1 - x, HEIGHT - 1 - y } do
          ends[i] = math.min(limit, random:pick { -1, 0, 1, random:integer(0, limit), limit })
        end
        if ends[1] + ends[3] >= 0 and ends[2] + ends[4] >= 0 then
          index:add(item, box(x - ends[1] + 0.1, y - ends[2] + 0.1, x + ends[3] + 0.9, y + ends[4] + 0.9, -20))
          showing[#showing + 1] = math.min(check.unpack(ends)) >= 0 and item or nil
        end
      end
      assert.same(showing, check.sorted(index:query(flat, nil, { occlusion = walls })))
    end
  end)

  for name, make in pairs {
    box = function(center) return scenes.to_cull { center = center, half = { 1, 1, 1 } } end,
    obb = function(center) return cull.obb(cull.box(-1, -1, -1, 1, 1, 1), M.scaling(1, center)) end,
    sphere = function(center) return cull.sphere(center, 1) end,
  } do
    it("of the kind " .. name .. " counts as larger by just the margin, in depth and to each side", function()
      local view, walls = cull.camera { height = 40, margin = 2 }, walls_of(cull.box(-9, -9, -11, 9, 9, -10))
      for _, case in ipairs {
        { { 0, 0, -13 }, { 0, 0, 1 } }, { { 6, 0, -30 }, { 1, 0, 0 } }, { { -6, 0, -30 }, { -1, 0, 0 } },
        { { 0, 6, -30 }, { 0, 1, 0 } }, { { 0, -6, -30 }, { 0, -1, 0 } },
      } do
        local hidden, showing = make(M.step(case[1], case[2], -0.3)), make(M.step(case[1], case[2], 0.01))
        assert.same({ true, false }, { walls:hides(view, hidden), walls:hides(view, showing) })
        assert.same({ false, true }, { is_kept(walls, view, hidden), is_kept(walls, view, showing) })
      end
    end)
  end

  it("that reaches off any side of the screen goes, unless the view has a margin or reaches off it too", function()
    local walls = walls_of(cull.box(-50, -50, -11, 50, 50, -10))
    for _, side in ipairs { { 1, 0, 0 }, { -1, 0, 0 }, { 0, 1, 0 }, { 0, -1, 0 } } do
      local on, off = cull.sphere(M.step({ 0, 0, -30 }, side, 25), 1), cull.sphere(M.step({ 0, 0, -30 }, side, 30), 1)
      assert.is_false(is_kept(walls, camera, off))
      assert.is_true(walls:hides(camera, off))
      for _, view in ipairs { camera:clone():set { margin = 0.1 }, camera:slice(0.5, 50) } do
        assert.same({ false, true }, { is_kept(walls, view, on), is_kept(walls, view, off) })
        assert.same({ true, false }, { walls:hides(view, on), walls:hides(view, off) })
      end
    end
  end)
end)

describe("an item that reaches past the near plane", function()
  -- A corridor along the line of sight, open at the eye's end.
  local walls = walls_of {
    vertices = cull.box(-2, -2, -50, 2, 2, 9):corners(), two_sided = true,
    indices = { 1, 5, 7, 1, 7, 3, 2, 4, 8, 2, 8, 6, 1, 2, 6, 1, 6, 5, 3, 7, 8, 3, 8, 4, 1, 3, 4, 1, 4, 2 },
  }

  it("is hidden behind any side of a corridor", function()
    for _, side in ipairs { { 4, 0, 0 }, { -4, 0, 0 }, { 0, 4, 0 }, { 0, -4, 0 } } do
      local index = cull.list()
      index:add(1, scenes.to_cull { center = side, half = { 1, 1, 30 } })
      assert.same({ 1, 0 }, { #index:query(camera), #index:query(camera, nil, { occlusion = walls }) })
    end
  end)

  it("shows if it holds the near plane, though all its faces are hidden", function()
    for _, far_side in ipairs { -0.5, 9 } do
      assert.is_false(walls:hides(camera, cull.box(-5, -5, -60, 5, 5, far_side)))
    end
  end)
end)

describe("the count of polygons drawn", function()
  local function polygons(walls, view)
    local index, stats = cull.list(), {}
    index:add(1, behind)
    index:query(view or camera, nil, { occlusion = walls, stats = stats })
    return stats.polygons
  end

  it("is a box's faces that look at the eye", function()
    for count, corner in ipairs { { -1, -1, -9 }, { 1, -1, -9 }, { 1, 1, -9 } } do
      assert.equal(count, polygons(walls_of(cull.box(corner, M.add(corner, { 2, 2, 2 })))))
    end
  end)

  it("is all those faces if any of the box shows, since it is drawn whole", function()
    local screen = M.affine({ 0.4, 0, 0 }, { 0, 9, 0 }, { 0, 0, 1 }, { 0.3, 0, -3 })
    for _, box in ipairs { meshes.cube(), meshes.voxels(scenes.random(1), 1) } do
      local walls = walls_of(box, nil, M.scaling(1, { 2, 0, -8 }))
      walls:place(2, cull.occluder(disc(4)), screen)
      assert.equal(1 + 2, polygons(walls))
    end
  end)

  it("is one for flat triangles that make a convex polygon of up to eight corners", function()
    for sides = 3, 9 do
      assert.equal(sides <= 8 and 1 or 2, polygons(walls_of(disc(sides), nil, M.scaling(5, { 0, 0, -10 }))))
    end
  end)

  it("is two for a quad that is bent or has a dent", function()
    for _, corner in ipairs { { 0, -1, 0.01 }, { 0, -1, -0.01 }, { 2, 0.5, 0 }, { -2, -0.5, 0 }, { 2, -0.5, 0 } } do
      local quad = { vertices = { { -1, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 }, corner }, indices = { 1, 2, 3, 2, 1, 4 } }
      quad.two_sided = true
      assert.equal(2, polygons(walls_of(quad, nil, M.scaling(3, { 0, 0, -10 }))))
    end
  end)

  it("is a block of voxels' sides that look at the eye, and not its cells", function()
    local block = meshes.voxels(scenes.random(1), 1)
    for count, at in ipairs { { 0, 0, -9 }, { 3, 0, -9 }, { 3, -3, -9 } } do
      assert.equal(count, polygons(walls_of(block, nil, M.scaling(1, at))))
    end
  end)

  describe("of a flat grid", function()
    -- `corner` gives each corner's place. The cells come in no order, and have either diagonal.
    local function grid(corner, missing)
      local mesh = { vertices = {}, indices = {} }
      for i = 0, 8 * 6 - 1 do
        mesh.vertices[i + 1] = corner(i % 8 - 4, math.floor(i / 8) - 3)
      end
      for i = 1, 35 do
        local cell = i * 17 % 35
        local a = cell + math.floor(cell / 7) + 1
        append(mesh.indices, check.unpack(cell == missing and {}
          or i % 3 == 0 and { a, a + 1, a + 9, a, a + 9, a + 8 } or { a + 8, a, a + 1, a + 9, a + 8, a + 1 }))
      end
      return walls_of(mesh)
    end

    it("is one, if it is turned, sheared, or its cells differ in size", function()
      assert.equal(1, polygons(grid(function(x, y) return { x, y, -10 } end)))
      assert.equal(1, polygons(grid(function(x, y) return { x + y / 7, y - x / 9, x / 3 - 10 } end)))
      assert.equal(1, polygons(grid(function(x, y) return { x + x ^ 3 / 50, y + y ^ 3 / 40, -10 } end)))
    end)

    it("is two for two cells and a triangle that leans on one, and leaves no more covered than they do", function()
      local walls = walls_of({
        vertices = { { -1, -1, 0 }, { 0, -1, 0 }, { 1, -1, 0 }, { -1, 0, 0 }, { 0, 0, 0 }, { 1, 0, 0 }, { 1, 1, 0.1 } },
        indices = { 1, 2, 5, 1, 5, 4, 2, 3, 6, 2, 6, 5, 5, 6, 7 },
      }, nil, M.scaling(5, { 0, -0.01, -10 }))
      assert.equal(2, polygons(walls))
      assert.is_false(walls:hides(camera, cull.sphere(-5, -0.01, -20, 0.001)))
      assert.is_true(walls:hides(camera, cull.sphere(8, 0, -20, 0.5)))
    end)

    it("is four round a missing cell, which stays open", function()
      local walls = grid(function(x, y) return { x, y, -10 } end, 17)
      assert.equal(4, polygons(walls))
      assert.is_false(walls:hides(camera, cull.sphere(-1, -1, -20, 0.01)))
      assert.is_true(walls:hides(camera, cull.sphere(1, 1, -20, 0.5)))
    end)

    it("is more if one corner is out of line or out of the plane, by as little as a float's rounding", function()
      for _, nudge in ipairs { { 1e-7, 0, 0 }, { 0, 0, 1e-7 } } do
        below(4, polygons(grid(function(x, y)
          return M.step({ x, y, -10 }, nudge, x == 0 and y == 0 and 1 or 0)
        end)), "polygons")
      end
    end)
  end)

  it("leaves out what is off the screen, behind the eye or beyond the far plane", function()
    for _, view in ipairs {
      camera, cull.frustum { matrix = scenes.projection_f() }, cull.camera { height = 40, far = 100 },
      cull.frustum { projection = cull.camera { height = 40, near = 50, far = 100 }:projection(), view = M.scaling(1) },
    } do
      for _, at in ipairs {
        { 90, 0, -60 }, { -90, 0, -60 }, { 0, 90, -60 }, { 0, -90, -60 }, { 0, 0, 9 }, { 0, 0, -105 },
      } do
        assert.equal(0, polygons(walls_of(disc(4), nil, M.scaling(9, at)), view))
      end
      assert.equal(1, polygons(walls_of(disc(4), nil, M.scaling(9, { 0, 0, -95 })), view))
    end
  end)

  -- In no order. The two outer layers are the largest.
  local function each_layer(place)
    for i = 1, 300 do
      local layer = (i * 113 + 77) % 300
      place(i, M.scaling(layer % 299 == 0 and 9 or 4, { 0, 0, -10 - layer / 4 }))
    end
  end

  it("is one for placements that stand behind the nearest", function()
    local walls, sheet = cull.occlusion(), cull.occluder(disc(4))
    each_layer(function(key, matrix) walls:place(key, sheet, matrix) end)
    assert.equal(1, polygons(walls))
  end)

  it("is one for parts of a mesh that stand behind the nearest, from either side", function()
    local soup = {}
    each_layer(function(_, matrix)
      for _, corner in ipairs(disc(3).vertices) do
        append(soup, (M.apply(matrix, corner)))
      end
    end)
    local walls = walls_of { vertices = soup, two_sided = true }
    assert.equal(1, polygons(walls))
    assert.equal(1, polygons(walls, camera:clone():look_at(0, 0, -95, 0, 0, 0)))
  end)
end)

describe("a terrain seen from above", function()
  local COLUMNS, ROWS = 10, 8
  -- Calls `use` with x, z and the height that hides, for a pixel of every fifth of a cell.
  local function each_height(height_at, step, use)
    local heights, middle = {}, { (COLUMNS - 1) * 1.5, 0, (ROWS - 1) * 1.5 }
    for i = 0, COLUMNS * ROWS - 1 do
      heights[i + 1] = height_at(i % COLUMNS, math.floor(i / COLUMNS))
    end
    local width, height = 5 * (COLUMNS - 1), 5 * (ROWS - 1)
    local above = cull.camera {
      height = 2 * middle[3], aspect = width / height, position = M.add(middle, { 0, 20, 0 }), target = middle,
    }
    local depths = walls_of({ heights = heights, columns = COLUMNS, spacing = 3, step = step },
      { width = width, height = height }):depths(above)
    for row = 1, height - 2 do
      for column = 1, width - 2 do
        use((column + 0.5) / 5, (row + 0.5) / 5, 20 - depths[row * width + column + 1])
      end
    end
  end

  it("is the true ground where that is a slope, at any step", function()
    local function slope(x, z) return 3 + 0.5 * x - 0.25 * z end
    for step = 1, 5 do
      -- A pixel holds the height of its lowest corner.
      each_height(slope, step, function(x, z, height)
        below(math.abs(slope(x - 0.1, z + 0.1) - height), 0.01, "the error in height")
      end)
    end
  end)

  it("sinks by a pit's depth in the coarse cell that has it, and not beyond the cells next to that", function()
    each_height(function(x, z) return x == 1 and z == 2 and 4 or 5 end, 3, function(x, z, height)
      if x < 2.8 and z < 2.8 or x > 6.2 or z > 6.2 then
        below(math.abs((x < 3 and z < 3 and 4 or 5) - height), 0.01, "the error in height")
      end
    end)
  end)

  it("takes less memory with a larger step", function()
    local random, heights = scenes.random(4), {}
    for i = 1, 41 * 41 do
      heights[i] = random:number()
    end
    below(cull.occluder { heights = heights, columns = 41, step = 4 }:memory(),
      cull.occluder { heights = heights, columns = 41 }:memory() / 8, "bytes for a sixteenth of the cells")
  end)
end)

describe("the memory of", function()
  it("an occlusion counts each placed occluder once, however often it is asked", function()
    local small, large = cull.occluder(behind), cull.occluder(ball(10, 10))
    local function memory_with(...)
      local walls = cull.occlusion()
      for key, occluder in ipairs { ... } do
        walls:place(key, occluder)
      end
      assert.equal(walls:memory(), walls:memory())
      return walls:memory()
    end
    assert.equal(large:memory(), memory_with(small, large, large) - memory_with(small, small, small))
  end)

  it("an occluder is within the figure in the guide, whether its triangles share indices or not", function()
    local mesh = ball(20, 30)
    below(cull.occluder(mesh):memory(), 127 * #mesh.indices / 3, "bytes")
  end)

  it("a depth buffer is about 17 bytes a pixel, and serves one view after another", function()
    local walls = walls_of(behind)
    local before = walls:memory()
    for x = 1, 5 do
      walls:hides(cull.camera { position = { x, 0, 0 } }, behind)
    end
    -- Four floats: the depth, and the three of a seam's tally.
    assert.near(17, (walls:memory() - before) / (320 * 180), 1)
  end)

  it("occluders and depth buffers is all given back", function()
    local function native_bytes()
      collectgarbage()
      collectgarbage()
      return (require("cull.core").native_bytes())
    end
    local before = native_bytes()
    coroutine.wrap(function()
      local walls = walls_of(ball(6, 6), nil, M.scaling(5, { 0, 0, -10 }))
      for key = 2, 4 do
        walls:place(math.min(key, 3), cull.occluder(ball(6, 6)), M.scaling(5, { key, 0, -10 }))
      end
      walls:remove(2)
      assert.is_true(walls:hides(camera, behind))
    end)()
    below(native_bytes(), before + 1, "bytes held in C")
  end)
end)
