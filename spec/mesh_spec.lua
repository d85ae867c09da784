local check = require "spec.support.check"
local core = require "cull.core"
local cull = require "cull"
local fakes = require "fakes"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local scenes = require "spec.support.scenes"

local IDENTITY = M.scaling(1)
local SQUARE = { 0, 0, -5, 2, 0, -5, 2, 2, -5, 0, 2, -5 }

local function packed_indices(indices, size)
  local parts = {}
  for i, index in ipairs(indices) do
    parts[i] = string.char(index % 256, math.floor(index / 256)) .. ("\0"):rep(size - 2)
  end
  return table.concat(parts)
end

-- Which triangle a ray down -z meets in each half of the square, and whether one up +z meets any.
local function hits_of(mesh)
  local index, lower, upper = cull.list(), {}, {}
  index:place(1, mesh, IDENTITY)
  index:raycast(1.5, 0.5, 0, 0, 0, -1, nil, nil, lower)
  index:raycast(0.5, 1.5, 0, 0, 0, -1, nil, nil, upper)
  return { lower.triangle or false, upper.triangle or false, index:raycast(1.5, 0.5, -9, 0, 0, 1) ~= nil }
end

local function depths_of(occluder)
  local walls = cull.occlusion { width = 24, height = 16 }
  walls:place(1, occluder)
  return walls:depths(cull.camera { position = { 0.3, 0.2, 3 } })
end

