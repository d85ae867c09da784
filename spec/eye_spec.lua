local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local function holding(shapes, kind)
  local index = cull[kind or "list"]()
  for item, shape in ipairs(shapes) do
    index:add(item, shape)
  end
  return index
end

local function square(z) return { { -1, -1, z }, { 1, -1, z }, { 1, 1, z }, { -1, 1, z } } end
local function one_matrix(camera, eye)
  return cull.frustum { matrix = M.multiply(camera:projection(), camera:view()), eye = eye }
end

describe("a sorted query", function()
  for _, kind in ipairs(scenes.KINDS) do
    it("keeps ties in one order, in a " .. kind, function()
      for _, sort in ipairs { "near", "far" } do
        local index = holding({ cull.sphere(0, 0, 50, 1), cull.sphere(0, 0, -10, 1), cull.sphere(0, 0, -10, 2) }, kind)
        local before = index:query(cull.camera(), nil, { sort = sort })
        index:remove(1)
        assert.equal(2, #before)
        assert.same(before, (index:query(cull.camera(), nil, { sort = sort })))
      end
    end)

    it("goes by depth in an orthographic view, wherever it pans, in a " .. kind, function()
      local index = holding({ cull.box(7, -1, -10, 9, 1, -10), cull.box(-10, -10, -11, 10, 10, -11) }, kind)
      for x = -2, 12 do
        local camera = cull.camera { height = 20, position = { x, 0, 0 } }
        for _, view in ipairs { camera, one_matrix(camera), camera:slice(1, 20) } do
          assert.same({ 2, 1 }, (index:query(view, nil, { sort = "far" })))
        end
      end
    end)
  end

  it("goes by distance from the middle in a 2D view", function()
    local index = holding { cull.rect(0, 0, 2, 2), cull.rect(49, 49, 2, 2), cull.rect(30, 30, 2, 2) }
    local view = cull.frustum { transform = M.scaling(1), width = 100, height = 100 }
    assert.same({ 2, 3, 1 }, (index:query(view, nil, { sort = "near" })))
  end)
end)

describe("an orthographic view", function()
  local lens = { left = -5, right = 5, bottom = -5, top = 5, near = 1, far = 100, orthographic = true }
  local index = holding { { 0, 0, -2 }, { 0, 0, -90 } }

  it("from LÖVR faces forwards, reversed or not", function()
    for _, projection in ipairs { M.projection(lens, 1, 0), M.projection(lens, 0, 1) } do
      for _, source in ipairs { { matrix = projection }, { projection = projection, view = M.scaling(1) } } do
        source.format = "lovr"
        local view = cull.frustum(source)
        assert.same({ 1 }, (index:query(view, nil, { max_distance = 10 })))
        assert.same({ 2 }, (index:query(view:portal(square(-50)))))
        assert.equal(1, (index:pick(view, 0.5, 0.5)))
      end
    end
  end)

  it("from LÖVR asks for depth where one matrix cannot tell, and still culls", function()
    local turned = cull.camera { target = { 0.01, 0, -1 } }:view()
    local source = { matrix = M.multiply(M.projection(lens, 1, 0), turned), format = "lovr" }
    local view = cull.frustum(source)
    assert.equal(2, #index:query(view))
    check.raises(function() index:query(view, nil, { max_distance = 10 }) end, "depth")
    check.raises(function() index:query(view, nil, { sort = "near" }) end, "depth")
    check.raises(function() view:portal(square(-50)) end, "depth")
    check.raises(function() view:ray(0, 0) end, "depth")
    source.depth = "1..0"
    assert.same({ 1 }, (index:query(cull.frustum(source), nil, { max_distance = 10 })))
    source.matrix, source.depth = M.multiply(M.projection(lens, 0, 1), turned), nil
    assert.same({ 1 }, (index:query(cull.frustum(source), nil, { max_distance = 10 })))
  end)

  it("from one matrix measures from its near plane, or from the eye that it is given", function()
    local camera, options = cull.camera { height = 20, near = -500, far = 500 }, { max_distance = 100 }
    local spread = holding { { 0, 0, 450 }, { 0, 0, 50 }, { 0, 0, -50 }, { 0, 0, -450 } }
    assert.same({ 2, 3 }, (spread:query(camera, nil, options)))
    assert.same({ 1 }, (spread:query(one_matrix(camera), nil, options)))
    assert.same({ 2, 3 }, (spread:query(one_matrix(camera, { 0, 0, 0 }), nil, options)))
    check.near({ camera:ray(0.2, 0.9) }, { one_matrix(camera, { 3, 0, 0 }):ray(0.2, 0.9) }, 1e-5)
    check.raises(function() one_matrix(cull.camera(), { 0, 0, 0 }) end, "eye does not go with a perspective")
  end)

  it("sees through no door behind it, nor through that part of one", function()
    local camera = cull.camera { height = 10 }
    assert.is_nil(camera:portal(square(5)))
    assert.is_nil(one_matrix(camera):portal(square(5)))
    assert.is_nil(camera:portal(square(-5)):portal(square(5)))
    assert.is_true(camera:portal(square(-0.05)):contains(0, 0, -9))
    assert.is_true(camera:clone():set { near = -9 }:portal(square(5)):contains(0, 0, 2))
    local slanted = camera:portal { { -1, -1, 1 }, { 1, -1, -1 }, { 1, 1, -1 }, { -1, 1, 1 } }
    assert.same({ true, false }, { slanted:contains(0.1, 0, -9), slanted:contains(-0.1, 0, -9) })
  end)
end)

describe("a frustum's ray", function()
  it("is the camera's, for every form of the same view", function()
    local random = scenes.random(1)
    for _ = 1, 40 do
      local camera, x, y = scenes.camera_view(random, 10).volume, random:number(), random:number()
      local flipped = M.multiply(M.affine({ 1, 0, 0 }, { 0, -1, 0 }, { 0, 0, 1 }, { 0, 0, 0 }), camera:projection())
      for _, source in ipairs {
        { projection = camera:projection(), view = camera:view(), margin = 3 },
        { projection = flipped, view = camera:view(), format = "lovr", depth = "-1..1" },
        { projection = M.transpose(flipped), view = camera:view("row"), format = "3dream" },
        { projection = camera:projection("row"), view = camera:view("g3d"), format = "3dream" },
      } do
        check.near({ camera:ray(x, y) }, { cull.frustum(source):ray(x, y) }, 1e-5)
      end
    end
  end)

  it("goes down z from a point of a 2D viewport, and needs a screen", function()
    local view = cull.frustum { transform = M.scaling(2, { 10, 0, 0 }), x = 100, y = 20, width = 200, height = 100 }
    check.near({ 70, 47.5, 0, 0, 0, -1 }, { view:ray(0.25, 0.75) })
    check.raises(function() cull.frustum { planes = { { 0, 0, 1, 0 } } }:ray(0, 0) end, "has no screen")
  end)
end)

describe("pick", function()
  it("takes only what lies between the near and far planes, whatever the margin", function()
    local index = holding { cull.sphere(0, 0, -0.5, 0.1), cull.sphere(0, 0, -20, 1), cull.sphere(0, 0, -103, 1) }
    local camera = scenes.camera_f():set { margin = 5 }
    check.near({ 2, 19 }, { index:pick(camera, 0.5, 0.5) }, 1e-5)
    index:update(2, cull.sphere(0, 0, -20, 1), 2)
    assert.is_nil(index:pick(camera, 0.5, 0.5, { layers = 1 }))
    assert.is_nil(index:pick(camera:portal(square(-30)), 0.5, 0.5))
    check.raises(function() index:pick(camera, 400, 300) end, "divide pixels")
    check.raises(function() index:pick({}, 0, 0) end, "make a cull.frustum")
    check.raises(function() index:pick(camera, 0, 0, { sort = "near" }) end, "unknown option")
  end)

  it("takes the highest z in a 2D view, up to its very edge", function()
    local index = holding { cull.rect(0, 0, 9, 9), cull.box(5, 5, 3, 9, 9, 4), cull.box(0, 0, -7, 20, 20, -6) }
    local view = cull.frustum { transform = M.scaling(1), width = 100, height = 100 }
    assert.same({ 1, 2, 3 }, { index:pick(view, 0, 0), index:pick(view, 0.07, 0.07), (index:pick(view, 0.15, 0.1)) })
  end)
end)

describe("a frustum's outline", function()
  local function count(planes, model)
    local frustum = cull.frustum { planes = cull.frustum { planes = planes }:transformed(model):planes() }
    return { #frustum:corners(), #frustum:edges() }
  end

  it("has each corner and edge once, at any angle and place", function()
    local random = scenes.random(2)
    for round = 1, 60 do
      local slope, x = round == 1 and 20 or random:magnitude(0.02, 50), M.unit(random:vector(1))
      local y = M.unit(M.cross(x, random:vector(1)))
      local model = round < 9 and M.scaling(1) or M.affine(x, y, M.cross(x, y), random:vector(random:magnitude(1, 1e6)))
      local planes = {
        { 1, 0, slope, 0 }, { -1, 0, slope, 0 }, { 0, 1, slope, 0 }, { 0, -1, slope, 0 }, { 0, 0, -1, 24 },
      }
      assert.same({ 5, 8 }, count(planes, model))
      planes[6] = { 0, 0, 1, -16 }
      assert.same({ 8, 12 }, count(planes, model))
      planes[7] = planes[1]
      assert.same({ 8, 12 }, count(planes, model))
    end
  end)

  it("leaves nothing stale in a table that held edges", function()
    assert.same(scenes.camera_f():corners(), scenes.camera_f():corners(scenes.camera_f():edges()))
  end)
end)
