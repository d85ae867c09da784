local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below
local ORIGIN = { 0, 0, 0 }

describe("every index", function()
  it("agrees with the reference, and with the others", function()
    local random, visible = scenes.random(1), 0
    for _ = 1, 12 do
      local scale, indexes, shapes, views = random:magnitude(0.01, 1e5), {}, {}, {}
      for i = 1, 5 do
        views[i] = scenes.view(random, scale)
      end
      for item = 1, 500 do
        shapes[item] = item % 2 == 0 and scenes.shape(random, scale)
          or scenes.shape_near_edge(random, random:pick(views), scale)
      end
      for i, kind in ipairs(scenes.KINDS) do
        indexes[i] = cull[kind](kind ~= "list" and { capacity = random:pick { 1, 8, 64 } } or nil)
        for item, shape in ipairs(shapes) do
          indexes[i]:add(item, scenes.to_cull(shape))
        end
      end
      for _, view in ipairs(views) do
        local expected = check.sorted(indexes[1]:query(view.volume))
        visible = visible + check.agrees(view, shapes, expected)
        assert.same(expected, check.sorted(indexes[2]:query(view.volume, cull.buffer())))
        assert.same(expected, check.sorted(indexes[3]:query(view.volume)))
      end
    end
    assert.is_true(visible > 2000)
  end)

  it("keeps boxes whose edges touch a view's edges, and drops them a hair away", function()
    local random, dropped = scenes.random(3), 0
    for round = 1, 30 do
      local scale = random:magnitude(1e-4, 1e8)
      local view = scenes.camera_view(random, scale, random:vector(scale * random:pick { 0, 30 }))
      local index, shapes = cull[scenes.KINDS[round % 3 + 1]](), {}
      for item = 1, 400, 2 do
        local touch = scenes.point_on_edge(random, view, 0.3)
        local half, away = {}, {}
        for axis = 1, 3 do
          half[axis] = scale * random:magnitude(0.05, 1)
          away[axis] = axis == item % 3 + 1 and 0 or half[axis] * random:pick { -1, 1 }
        end
        shapes[item] = { center = M.add(touch, away), half = half }
        shapes[item + 1] = { center = M.step(touch, away, 1.01), half = half }
        index:add(item, scenes.to_cull(shapes[item]))
        index:add(item + 1, scenes.to_cull(shapes[item + 1]))
      end
      local found, count = index:query(view.volume)
      check.agrees(view, shapes, found)
      found, dropped = check.set_of(found), dropped + #shapes - count
      for item = 1, 400, 2 do
        assert.is_true(found[item])
      end
    end
    assert.is_true(dropped > 1000)
  end)

  it("gives the same order for the same calls", function()
    local function run()
      local index, random = cull.octree { capacity = 4 }, scenes.random(2)
      for name = 1, 500 do
        index:add({ name }, scenes.to_cull(scenes.shape(random, 50)))
      end
      return (index:query(scenes.camera_f()))
    end
    assert.same(run(), run())
  end)
end)

