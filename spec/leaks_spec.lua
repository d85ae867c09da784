-- Occlusion where surfaces meet without sharing an edge, and on large terrains.

local check = require "spec.support.check"
local core = require "cull.core"
local cull = require "cull"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local scenes = require "spec.support.scenes"

local function camera_at(eye, target)
  return cull.camera { aspect = 16 / 9, position = eye, target = target or { 0, 0, 0 } }
end

-- Each quad is a corner and two sides, anticlockwise.
local function source_of(quads, with_backs)
  local vertices = {}
  for _, quad in ipairs(quads) do
    local a, b, d = quad[1], M.add(quad[1], quad[2]), M.add(quad[1], quad[3])
    local c = M.add(b, quad[3])
    for _, corner in ipairs(with_backs and { a, b, c, c, b, a, a, c, d, d, c, a } or { a, b, c, a, c, d }) do
      vertices[#vertices + 1] = corner
    end
  end
  return { vertices = vertices }
end

local function upright(x, y, w, h, z)
  return { { x, y, z or 0 }, { w, 0, 0 }, { 0, h, 0 } }
end

local function pieces(make)
  local list = {}
  for i = 0, 24 * 8 - 1 do
    list[i + 1] = make(i % 24 * 2 - 24, math.floor(i / 24) * 3 - 12)
  end
  return list
end

local function walls_of(sources, options)
  local walls = cull.occlusion(options)
  for key, source in ipairs(sources) do
    walls:place(key, cull.occluder(source))
  end
  return walls
end

local function open_pixels(walls, view)
  local count = 0
  for _, depth in ipairs(walls:depths(view)) do
    count = count + (depth == math.huge and 1 or 0)
  end
  return count
end

local function kept(walls, view, shape)
  local index = cull.list()
  index:add(1, shape)
  return #index:query(view, nil, { occlusion = walls }) == 1
end

-- A wall of unit squares that share all their corners, with one of them standing out as a block.
local function wall_with_block()
  local quads = {
    { { 0, 0, 0 }, { 0, 0, 1 }, { 0, 1, 0 } }, { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } },
    { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 0, 1 } }, { { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 0 } },
  }
  for i = 0, 40 * 40 - 1 do
    local x, y = i % 40 - 20, math.floor(i / 40) - 20
    quads[#quads + 1] = upright(x, y, 1, 1, x == 0 and y == 0 and 1 or 0)
  end
  return quads
end

describe("no pixel stays open", function()
  local function square(x, y) return upright(x, y, 2, 3) end
  for name, sources in pairs {
    ["at a T-junction"] = {
      source_of { upright(-30, -20, 30.3, 40), upright(0.3, -20, 30, 21), upright(0.3, 1, 30, 19) },
    },
    ["round a block on a welded wall"] = { source_of(wall_with_block()) },
    ["between placed quads"] = pieces(function(x, y) return source_of { square(x, y) } end),
    ["between placed boxes"] = pieces(function(x, y) return cull.box(x, y, -1, x + 2, y + 3, 0) end),
    ["between boxes that overlap"] = pieces(function(x, y) return cull.box(x, y, -1, x + 2.02, y + 3.03, 0) end),
    ["where each triangle has a reversed copy"] = { source_of(pieces(square), true) },
  } do
    it(name, function()
      local walls = walls_of(sources)
      for _, eye in ipairs { { 0, 0, 12 }, { 2.3, 1.7, 9 }, { -1, 1, 5 } } do
        assert.equal(0, open_pixels(walls, camera_at(eye)))
      end
      assert.equal(0, open_pixels(walls, cull.camera { height = 9, position = { 2, 1, 9 }, target = { 0, 0, 0 } }))
    end)
  end

  it("between solids that are only nearly convex, where their edges are seen end on", function()
    local random = scenes.random(5)
    for _, noise in ipairs { 1e-6, 1e-5, 1e-4, 3e-4, 1e-3 } do
      local places, sources = {}, {}
      for cell = 0, 3 do
        local cube = meshes.cube()
        for i, corner in ipairs(cube.vertices) do
          local place = M.add(corner, { cell % 2 * 2 - 1, cell < 2 and -1 or 1, -1 })
          local name = table.concat(place, " ")
          places[name] = places[name] or M.add(place, random:vector(noise))
          cube.vertices[i] = places[name]
        end
        sources[cell + 1] = cube
      end
      local walls = walls_of(sources, { width = 64, height = 36 })
      for _, eye in ipairs { { 0, 0, 1 }, { 0.01, 0, 1 }, { 0.1, 0.03, 1 } } do
        assert.equal(0, open_pixels(walls, camera_at(eye)))
        assert.equal(0, open_pixels(walls, camera_at(eye):set { height = 2 }))
      end
    end
  end)

  it("unless a piece is missing, however small it is on the screen", function()
    local quads = {
      upright(-30, -20, 30, 40), upright(0, -20, 30, 20), upright(0, 1e-4, 30, 20), upright(1e-4, 0, 30, 1),
    }
    local walls, view = walls_of { source_of(quads) }, camera_at({ 0.1, 0.2, 12 }, { 0.37, 0.11, 0 })
    assert.is_true(open_pixels(walls, view) > 0)
    assert.is_true(open_pixels(walls, view) <= 4)
  end)

  it("but all along a crack that opens between two pieces that touch or overlap", function()
    local random, view = scenes.random(6), cull.camera { height = 8 }
    for _ = 1, 800 do
      local turn, tip = random:number(0, 7), { random:number(-2, 2), random:number(-2, 2), -5 }
      local along, across = { math.cos(turn), math.sin(turn), 0 }, { math.sin(turn), -math.cos(turn), 0 }
      local opening, sources = random:magnitude(1e-3, 0.5), {}
      local overlap, slant = random:pick { 0, random:number(0, 0.5) }, random:pick { 0, random:number(0, 1) }
      local function at(x, y) return M.step(M.step(tip, across, x), along, y) end
      for key, side in ipairs { -1, 1 } do
        local bend = overlap / math.max(opening, 0.2) * random:pick { 0, 1 }
        local start, corner = at(20 * slant - side * opening * bend, -20), at(-side * opening * bend, -bend)
        sources[key] = {
          vertices = { start, corner, at(side * opening * 20, 20), at(side * 40, 0) },
          indices = { 1, 2, 4, 2, 3, 4 }, two_sided = true,
        }
      end
      local depths = walls_of(sources, { width = 8, height = 8 }):depths(view)
      for distance = 0.05, 1.9, 0.1 do
        local point = at(0, distance)
        assert(depths[math.floor(4 - point[2]) * 8 + math.floor(4 + point[1]) + 1] == math.huge, "a crack was closed")
      end
    end
  end)

  it("and a pixel of two pieces takes the depth of the farther", function()
    local walls = walls_of({ source_of { upright(-9, -9, 9.1, 18, -2) }, source_of { upright(0.1, -9, 9, 18, -7) } },
      { width = 1, height = 1 })
    assert.near(7, walls:depths(cull.camera { height = 4 })[1], 1e-2)
  end)
end)

describe("a query removes", function()
  it("a large item close behind a wall", function()
    local walls, view = walls_of { cull.box(-40, -40, -1, 40, 40, 0) }, camera_at { 8, 0, 20 }
    assert.is_false(kept(walls, view, cull.box(-12, -12, -26, 12, 12, -2)))
  end)

  it("a sphere behind a turned wall, until it pokes through", function()
    local half, walls = math.sqrt(0.5), cull.occlusion()
    walls:place(1, cull.occluder(cull.box(-80, -30, -0.3, 80, 30, 0)),
      M.affine({ half, 0, -half }, { 0, 1, 0 }, { half, 0, half }, { 0, 0, 0 }))
    for _, view in ipairs {
      camera_at { 10, 0, 10 }, camera_at { 14, 5, 1 }, camera_at({ 9, 2, 4 }):set { height = 30 },
    } do
      assert.is_false(kept(walls, view, cull.sphere(-3.6, 0, -3.6, 4)))
      assert.is_true(kept(walls, view, cull.sphere(-3.6, 0, -3.6, 5.1)))
    end
  end)

  it("no sphere that a margin, stretched along a diagonal, takes through a wall", function()
    local half, walls = math.sqrt(0.5), cull.occlusion()
    walls:place(1, cull.occluder(cull.box(-80, -30, -0.3, 80, 30, 0)),
      M.affine({ half, 0, -half }, { 0, 1, 0 }, { half, 0, half }, { 0, 0, 0 }))
    local view = camera_at { 10, 0, 10 }:set { height = 40, margin = 1 }
      :to_local(M.affine({ 0.55, 0, -0.45 }, { 0, 1, 0 }, { -0.45, 0, 0.55 }, { 0, 0, 0 }))
    assert.is_true(kept(walls, view, cull.sphere(-6.4, 0, -6.4, 0.1)))
    assert.is_false(kept(walls, view, cull.sphere(-9, 0, -9, 0.1)))
  end)

  it("a turned box whose margin is on the screen, though that of its bounds is not", function()
    local walls, index = walls_of { cull.box(-40, -40, -1, 40, 40, 0) }, cull.list()
    local view = camera_at { 0, 0, 9 }:set { aspect = 1, height = 10, up = { 1, 1, 0 }, margin = 0.1 }
    local rod = cull.obb(cull.box(-3, -0.1, -0.1, 3, 0.1, 0.1),
      M.affine({ 1, 1, 0 }, { -1, 1, 0 }, { 0, 0, 1 }, { -2, 2, -5 }))
    index:place(1, rod, M.scaling(1))
    assert.is_true(walls:hides(view, rod))
    assert.equal(0, #index:query(view, nil, { occlusion = walls }))
  end)

  it("whatever hides calls hidden, and the same whichever queries came before", function()
    local random, sources, index, shapes = scenes.random(1), {}, cull.octree(), {}
    for key = 1, 60 do
      local x, y, z = random:integer(-12, 9), random:integer(-7, 5), random:integer(-3, 0)
      sources[key] = cull.box(x, y, z - 1, x + random:integer(1, 5), y + random:integer(1, 4), z)
    end
    for item = 1, 400 do
      local center = M.add(random:vector(9), { 0, 0, -9 })
      shapes[item] =
        scenes.to_cull(item % 3 == 0 and scenes.obb_at(random, center, 2) or scenes.shape_at(random, center, 9))
      index:place(item, shapes[item], M.scaling(1))
    end
    local hidden = 0
    for _ = 1, 6 do
      local view, asked = camera_at(M.add(random:vector(5), { 0, 0, 14 })), walls_of(sources)
      local first = index:query(view, nil, { occlusion = walls_of(sources) })
      local is_kept = check.set_of(first)
      for item = #shapes, 1, -1 do
        local hides = asked:hides(view, shapes[item])
        assert(not (hides and is_kept[item]), "a hidden item was kept")
        hidden = hidden + (hides and 1 or 0)
      end
      assert.same(first, (index:query(view, nil, { occlusion = asked })))
      asked:depths(view)
      assert.same(first, (index:query(view, nil, { occlusion = asked })))
    end
    assert.is_true(hidden > 300)
  end)
end)

describe("an occlusion", function()
  it("keeps a buffer for each of two views that take turns", function()
    local walls, behind = walls_of { cull.box(-40, -40, -1, 40, 40, 0) }, cull.box(0, 0, -9, 1, 1, -8)
    local left, right, third = camera_at { 0, 0, 9 }, camera_at { 0.1, 0, 9 }, camera_at { 0.2, 0, 9 }
    for _, view in ipairs { left, right, left, right, left, third, left, third } do
      assert.is_true(walls:hides(view, behind))
    end
    assert.equal(4, core.buffers_drawn(walls))
  end)

  it("keeps no more than its limit beside a view's depths, and loses nothing past it", function()
    local random, quads, view = scenes.random(2), {}, camera_at { 0, 0, 12 }
    for i = 1, 12000 do
      quads[i] = { { random:number(0.1, 12), random:number(-7, 7), -i / 1e4 }, { 0.02, 0, 0 }, { 0, 0.9, 0 } }
    end
    local walls = walls_of({ source_of(quads), cull.box(-30, -30, -9, 0, 30, -8) }, { width = 96, height = 54 })
    local before = walls:memory()
    assert.is_true(walls:hides(view, cull.box(-3, 0, -20, -2, 1, -19)))
    assert.is_false(walls:hides(view, cull.box(2, 0, -20, 4, 1, -19)))
    assert.is_true(walls:memory() - before > 2 ^ 19 and walls:memory() - before < 2 ^ 20 + 400000)
  end)
end)

describe("a terrain", function()
  it("hides nothing in the cells around a NaN, whatever its step", function()
    local heights = {}
    for i = 1, 81 do
      heights[i] = i == 41 and 0 / 0 or 0
    end
    for step = 1, 3 do
      for _, data in ipairs { heights, check.packed(heights) } do
        local walls = walls_of { { heights = data, columns = 9, step = step } }
        local above = cull.camera { height = 8, position = { 4, 9, 4 }, target = { 4, 0, 4 } }
        assert.is_false(walls:hides(above, cull.box(3.1, -3, 3.1, 3.2, -2, 3.2)))
        assert.is_true(walls:hides(above, cull.box(1, -3, 1, 2.9, -2, 7)))
      end
    end
  end)

  local function look_through_hole(height_at)
    local random, hits = scenes.random(4), 0
    local heights, vertices, cuts = {}, {}, { {}, {} }
    for i = 0, 80 do
      heights[i + 1] = height_at(i % 9, math.floor(i / 9), random)
      vertices[i + 1] = { i % 9, heights[i + 1], math.floor(i / 9) }
    end
    heights[41] = 0 / 0
    for i = 0, 63 do
      local a = math.floor(i / 8) * 9 + i % 8 + 1
      local b, c, d = a + 9, a + 10, a + 1
      if a ~= 41 and b ~= 41 and c ~= 41 and d ~= 41 then
        cuts[1][#cuts[1] + 1], cuts[1][#cuts[1] + 2] = { a, b, c }, { a, c, d }
        cuts[2][#cuts[2] + 1], cuts[2][#cuts[2] + 2] = { b, c, d }, { b, d, a }
      end
    end
    local walls = walls_of({ { heights = heights, columns = 9 } }, { width = 64, height = 64 })
    for _, indices in ipairs(cuts) do
      local rays = cull.list()
      rays:place(1, cull.mesh { vertices = vertices, indices = indices }, M.scaling(1))
      for _ = 1, 12 do
        local view = cull.camera { position = M.add({ 4, 1.1, 4 }, M.scale(random:vector(1), 0.6)), near = 0.01,
          target = { random:number(0, 8), 0, random:number(0, 8) } }
        for at, depth in ipairs(walls:depths(view)) do
          if depth < math.huge then
            hits = hits + 1
            local x, y = (at - 1) % 64 + 0.5, math.floor((at - 1) / 64) + 0.5
            assert(rays:pick(view, x / 64, y / 64), "a gap was closed")
          end
        end
      end
    end
    assert.is_true(hits > 10000)
  end

  it("loses nothing that shows through a hole, however the cells beside it are cut", function()
    look_through_hole(function(x, z, random) return (x + z) % 2 * random:number(0.5, 1) end)
  end)

  it("loses nothing through a hole where flat slopes meet in a valley along the cells' diagonals", function()
    look_through_hole(function(x, z) return math.abs((x - z + 5) % 6 - 3) / 4 end)
  end)

  describe("that is large, with a plain and a slope", function()
    local heights = {}
    for i = 0, 190 * 190 - 1 do
      heights[i + 1] = math.max(-5, 5 - math.floor(i / 190) / 10)
    end
    local walls = walls_of { { heights = heights, columns = 190 } }

    it("hides what lies under it from above", function()
      for _, view in ipairs {
        camera_at({ 90, 30, 120.1 }, { 90, -5, 120 }), camera_at({ 70, 30, 140 }, { 90, -5, 120 }),
        camera_at({ 90, 30, 120.1 }, { 90, -5, 120 }):set { height = 40 },
      } do
        assert.is_false(kept(walls, view, cull.box(85, -8, 115, 95, -7, 125)))
        assert.is_true(kept(walls, view, cull.box(85, -7, 115, 95, -5, 125)))
      end
    end)

    it("hides nothing from where an oblique near plane runs into the ground", function()
      -- As for a reflection in water: only what is above y = 0 is drawn, and the horizon is in view.
      local camera = cull.camera { position = { 90, -1, 120 }, target = { 90, -1, 0 }, fov = 0.3 }
      local projection = camera:projection()
      projection[3], projection[7], projection[11], projection[15] = 0, 0.5, 1, -0.5
      local view = cull.frustum { projection = projection, view = camera:view() }
      for _, depth in ipairs { 100, 110, 130, 200 } do
        assert.is_true(kept(walls, view, cull.sphere(90, depth * 0.012 - 1, 120 - depth, 0.01)))
      end
      assert.is_false(kept(walls, view, cull.sphere(90, 3, 0, 0.01)))
    end)
  end)

  describe("that is large", function()
    local SIDE, SPACING, random = 203, 2, scenes.random(3)
    local heights, vertices, indices = {}, {}, {}
    for i = 0, SIDE * 170 - 1 do
      local x, z = i % SIDE, math.floor(i / SIDE)
      heights[i + 1] = 14 * math.sin(x / 13) * math.sin(z / 9) + 2 * math.sin(x / 2 + z / 3) + random:number(0, 0.5)
      vertices[i + 1] = { x * SPACING, heights[i + 1], z * SPACING }
      if x > 0 and z > 0 then
        local a, b, c, d = i - SIDE, i, i + 1, i - SIDE + 1
        local through_a = heights[a] + heights[c] <= heights[b] + heights[d]
        indices[#indices + 1], indices[#indices + 2] = { a, b, through_a and c or d }, { through_a and a or b, c, d }
      end
    end
    local ground, solid = cull.occluder { heights = heights, columns = SIDE, spacing = SPACING },
      cull.mesh { vertices = vertices, indices = indices }

    -- Returns the share of the rays that meet the ground whose pixels have a depth not far beyond, and the polygons.
    local function compare(view, matrix)
      local walls, rays, stats = cull.occlusion { width = 96, height = 54 }, cull.list(), {}
      walls:place(1, ground, matrix)
      rays:place(1, solid, matrix)
      local depths, hit, met, close = walls:depths(view), {}, 0, 0
      for pixel = 0, 96 * 54 - 1 do
        local x, y = (pixel % 96 + random:number()) / 96, (math.floor(pixel / 96) + random:number()) / 54
        local depth = rays:pick(view, x, y, { hit = hit }) and select(3, view:project(hit)) or math.huge
        assert(depths[pixel + 1] >= math.min(depth, 1000), "a pixel is nearer than the ground")
        met = met + (depth < math.huge and 1 or 0)
        close = close + (depths[pixel + 1] < 1.5 * depth + 30 and depth < math.huge and 1 or 0)
      end
      rays:query(view, nil, { occlusion = walls, stats = stats })
      return close / met, stats.polygons
    end

    it("is drawn with few polygons from above it, and is never nearer than the true ground", function()
      for round = 1, 12 do
        local matrix = round % 2 == 0 and M.scaling(1)
          or M.affine({ 0, 0.1, 1 }, { 0, 1.2, 0 }, { 1, 0, 0 }, { 500, 9, 0 })
        local spot = vertices[random:integer(30, 140) * SIDE + random:integer(30, 170)]
        local eye = M.apply(matrix, M.add(spot, { 0.3, random:pick { 5, 9, 60 }, 0.4 }))
        local ahead = { random:number(-1, 1), random:number(-0.6, 0), random:number(-1, 1) }
        local view = camera_at(eye, M.add(eye, ahead))
        local close, polygons = compare(round > 10 and view:set { height = 2 } or view, matrix)
        assert.is_true(close ~= close or close > 0.7)
        assert.is_true(polygons < 4000)
      end
    end)

    it("loses nothing from under it, beside it, or where the near plane cuts it", function()
      for _, view in ipairs {
        camera_at({ 200, -30, 150 }, { 0, -20, 0 }), camera_at({ -20, -5, 150 }, { 100, -5, 150 }),
        camera_at({ 200, 0, 360 }, { 200, -9, 0 }), camera_at({ 200, 25, 150 }, { 100, 0, 100 }):set { near = 60 },
        camera_at({ 200, -5, -20 }, { 200, -5, 150 }), camera_at({ 430, -5, 150 }, { 100, -5, 150 }),
        camera_at({ 200, 20, 150 }, { 0, 0, 100 }):set { height = 150 },
      } do
        compare(view, M.scaling(1))
      end
    end)
  end)
end)
