local check = require "spec.support.check"
local cull = require "cull"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local scenes = require "spec.support.scenes"

local IDENTITY, ZERO = M.scaling(1), { 0, 0, 0 }

local MATRICES = {
  turned = function(x, y) return x, y, M.cross(x, y) end,
  mirrored = function(x, y) return x, y, M.cross(y, x) end,
  sheared = function(x, y) return M.scale(x, 3), M.step(y, x, 2), M.step(M.scale(M.cross(x, y), 0.1), y, 1) end,
  ["nearly flat"] = function(x, y) return x, y, M.scale(M.cross(x, y), 1e-6) end,
  flat = function(x, y) return x, y, ZERO end,
  ["flat and sheared"] = function(x, y) return x, y, M.add(x, y) end,
}

local function matrix_of(random, name, at)
  local x = M.unit(random:vector(1))
  local a, b, c = MATRICES[name](x, M.unit(M.cross(x, random:vector(1))))
  return M.affine(a, b, c, at)
end

local function holding(mesh, matrix)
  local index = cull.octree()
  index:place("it", mesh, matrix or IDENTITY)
  return index
end

describe("rays at a mesh", function()
  for name in pairs(MATRICES) do
    it("agree with a loop over its triangles, under a matrix that is " .. name, function()
      local random, hits = scenes.random(#name), 0
      for round, away in ipairs { 0, 1e3, 1e7, 0 } do
        local source, at = meshes.lump(random, 11), random:vector(away)
        source.two_sided = round % 2 == 0
        -- As a modelling tool may leave it: far from its own zero.
        for i, vertex in ipairs(round == 4 and source.vertices or {}) do
          source.vertices[i] = M.add(vertex, { 3000, 0, 0 })
        end
        local matrix = matrix_of(random, name, at)
        local index, triangles = holding(cull.mesh(source), matrix), meshes.placed(source, matrix)
        local rounding = 1e-11 + 1e-13 * (away + (round == 4 and 1e4 or 0))
        for _ = 1, 25 do
          local target = M.add(random:pick(triangles)[1], random:vector(0.3))
          local origin = M.add(at, M.add(target, random:vector(random:pick { 0.5, 5, 500 })))
          local direction = M.unit(M.sub(target, M.sub(origin, at)))
          local latest, earliest = meshes.ray_entry(triangles, M.sub(origin, at), direction, rounding)
          local _, distance = index:raycast(origin, direction)
          assert(not latest or distance and distance <= latest, "a triangle was missed")
          assert(not distance or earliest and distance >= earliest, "a wrong hit")
          if distance and distance > 1e-3 then
            assert.equal("it", (index:raycast(origin, direction, distance)))
            assert.is_nil(index:raycast(origin, direction, distance - 1e-4))
            hits = hits + 1
          end
        end
      end
      assert.is_true(hits > 30)
    end)
  end

  for _, name in ipairs { "turned", "mirrored", "sheared" } do
    it("never slip through an edge or a corner, within a mesh or between two, when " .. name, function()
      local random = scenes.random(#name)
      for _, away in ipairs { 0, 1e4, 1e9 } do
        local source, at, index = meshes.lump(random, 7), random:vector(away), cull.quadtree()
        local matrix = matrix_of(random, name, at)
        for part = 0, 1 do
          local indices = {}
          for i = 3 * part + 1, #source.indices, 6 do
            indices[#indices + 1] = { check.unpack(source.indices, i, i + 2) }
          end
          index:place(part + 1, cull.mesh { vertices = source.vertices, indices = indices, two_sided = true }, matrix)
        end
        for _, triangle in ipairs(meshes.placed(source, matrix)) do
          for _, share in ipairs { 0, 0.5, random:number() } do
            assert(index:raycast(at, M.step(triangle[1], M.sub(triangle[2], triangle[1]), share)), "a ray slipped")
          end
        end
      end
    end)
  end

  it("hit a grid at each of its lines, and nothing just beyond it or along it", function()
    local vertices, indices, hit = {}, {}, {}
    for i = 0, 21 * 21 - 1 do
      vertices[i + 1] = { i % 21, 0, math.floor(i / 21) }
      if i % 21 < 20 and i < 20 * 21 then
        indices[#indices + 1], indices[#indices + 2] = { i + 1, i + 22, i + 2 }, { i + 2, i + 22, i + 23 }
      end
    end
    local index = holding(cull.mesh { vertices = vertices, indices = indices })
    for x = 0, 20, 0.5 do
      for z = 0, 20, 0.5 do
        assert.same({ "it", 3 }, { index:raycast(x, 3, z, 0, -1, 0, 3, 1, hit) })
        assert.same({ x, 0, z, 0, 1, 0 }, { hit.x, hit.y, hit.z, hit.nx, hit.ny, hit.nz })
      end
      assert.is_nil(index:raycast(x, 3, 20 + 1e-9, 0, -1, 0))
      assert.is_nil(index:raycast(x, 0, -1, 0.1, 0, 1))
      assert.is_nil(index:raycast(x, 0, 5, 0, 1, 0))
      assert.same({ "it", 0 }, { index:raycast(x, 0, 5, 0, -1, 0) })
    end
  end)

  it("that start on a slanted triangle hit it at 0 or just after, and never before", function()
    local random, corners = scenes.random(5), { { 0.1, 0.2, 0.3 }, { 7.3, 1.1, 2.9 }, { 1.7, 9.1, -3.3 } }
    local index = holding(cull.mesh { vertices = corners })
    for _ = 1, 50 do
      local start = M.step(corners[1], M.sub(corners[2], corners[1]), random:number(0, 0.5))
      start = M.step(start, M.sub(corners[3], corners[1]), random:number(0, 0.5))
      local _, distance = index:raycast(start, { 0, 0, -1 })
      assert.is_true(distance >= 0 and distance < 1e-12)
    end
  end)

  it("pass triangles that have no area, and the tips of slivers", function()
    local index = holding(cull.mesh { two_sided = true, vertices = {
      0, 0, 0, 0, 0, 0, 0, 0, 0,
      0, 0, 0, 1, 1, 0, 3, 3, 0,
      0, 5, 0, 1, 5, 0, 0, 5 + 1e-13, 0,
      9, 9, 1, 9, 9, 1, -9, -9, 1,
    } })
    for _, point in ipairs { { 0, 0 }, { 2, 2 }, { 1.01, 5 } } do
      assert.is_nil(index:raycast(point[1], point[2], 9, 0, 0, -1))
    end
    assert.is_nil(holding(cull.mesh { vertices = { 1, 1, 1, 1, 1, 1, 1, 1, 1 } }):raycast(0, 0, 0, 1, 1, 1))
    local needle = M.affine({ 1, 0, 0 }, ZERO, ZERO, ZERO)
    assert.is_nil(holding(cull.mesh(meshes.cube()), needle):raycast(0, 0, 9, 0, 0, -1))
  end)

  it("name the first of triangles that coincide, however many they are", function()
    local indices, hit = { { 1, 1, 1 } }, {}
    for i = 2, 3000 do
      indices[i] = { 1, 2, 3 }
    end
    local index = holding(cull.mesh { vertices = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }, indices = indices })
    assert.equal("it", (index:raycast(0.2, 0.2, 1, 0, 0, -1, nil, nil, hit)))
    assert.equal(2, hit.triangle)
  end)

  it("find each triangle, though their sizes span the whole range", function()
    local vertices, hit = {}, {}
    for i = 1, 900 do
      local size = 1.03 ^ i
      vertices[3 * i - 2], vertices[3 * i - 1], vertices[3 * i] =
        { size, 0, 0 }, { 1.02 * size, 0, 0 }, { size, size, 0 }
    end
    local index = holding(cull.mesh { vertices = vertices })
    for i = 1, 900, 7 do
      index:raycast(1.005 * 1.03 ^ i, 1.03 ^ i / 4, 1, 0, 0, -1, nil, nil, hit)
      assert.equal(i, hit.triangle)
    end
  end)

  it("keep a matrix's precision around any origin, placed alone or in bulk", function()
    local random, mesh = scenes.random(1), cull.mesh(meshes.lump(scenes.random(1), 5))
    for round = 1, 40 do
      local matrix = matrix_of(random, "turned", random:vector(1000))
      for i, number in ipairs(matrix) do
        matrix[i] = check.to_float(number)
      end
      local from, down = { matrix[13], matrix[14] + 9, matrix[15] }, { 0, -1, 0 }
      local _, expected = holding(mesh, matrix):raycast(from, down)
      local index = cull.octree { origin = round % 2 == 0 and random:vector(1000) or nil }
      index:place(1, mesh, matrix)
      assert.near(expected, select(2, index:raycast(from, down)), 1e-10)
      index:place_all(mesh, check.packed(matrix))
      assert.near(expected, select(2, index:raycast(from, down)), 1e-10)
    end
  end)

  it("hit a new mesh that takes an item's place", function()
    local index = holding(cull.mesh(meshes.cube()))
    index:place("it", cull.mesh { vertices = { 0, 0, 3, 1, 0, 3, 0, 1, 3 } }, IDENTITY)
    assert.same({ "it", 6 }, { index:raycast(0.2, 0.2, 9, 0, 0, -1) })
  end)

  it("follow a small move along one axis, far from zero along another", function()
    local index = holding(cull.mesh(meshes.cube()), M.scaling(1, { 1e6, 0, 0 }))
    index:move("it", 1e6, 0, 1 / 32)
    assert.same({ "it", 4 - 1 / 32 }, { index:raycast(1e6, 0, 5, 0, 0, -1) })
  end)

  it("pick what is drawn in a room, under a sky, between the near and far planes", function()
    local index, inside, hit = cull.quadtree(), meshes.cube(), {}
    inside.winding = "cw"
    index:place("sky", cull.mesh(inside), M.scaling(500))
    index:place_all(cull.mesh(meshes.cube()), M.scaling(1, { 0, 0, -10 }))
    local camera = cull.camera()
    assert.same({ 1, 9 }, { index:pick(camera, 0.5, 0.5, { hit = hit }) })
    assert.same({ -9, 1 }, { hit.z, hit.nz })
    assert.equal("sky", (index:pick(camera, 0.1, 0.5)))
    assert.same({ 1, "sky" }, (index:raycast_all(0, 0, 0, 0, 0, -1)))
    assert.same({ "sky", 500 }, { index:pick(camera:set { near = 10 }, 0.5, 0.5) })
    assert.is_nil(index:pick(camera:set { far = 499 }, 0.5, 0.5))
    assert.equal(tostring(cull.obb(cull.box(-1, -1, -1, 1, 1, 1), M.scaling(500))), tostring(index:shape("sky")))
  end)

  it("make no garbage, and neither do moving it, nearest and the screen's calls", function()
    local mesh, matrix, camera = cull.mesh(meshes.cube()), M.scaling(1, { 0, 0, -9 }), cull.camera()
    local index, box, options = holding(mesh, matrix), cull.box(0, 0, -9, 99, 1, 1), { hit = {} }
    check.no_garbage(function()
      index:place("it", mesh, matrix)
      assert(index:raycast(0, 0, 0, 0, 0, -1, nil, nil, options.hit) and index:pick(camera, 0.5, 0.5, options))
      assert(index:nearest(0, 0, 0) and camera:project(0, 0, -1) and camera:screen_rect(box))
    end)
  end)
end)

describe("a hit", function()
  local function surface(shape, matrix, ...)
    local index, hit, ray = cull.list(), { triangle = 7, mine = true }, { ... }
    index:place(1, shape, matrix)
    index:raycast(ray, { 0, 0, -1 }, nil, nil, hit)
    assert.is_true(hit.triangle == nil and hit.mine)
    return { hit.x, hit.y, hit.z, hit.nx, hit.ny, hit.nz }
  end

  it("has the normal of a box, an obb or a sphere, or points back from inside", function()
    local box, ball, half = cull.box(-1, -1, -1, 1, 1, 1), cull.sphere(0, 0, 0, 5), math.sqrt(0.5)
    local turned = M.affine({ half, 0, half }, { 0, 1, 0 }, { -half, 0, half }, ZERO)
    check.near({ 0.5, 0.9, 1, 0, 0, 1 }, surface(box, IDENTITY, 0.5, 0.9, 9))
    check.near({ half, 0, half, half, 0, half }, surface(box, turned, half, 0, 9), 1e-6)
    check.near({ 3, 0, 4, 0.6, 0, 0.8 }, surface(ball, IDENTITY, 3, 0, 9))
    check.near({ 3, 0, 1, 0, 0, 1 }, surface(ball, IDENTITY, 3, 0, 1))
    check.near({ 0.5, 0, 0, 0, 0, 1 }, surface(box, turned, 0.5, 0, 0))
    local index, hit = cull.list(), {}
    index:add(1, cull.box(1, -math.huge, 0, 2, math.huge, 9))
    index:raycast(0, 5, 1, 1, 1, 1, nil, nil, hit)
    check.near({ 1, 6, 2, -1, 0, 0 }, { hit.x, hit.y, hit.z, hit.nx, hit.ny, hit.nz })
  end)

  it("has the normal of a triangle as it was placed, and drops the triangle for the next shape", function()
    local index, hit = holding(cull.mesh(meshes.cube()), M.affine({ 4, 0, 3 }, { 0, 1, 0 }, { 0, 0, 2 }, ZERO)), {}
    index:add("ball", cull.sphere(50, 0, 0, 1))
    index:raycast(0, 0.5, 9, 0, 0, -1, nil, nil, hit)
    check.near({ 0, 0.5, 2, -0.6, 0, 0.8 }, { hit.x, hit.y, hit.z, hit.nx, hit.ny, hit.nz })
    assert.is_number(hit.triangle)
    index:raycast(50, 0, 9, 0, 0, -1, nil, nil, hit)
    assert.same({ x = 50, y = 0, z = 1, nx = 0, ny = 0, nz = 1 }, hit)
  end)

  it("must be a table", function()
    check.raises(function() cull.list():raycast(0, 0, 0, 1, 0, 0, nil, nil, { hit = {} }) end, "holds options")
    check.raises(function() cull.list():raycast(0, 0, 0, 1, 0, 0, nil, nil, true) end, "hit must be a table")
    check.raises(function() cull.list():pick(cull.camera(), 0, 0, { hit = 1 }) end, "hit must be a table")
  end)
end)

describe("nearest", function()
  it("goes by the stored shape, up to and at max_distance, and prefers the lower of two integers", function()
    local index = cull.quadtree()
    assert.is_nil(index:nearest(0, 0, 0))
    index:add(2, cull.sphere(10, 0, 0, 7))
    index:add(1, cull.box(-9, -9, -9, -3, 9, 9))
    index:add(3, cull.sphere(0, 0, 0, 1), 0)
    index:add("vast", cull.box(-math.huge, 20, -math.huge, math.huge, 21, math.huge), 2)
    assert.same({ 1, 3 }, { index:nearest(0, 0, 0, 3) })
    assert.is_nil(index:nearest(0, 0, 0, 2.999))
    assert.same({ 2, 0 }, { index:nearest { 9, 0, 0 } })
    assert.same({ "vast", 20 }, { index:nearest(0, 0, 0, nil, 2) })
    index:add(4, 0.1, 50, 0.1)
    assert.same({ 4, 0 }, { index:nearest(0.1, 50, 0.1, 0) })
  end)

  it("takes its point in the world, wherever the index's origin is", function()
    local index = cull.octree { origin = { 1e9, 0, 0 } }
    index:add("a", 1e9 + 1, 0, 0)
    index:add("b", 1e9 + 5, 0, 0)
    assert.same({ "a", 0.5 }, { index:nearest(1e9 + 1.5, 0, 0) })
  end)

  it("does not lend a large item's rounding to a small one that is out of reach", function()
    local index = cull.list()
    index:add("floor", cull.box(-1e4, -2, -1e4, 1e4, -1.002, 1e4))
    for item = 1, 15 do
      index:add(item, 0, 0, 0, 0)
    end
    index:add("coin", 1.001, 0, 0)
    index:add("beyond", -9, 0, 0)
    for item = 16, 600 do
      index:add(item, 9, 9, 9)
    end
    assert.not_equal("coin", (index:nearest(0, 0, 0, 1)))
  end)
end)
