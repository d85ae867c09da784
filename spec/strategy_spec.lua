local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local STAGES = scenes.STAGES
local camera = scenes.camera_f()

local function says(stages, target, volume)
  return (volume or camera):classify(target, cull.strategy(type(stages) == "string" and { stages } or stages))
end

local function stats_of(index, volume, stages)
  local stats = {}
  stats.found = index:query(volume, nil, { strategy = cull.strategy(stages), stats = stats })
  return stats
end

describe("a strategy", function()
  it("prints itself, and refuses what it does not know", function()
    local strategy = cull.strategy { "radar", print, plane_masks = true }
    assert.same({ "strategy", "cull.strategy{radar, function, plane_masks = true}" },
      { strategy:type(), tostring(strategy) })
    check.raises(function() cull.strategy { "sphere", "boxpn" } end, "stage 2", '"box_pn"', '"boxpn"')
    check.raises(function() cull.strategy { "sphere", masks = true } end, 'unknown option "masks"')
    check.raises(function() cull.strategy { plane_masks = 1 } end, "true or false")
    check.raises(function() camera:classify({ 0, 0, 0 }, { "sphere" }) end, "made by cull.strategy")
  end)

  it("counts what each stage saw and decided", function()
    local index = cull.list()
    index:set_spheres { 0, 0, -50, 1, 0, 0, 500, 1, 0, 0, 5, 1, 50, 0, -50, 1 }
    local stats = stats_of(index, camera, { "bounding_sphere", "sphere", "box_pn" })
    assert.same({ 0, 4, { 1, 4 } }, { stats.nodes, stats.items, stats.found })
    assert.same({
      { name = "bounding_sphere", tested = 4, outside = 1, inside = 0 },
      { name = "sphere", tested = 3, outside = 1, inside = 1 },
      { name = "box_pn", tested = 1, outside = 0, inside = 0 },
    }, stats.stages)
    index:query(camera, nil, { stats = stats })
    assert.same({}, stats.stages)
  end)

  it("never loses a visible item, whatever its stages and switches", function()
    local random = scenes.random(1)
    for round = 1, 45 do
      local scale = random:magnitude(1e-4, 1e9)
      local index = scenes.filled(scenes.KINDS[round % 3 + 1], random, 200, scale)
      index:add("endless", cull.box(-math.huge, 0, 0, math.huge, scale, scale))
      local volume = random:pick {
        scenes.view(random, scale).volume, scenes.view(random, scale).volume,
        scenes.camera_view(random, scale).volume:set { far = math.huge },
        cull.sphere(0, 0, 0, scale), cull.cone(random:vector(scale), random:vector(1), 1),
        cull.box(0, 0, 0, scale, scale, scale),
      }
      local exact = index:query(volume)
      for _, first in ipairs(STAGES) do
        local stages = { first, random:pick(STAGES) }
        for _, switch in ipairs(scenes.SWITCHES) do
          stages[switch] = random:number() < 0.5
        end
        local found = check.set_of(stats_of(index, volume, stages).found)
        for _, item in ipairs(exact) do
          assert(found[item], first .. " lost an item")
        end
      end
      local staged = stats_of(index, volume, { "sphere", "exact", plane_masks = true })
      assert.same(check.set_of(exact), check.set_of(staged.found))
    end
  end)

  it("never contradicts the exact test in classify", function()
    local random = scenes.random(2)
    for _ = 1, 150 do
      local view = scenes.view(random, 10, random:vector(1e6))
      for _ = 1, 6 do
        local target = scenes.to_cull(scenes.shape_near_edge(random, view, 10,
          random:pick { scenes.shape_at, scenes.obb_at }))
        local exact = view.volume:classify(target)
        for _, stage in ipairs(STAGES) do
          local answer = says(stage, target, view.volume)
          assert(answer == exact or (answer == "intersect" and stage ~= "exact"), stage)
        end
      end
    end
  end)
end)