describe("a mesh", function()
  local interleaved = {}
  for i = 0, 3 do
    interleaved[i + 1] = "uv" .. check.packed { check.unpack(SQUARE, 3 * i + 1, 3 * i + 3) } .. "rgb"
  end
  local FORMS = {
    ["flat lists"] = { vertices = SQUARE, indices = { 1, 2, 3, 1, 3, 4 } },
    triples = { vertices = SQUARE, indices = { { 1, 2, 3 }, { x = 1, y = 3, z = 4 } } },
    ["no indices"] = {
      vertices = { { 0, 0, -5, 9 }, { 2, 0, -5 }, { 2, 2, -5 }, { 0, 0, -5 }, { 2, 2, -5 }, { 0, 2, -5 } },
    },
    ["clockwise triangles"] = { vertices = SQUARE, indices = { 3, 2, 1, 1, 4, 3 }, winding = "cw" },
    ["interleaved vertices and uint16"] = {
      vertices = table.concat(interleaved), stride = 17, offset = 2,
      indices = packed_indices({ 0, 1, 2, 0, 2, 3 }, 2), index_type = "uint16",
    },
    ["Data and uint32"] = {
      vertices = fakes.byte_data(check.packed(SQUARE)),
      indices = fakes.byte_data(packed_indices({ 0, 1, 2, 0, 2, 3 }, 4)), index_type = "uint32",
    },
  }
  for name, source in pairs(FORMS) do
    it("and an occluder are made from " .. name, function()
      local mesh, expected = cull.mesh(source), depths_of(cull.occluder(FORMS["flat lists"]))
      assert.equal(2, #mesh)
      assert.equal("cull.mesh(2 triangles)", tostring(mesh))
      assert.equal(tostring(cull.box(0, 0, -5, 2, 2, -5)), tostring(mesh:bounding_box()))
      assert.same({ 1, 2, false }, hits_of(mesh))
      assert.is_true(math.min(check.unpack(expected)) < 9)
      check.near(expected, depths_of(mesh), 1e-4)
      check.near(expected, depths_of(cull.occluder(source)), 1e-4)
    end)
  end

  it("may be two-sided, for rays and for hiding", function()
    local backwards = { vertices = SQUARE, indices = { 3, 2, 1, 4, 3, 1 } }
    assert.same({ false, false, true }, hits_of(cull.mesh(backwards)))
    assert.equal(math.huge, math.min(check.unpack(depths_of(cull.mesh(backwards)))))
    backwards.two_sided = true
    assert.same({ 1, 2, true }, hits_of(cull.mesh(backwards)))
    assert.is_true(math.min(check.unpack(depths_of(cull.mesh(backwards)))) < 9)
  end)

  it("leaves unused vertices out of its box", function()
    local out = cull.box(0, 0, 0, 0, 0, 0)
    local mesh = cull.mesh { vertices = { 99, 9, 9, check.unpack(SQUARE) }, indices = { 2, 3, 4 } }
    assert.equal(out, mesh:bounding_box(out))
    assert.same({ 2, 2, -5 }, { out:max() })
  end)

  it("hides the same as an occluder, whether or not rays came first", function()
    local source = meshes.lump(scenes.random(1), 9)
    local mesh = cull.mesh(source)
    cull.list():place(1, mesh, IDENTITY)
    assert.same(depths_of(cull.occluder(source)), depths_of(mesh))
  end)

  for _, case in ipairs {
    { { vertices = SQUARE, indices = { 1, 2, 5 } }, "indices[3]", "from 1 to 4", "got 5" },
    { { vertices = SQUARE, indices = { 0, 1, 2 } }, "indices[1]", "got 0" },
    { { vertices = SQUARE, indices = { 1, 2, "3" } }, "indices[3]" },
    { { vertices = SQUARE, indices = { { 1, 2, 3 }, { 1, 2.5, 3 } } }, "indices[2][2]", "got 2.5" },
    { { vertices = SQUARE, indices = { { 1, 2, 3, 4 } } }, "indices[1]", "triple, got" },
    { { vertices = SQUARE, indices = { { 1, 2, 3 }, 1, 2 } }, "indices[2]", "triple" },
    { { vertices = SQUARE, indices = { 1, 2, 3, 4 } }, "three for each triangle" },
    { { vertices = SQUARE, indices = true }, "indices must be" },
    { { vertices = SQUARE }, "without indices" },
    { { vertices = SQUARE, indices = {} }, "indices give no triangle" },
    { { vertices = {} }, "vertices give no triangle" },
    { {}, "vertices must be" },
    { { vertices = SQUARE, indices = packed_indices({ 0, 1, 2 }, 2) }, "index_type", "uint16" },
    { { vertices = SQUARE, indices = { 1, 2, 3 }, index_type = "uint16" }, "index_type is for" },
    { { vertices = SQUARE, indices = packed_indices({ 0, 1, 2 }, 2), index_type = "uint32" }, "no whole number" },
    { { vertices = SQUARE, indices = packed_indices({ 1, 2, 4 }, 2), index_type = "uint16" }, "index 3", "from 0" },
    { { vertices = SQUARE, indices = packed_indices({ 1, 256, 2 }, 4), index_type = "uint32" }, "index 2", "256" },
    { { vertices = { 0, 0, 0, 1, 0 / 0, 0, 1, 1, 0 } }, "vertex 2", "NaN" },
    { { vertices = { { 0, 0, 0 }, { 1, 0, 0 }, { 1, 1 } } }, "vertex 3" },
    { { vertices = check.packed { 0, 0, 0, 1, 0, 0, 1, math.huge, 0 } }, "vertex 3", "out of range" },
    { { vertices = check.packed(SQUARE), stride = 20 }, "stride of 20" },
    { { vertices = check.packed(SQUARE), stride = 8 }, "stride must be" },
    { { vertices = SQUARE, stride = 12 }, "count bytes" },
    { { vertices = { 0, 0, 0, 1e40, 0, 0, 0, 1, 0 } }, "mesh is too large" },
    { { vertices = SQUARE, heights = {} }, "unknown option" },
    { cull.box(0, 0, 0, 1, 1, 1), "a table with vertices" },
  } do
    it("refuses bad geometry, naming " .. table.concat(case, ", ", 2), function()
      check.raises(function() cull.mesh(case[1]) end, check.unpack(case, 2))
    end)
  end

  it("says where it goes, when it is given as a shape", function()
    check.raises(function() cull.list():add(1, cull.mesh(FORMS.triples)) end, "goes to place")
    check.raises(function() cull.list():place(1, cull.occluder(FORMS.triples), IDENTITY) end, "only hides")
  end)

  it("takes at most 64 bytes a triangle with its rays, however its vertices were split", function()
    local source, loose = meshes.lump(scenes.random(2), 40), {}
    for i, index in ipairs(source.indices) do
      loose[i] = source.vertices[index]
    end
    for _, mesh in ipairs { cull.mesh(source), cull.mesh { vertices = loose } } do
      local before, index = mesh:memory(), cull.list()
      index:place(1, mesh, IDENTITY)
      local with_one = index:memory()
      index:place(2, mesh, IDENTITY)
      assert.is_true(before < mesh:memory() and mesh:memory() <= 64 * #mesh)
      assert.is_true(with_one > mesh:memory() and index:memory() < with_one + 1000)
    end
  end)
end)

describe("an index keeps a mesh", function()
  local CUBE, source = cull.box(-1, -1, -1, 1, 1, 1), meshes.lump(scenes.random(3), 30)
  local function held()
    collectgarbage()
    collectgarbage()
    return core.native_bytes()
  end
  local function holding(item)
    local index = cull.quadtree()
    index:add(9, 50, 50, 50)
    index:place(item, cull.mesh(source), IDENTITY)
    return index
  end

  for name, change in pairs {
    remove = function(index, item) index:remove(item) end,
    clear = function(index) index:clear() end,
    update = function(index, item) index:update(item, CUBE) end,
    ["placing a box"] = function(index, item) index:place(item, CUBE, IDENTITY) end,
    ["placing a sphere"] = function(index, item) index:place(item, cull.sphere(0, 0, 0, 1), IDENTITY) end,
    ["placing another"] = function(index, item) index:place(item, cull.mesh(meshes.cube()), IDENTITY) end,
    set_boxes = function(index, item) index:set_boxes({ 0, 0, 0, 1, 1, 1 }, item) end,
    place_all = function(index, item) index:place_all(CUBE, IDENTITY, item) end,
    ["its finaliser"] = function(index) getmetatable(index).__gc(index) end,
  } do
    it("through moves, and until " .. name, function()
      for _, item in ipairs { 1, 1e9 } do
        local index, hit = holding(item), {}
        index:set_layers(item, 2)
        index:move(item, 1e40, 0, 0)
        index:set_positions({ 5, 0, 0 }, item)
        local before = held()
        assert.equal(item, (index:raycast(5, 0, 9, 0, 0, -1, nil, 2, hit)))
        assert.is_number(hit.triangle)
        change(index, item)
        assert.is_true(held() < before - 100000)
      end
    end)
  end

  it("and so does an occlusion, and then every byte is given back", function()
    local before = held()
    coroutine.wrap(function()
      local mesh, walls = cull.mesh(source), cull.occlusion()
      walls:place(1, mesh, IDENTITY)
      holding(1):place(2, mesh, IDENTITY)
    end)()
    assert.is_true(held() <= before)
  end)

  it("when a call that would replace it fails", function()
    local index, hit = holding("a"), {}
    check.raises(function() index:place("a", cull.mesh(meshes.cube()), M.scaling(1e40)) end, "too large")
    check.raises(function() index:place("b", cull.mesh(meshes.cube()), M.scaling(1e40)) end, "too large")
    check.sound(index)
    assert.equal("a", (index:raycast(0, 0, 9, 0, 0, -1, nil, nil, hit)))
    assert.is_true(hit.triangle > 12 and not index:has("b"))
  end)
end)