for _, kind in ipairs(scenes.KINDS) do
  describe("a query of a " .. kind, function()
    local random = scenes.random(3)
    local index, shapes = scenes.filled(kind, random, 700, 50)
    local camera = scenes.camera_f()
    local in_view = check.sorted(index:query(camera))

    local function those(items, wanted)
      local kept = {}
      for _, item in ipairs(items) do
        kept[#kept + 1] = wanted(shapes[item], item) and item or nil
      end
      return kept
    end

    it("takes every kind of volume", function()
      for _ = 1, 8 do
        for _, volume in ipairs {
          cull.sphere(random:vector(50), 40), cull.box(random:vector(20), { 60, 70, math.huge }),
          scenes.to_cull(scenes.obb_at(random, random:vector(30), 60)), cull.plane(random:vector(30), random:vector(1)),
          cull.cone(random:vector(50), random:vector(1), random:number(0.1, 3), random:pick { 70, math.huge }),
        } do
          local expected = those(check.sorted(index:items()), function(shape)
            return volume:intersects(scenes.to_cull(shape))
          end)
          assert.same(expected, check.sorted(index:query(volume)))
        end
      end
      assert.truthy(check.set_of(index:query(shapes[5].center))[5])
    end)

    it("heeds each plane of a volume, however many it has", function()
      local specks, own = cull[kind](kind ~= "list" and { capacity = 8 } or nil), scenes.random(4)
      local points = {}
      for item = 1, 1000 do
        points[item] = M.scale(M.unit(own:vector(1)), own:number(45, 65))
        specks:add(item, points[item])
      end
      for _, count in ipairs { 1, 2, 3, 4, 5, 7, 8, 9, 12, 13, 31, 33, 64 } do
        local planes, expected = {}, {}
        for i = 1, count do
          planes[i] = M.unit(own:vector(1))
          planes[i][4] = 50
        end
        for item, point in ipairs(points) do
          local least = math.huge
          for _, plane in ipairs(planes) do
            least = math.min(least, M.dot(plane, point) + plane[4])
          end
          expected[#expected + 1] = least >= 0 and item or nil
        end
        local volume = cull.frustum { planes = planes }
        for _, options in ipairs { {}, { strategy = cull.strategy { "box_pn", "exact", plane_masks = true } } } do
          assert.same(expected, check.sorted(specks:query(volume, nil, options)), count .. " planes")
        end
      end
    end)

    it("reuses a table, clearing what is past the count", function()
      local out = index:items()
      out[#in_view + 5] = nil
      local same, count = index:query(camera, out)
      assert.equal(out, same)
      assert.equal(#in_view, count)
      assert.is_nil(out[700])
      assert.same(index:query(camera), out)
    end)

    it("returns an item seen by several volumes once", function()
      local light = cull.sphere(0, 0, -30, 60)
      local either = check.set_of(index:query(light))
      for _, item in ipairs(in_view) do
        either[item] = true
      end
      assert.same(either, check.set_of(index:query { camera, light, camera }))
      assert.same({}, (index:query {}))
    end)

    it("filters by layers", function()
      local layered = cull[kind]()
      for item, layers in ipairs { 1, 2, 3, 0x80000000, -1, 0 } do
        layered:add(item, { 0, 0, -5 }, layers)
      end
      assert.same({ 1, 2, 3, 4, 5 }, check.sorted(layered:query(camera)))
      assert.same({ 2, 3, 5 }, check.sorted(layered:query(camera, nil, { layers = 2 })))
      assert.same({ 4, 5 }, check.sorted(layered:query(camera, nil, { layers = -2 ^ 31 })))
      assert.same({}, (layered:query(camera, nil, { layers = 0 })))
    end)

    it("keeps each item's layers through moves and removals, in every leaf", function()
      local layered, masks = cull[kind](), {}
      for item = 1, 6000 do
        masks[item] = random:integer(0, 3)
        layered:add(item, random:vector(100), masks[item])
      end
      for item = 1, 6000, 3 do
        masks[item] = random:integer(0, 3)
        layered:update(item, random:vector(100), masks[item])
        layered:move(item + 1, random:vector(100))
        masks[item + 2] = item % 2 == 0 and layered:remove(item + 2) and 0 or masks[item + 2]
      end
      for _, volume in ipairs { camera, cull.box(-90, -90, -90, 200, 200, 200), cull.sphere(0, 0, 0, 150) } do
        local expected = {}
        for item, mask in ipairs(masks) do
          expected[#expected + 1] = mask >= 2 and volume:intersects(layered:shape(item)) and item or nil
        end
        assert.is_true(#expected > 200)
        for _, more in ipairs { {}, { sort = "near" }, { strategy = cull.strategy { "exact" } } } do
          more.layers = 2
          assert.same(expected, check.sorted(layered:query(volume, nil, more)))
        end
      end
    end)

    it("measures small items rightly, where whole leaves are near or far", function()
      local pebbles, distances = cull[kind](kind ~= "list" and { capacity = 8 } or nil), {}
      for item = 1, 3000 do
        local shape = scenes.shape_at(random, random:vector(100), 0.3)
        pebbles:add(item, scenes.to_cull(shape))
        distances[item] = reference.distance(shape, ORIGIN)
      end
      local all, bands = cull.sphere(0, 0, 0, math.huge), { {}, {}, {} }
      for item, distance in ipairs(distances) do
        table.insert(bands[distance <= 70 and 1 or distance <= 120 and 2 or 3], item)
      end
      local outs = pebbles:query_lods(all, { 70, 120 })
      assert.same({ bands[1], bands[2] }, { check.sorted(outs[1]), check.sorted(outs[2]) })
      assert.same(bands[1], check.sorted(pebbles:query(all, nil, { max_distance = 70 })))
    end)

    it("cuts off at max_distance, to the nearest point", function()
      local expected = those(in_view, function(shape) return reference.distance(shape, ORIGIN) <= 60 end)
      below(10, #expected, "items that pass")
      below(#expected, #in_view, "items that pass, and all in view")
      assert.same(expected, check.sorted(index:query(camera, nil, { max_distance = 60 })))
    end)

    it("drops what is smaller on screen than min_size", function()
      local expected = those(in_view, function(shape) return reference.reach(shape) >= 0.02 * -shape.center[3] end)
      below(10, #expected, "items that pass")
      below(#expected, #in_view, "items that pass, and all in view")
      for _, volume in ipairs { camera, cull.frustum { matrix = scenes.projection_f() } } do
        assert.same(expected, check.sorted(index:query(volume, nil, { min_size = 0.02 })))
      end
      local flat = cull.camera { height = 100, far = 100 }
      assert.same(those(check.sorted(index:query(flat)), function(shape) return reference.reach(shape) >= 1 end),
        check.sorted(index:query(flat, nil, { min_size = 0.02 })))
    end)

    it("sorts by the centre's distance", function()
      for order, sign in pairs { near = 1, far = -1 } do
        local expected = check.list_of(in_view)
        table.sort(expected, function(a, b)
          return sign * M.length(shapes[a].center) < sign * M.length(shapes[b].center)
        end)
        assert.same(expected, (index:query(camera, nil, { sort = order })))
      end
    end)

    it("fills one out for each distance band", function()
      local limits, outs = { -1, 30, 70, math.huge }, { {}, cull.buffer(), {} }
      assert.same({ outs, #in_view }, { index:query_lods(camera, { 30, 70 }, outs, { sort = "near" }) })
      for band, out in ipairs(outs) do
        assert.same(those(in_view, function(shape)
          local distance = reference.distance(shape, ORIGIN)
          return distance > limits[band] and distance <= limits[band + 1]
        end), check.sorted(out))
      end
      local two, total = index:query_lods(camera, { 30, 70 })
      assert.same({ 2, #outs[1] + #outs[2] }, { #two, total })
      check.raises(function() index:query_lods(camera, { 70, 30 }, outs) end, "must rise")
      check.raises(function() index:query_lods(camera, { 30 }, outs) end, "outs must hold")
      check.raises(function() index:query_lods(camera, { 30 }, { outs[1], outs[1] }) end, "its own")
    end)

    it("refuses bad arguments, leaving `out` alone", function()
      local out, eyeless = index:query(camera, cull.buffer()), cull.frustum { planes = camera:planes() }
      check.raises(function() index:query(nil, out) end, "volume must be")
      check.raises(function() index:query({ camera, 5 }, out) end, "volume 2 must be")
      check.raises(function() index:query(camera, 5) end, "out must be")
      check.raises(function() index:query(camera, out, { layer = 1 }) end, 'unknown option "layer"', '"layers"')
      check.raises(function() index:query(camera, out, { sort = "up" }) end, '"near" or "far"')
      check.raises(function() index:query(camera, out, { max_distance = -1 }) end, "max_distance")
      check.raises(function() index:query(eyeless, out, { sort = "near" }) end, "no eye")
      check.raises(function() index:query(cull.sphere(0, 0, 0, 1), out, { min_size = 1 }) end, "no screen")
      assert.equal(#in_view, #out)
    end)

    it("casts a ray to the nearest item", function()
      local small, hits = cull[kind](), 0
      local targets = those(index:items(), function(shape) return reference.reach(shape) < 20 end)
      for _, item in ipairs(targets) do
        small:add(item, scenes.to_cull(shapes[item]))
      end
      for _ = 1, 25 do
        local origin, nearest, least = random:vector(100), nil, 90
        local direction = M.unit(M.sub(M.add(shapes[random:pick(targets)].center, random:vector(0.2)), origin))
        for _, item in ipairs(targets) do
          local distance = reference.ray_distance(shapes[item], origin, direction)
          if distance and distance < least then
            nearest, least = item, distance
          end
        end
        local item, distance = small:raycast(origin, M.scale(direction, 7), 90)
        assert.equal(nearest, item)
        assert.near(least, distance or 90, 1e-3)
        hits = hits + (item and 1 or 0)
      end
      assert.is_true(hits > 3)
    end)

    it("casts rays from a camera, from inside, along a face and by layer", function()
      local room = cull[kind]()
      room:add("crate", cull.box(0, -1, -6, 2, 1, -4))
      room:add("wall", cull.box(-math.huge, -math.huge, -20, math.huge, math.huge, -19), 2)
      assert.same({ "crate", 4 }, { room:raycast(camera:ray(0.5, 0.5)) })
      assert.same({ "crate", 4 }, { room:raycast(ORIGIN, { 0, 0, -1 }, 4) })
      assert.same({ "crate", 0 }, { room:raycast(1, 0, -5, 0, 1, 0) })
      assert.same({ "wall", 19 }, { room:raycast(ORIGIN, { 0, 0, -1 }, nil, 2) })
      assert.is_nil(room:raycast(ORIGIN, { 0, 0, 1 }))
      check.raises(function() room:raycast(ORIGIN, ORIGIN) end, "direction is zero")
    end)
  end)
end

describe("bands by size, with hysteresis,", function()
  it("keep an item until it is that share past the limit, both ways", function()
    local index, camera = cull.octree(), cull.camera { fov = math.pi / 2 }
    local lods, bands = cull.lods { sizes = { 0.1 }, hysteresis = 0.2 }, {}
    index:add(1, cull.sphere(0, 0, 0, 1))
    for i, size in ipairs { 0.15, 0.09, 0.081, 0.079, 0.11, 0.119, 0.121 } do
      index:move(1, 0, 0, -1 / size)
      bands[i] = index:query_lods(camera, lods, { {}, {} })[1][1] and 1 or 2
    end
    assert.same({ 1, 1, 1, 2, 2, 2, 1 }, bands)
  end)
end)

describe("hysteresis", function()
  local camera, index, lods = cull.camera(), nil, nil
  before_each(function()
    index, lods = cull.list(), cull.lods { distances = { 10 }, hysteresis = 0.5 }
  end)

  it("forgets the extra band after a call without it", function()
    index:add("a", 0, 0, -20)
    index:query_lods(camera, lods, { {}, {} })
    index:query_lods(camera, lods, { {} })
    index:move("a", 0, 0, -8)
    assert.same({ { "a" }, {} }, (index:query_lods(camera, lods, { {}, {} })))
  end)

  it("remembers nothing of a call that was refused", function()
    index:add("a", 0, 0, -5)
    check.raises(function() index:query_lods(camera, lods, { cull.buffer() }) end, "only integer items")
    index:move("a", 0, 0, -12)
    assert.same({ {}, { "a" } }, (index:query_lods(camera, lods, { {}, {} })))
  end)
end)