describe("the stage", function()
  it("eye_inside skips the later tests of what holds the eye", function()
    local around = cull.box(-0.5, -0.5, -0.5, 0.5, 0.5, 0.5)
    assert.same({ "outside", "intersect" }, { says("box_pn", around), says({ "eye_inside", "box_pn" }, around) })
    local index = cull.octree { capacity = 4 }
    index:set_boxes(scenes.grid(30, 3))
    local stages = stats_of(index, camera, { "eye_inside", "box_pn" }).stages
    assert.is_true(stages[2].tested < stages[1].tested)
  end)

  it("bounding_sphere, bounding_cone and bounding_box each miss what the others catch", function()
    for stage, points in pairs {
      bounding_sphere = { { 0, 0, 30 }, { 0, 0, 50 } }, bounding_cone = { { 13, 0, -10 }, { 15, 0, -10 } },
      bounding_box = { { 99, 99, -2 }, { 0, 0, -101 } },
    } do
      assert.same({ "intersect", "outside" }, { says(stage, points[1]), says(stage, points[2]) })
      assert.equal("intersect", says(stage, { 100, 100, -100 }))
    end
  end)

  it("sphere goes on past a straddled plane, and passes a long box that box_pn rejects", function()
    assert.equal("outside", says("sphere", cull.sphere(-200, 0, -200, 5)))
    assert.equal("inside", says("sphere", cull.sphere(0, 0, -50, 5)))
    local pole = cull.box(-20, 0, -103, 20, 1, -102)
    assert.same({ "intersect", "outside" }, { says("sphere", pole), says("box_pn", pole) })
  end)

  it("radar widens by radius / cos, in three tests, and needs a symmetric view", function()
    assert.same({ "intersect", "outside", "inside" }, {
      says("radar", cull.sphere(6.4, 0, -5, 1)), says("radar", cull.sphere(6.5, 0, -5, 1)),
      says("radar", { 4.9, 4.9, -5 }),
    })
    assert.equal("outside", says("radar", { 0, 9, -5 }, cull.frustum { matrix = scenes.projection_f() }))
    assert.equal("intersect", says("radar", { 0, 0, 500 }, camera:region(0, 0, 0.7, 1)))
  end)

  it("radar, sphere, box_pn and box_corners each have their own count of plane tests", function()
    local index = cull.list()
    index:add(1, cull.box(0, 0, -50, 1, 1, -49))
    for stage, count in pairs { radar = 3, sphere = 6, box_pn = 12, box_corners = 48 } do
      assert.equal(count, stats_of(index, camera, { stage }).plane_tests)
    end
  end)

  it("box_pn and box_corners use an obb's own axes", function()
    local beside = cull.obb(cull.box(-9, -1, -0.1, 9, 1, 0.1),
      M.affine({ 1, 0, -1 }, { 0, 1, 0 }, { 1, 0, 1 }, { 22, 0, -20 }))
    assert.equal("intersect", says("box_pn", beside:bounding_box()))
    assert.same({ "outside", "outside" }, { says("box_pn", beside), says("box_corners", beside) })
  end)

  it("frustum_corners rejects a box that box_pn accepts, and exact one that it accepts", function()
    local large = cull.box(101, -1, -200, 300, 1, -50)
    assert.same({ "intersect", "outside" }, { says("box_pn", large), says("frustum_corners", large) })
    local slice, beam = camera:clone():look_at(0, 0, 0, 1, 0.8, -1):slice(10, 10.1), nil
    local random = scenes.random(3)
    for _ = 1, 2000 do
      local box = scenes.to_cull { center = random:vector(16), half = { 30, 0.5, 0.5 } }
      beam = says("frustum_corners", box, slice) == "intersect" and not slice:intersects(box) and box or beam
    end
    assert.equal("outside", says("exact", beam, slice))
  end)
end)

describe("the switch", function()
  local function on_slow_path(switches)
    local index, eye, totals = cull.quadtree { capacity = 16 }, scenes.camera_f(),
      { plane_tests = 0, tested = 0, found = 0 }
    index:set_boxes(scenes.grid(70, 4))
    for frame = 1, 30 do
      eye:look_at(frame * 0.02, 2, 0, math.sin(frame * 0.002) + frame * 0.02, 2, -1)
      switches[1] = "box_pn"
      local stats = stats_of(index, eye, switches)
      totals.plane_tests, totals.found = totals.plane_tests + stats.plane_tests, totals.found + #stats.found
      totals.tested = totals.tested + stats.nodes + stats.items
    end
    return totals
  end

  for switch, count in pairs {
    inherit_inside = "tested", plane_masks = "plane_tests", plane_coherence = "plane_tests",
    motion_coherence = "tested",
  } do
    it(switch .. " saves work on a slow path", function()
      local on, off = on_slow_path { [switch] = true }, on_slow_path { [switch] = false }
      assert.equal(off.found, on.found)
      assert.is_true(on[count] < 0.95 * off[count])
    end)
  end

  for _, kind in ipairs(scenes.KINDS) do
    it("caches of a " .. kind .. " hold through drift, cuts, zooms, other cameras and changing items", function()
      local random = scenes.random(4)
      local index = scenes.filled(kind, random, 250, 50)
      local strategy = cull.strategy {
        "box_pn", "exact", plane_masks = true, plane_coherence = true, motion_coherence = true,
      }
      local eye, heading, cameras = { 0, 0, 0 }, { 0, 0, -1 },
        { scenes.camera_f(), scenes.camera_f():set { far = math.huge } }
      for frame = 1, 400 do
        local event, pace = random:integer(1, 40), frame % 100 < 50 and 0.002 or 0.05
        eye = event == 1 and random:vector(50) or M.add(eye, random:vector(20 * pace))
        heading = M.unit(M.add(heading, random:vector(event == 2 and 5 or pace)))
        local current = cameras[event == 3 and 2 or 1]:look_at(eye, M.add(eye, heading))
        current:set(event == 4 and { fov = random:number(0.3, 2.5) } or event == 5 and { margin = random:number(0, 9) }
          or {})
        local item = random:integer(1, 250)
        if event % 3 == 0 and index:has(item) then
          index:move(item, M.step(eye, heading, 20))
        elseif not index:remove(item) then
          index:add(item, cull.sphere(M.step(eye, heading, 30), 1))
        end
        assert.same(check.sorted(index:query(current)),
          check.sorted(index:query(current, nil, { strategy = strategy })))
      end
    end)
  end
end)

for _, kind in ipairs(scenes.KINDS) do
  describe("Lua callbacks on a " .. kind, function()
    local index = cull[kind](kind ~= "list" and { capacity = 8 } or nil)
    index:set_boxes(scenes.grid(20, 6))
    index:add("tower", cull.box(-40, 0, -40, 40, 90, 40))
    local function each_way(callback)
      return {
        function() return index:walk(callback) end,
        function() return index:query(camera, nil, { strategy = cull.strategy { callback } }) end,
        function() return camera:classify({ 0, 0, 0 }, cull.strategy { callback }) end,
      }
    end

    it("see boxes and items as stages", function()
      local nodes = 0
      local stats = stats_of(index, camera, { function(box, item)
        nodes = nodes + (item and 0 or 1)
        assert(not item or box:contains(index:shape(item)))
        return item == "tower" and "inside" or item and "outside" or nil
      end })
      assert.same({ { "tower" }, nodes, "function" }, { stats.found, stats.nodes, stats.stages[1].name })
    end)

    it("steer a walk", function()
      local function always(step)
        return select(2, index:walk(function() return step end))
      end
      assert.same({ 0, 401, 401 }, { always("skip"), always("accept"), always("descend") })
      local root_count
      local found = check.set_of(index:walk(function(box, depth, count)
        root_count = depth == 0 and count or root_count
        return ({ outside = "skip", inside = "accept", intersect = "descend" })[camera:classify(box)]
      end))
      assert.equal(401, root_count)
      for _, item in ipairs((index:query(camera))) do
        assert(found[item])
      end
    end)

    it("pass on errors, yields and wrong answers, and leave the index whole", function()
      local fault = {}
      for _, call in ipairs(each_way(function() error(fault) end)) do
        assert.equal(fault, select(2, pcall(call)))
      end
      for _, call in ipairs(each_way(function() coroutine.yield() end)) do
        check.raises(coroutine.wrap(call), "yield")
      end
      for _, call in ipairs(each_way(function() return "maybe" end)) do
        check.raises(call, "must return", '"maybe"')
      end
      index:move(1, index:shape(1):center())
      check.sound(index)
    end)

    it("may query, even into the same buffer", function()
      local grid, buffer, behind = cull[kind](), cull.buffer(), cull.sphere(0, 0, 30, 9)
      grid:set_boxes(scenes.grid(20, 6))
      local inner, expected = #grid:query(behind), grid:query(camera, nil, { sort = "near" })
      grid:query(camera, buffer, { sort = "near", strategy = cull.strategy { function(box)
        local before = tostring(box)
        assert(#grid:query(behind, buffer,
          { sort = "far", strategy = cull.strategy { function() end, "exact" } }) == inner)
        assert(tostring(box) == before)
      end, "exact" } })
      assert.same(check.sorted(expected), check.sorted(buffer))
    end)
  end)
end
