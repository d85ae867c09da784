-- Each stage against the method as it is published, in its answers and in the tests that it counts.

local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below

local function height(plane, point) return M.dot(plane, point) + plane[4] end

-- The box stages take a sphere as the cube around it.
local function corners_of(shape)
  local radius = shape.radius
  return reference.corners(radius and { center = shape.center, half = { radius, radius, radius } } or shape)
end

local function span(plane, points)
  local low, high = math.huge, -math.huge
  for _, point in ipairs(points) do
    low, high = math.min(low, height(plane, point)), math.max(high, height(plane, point))
  end
  return low, high
end

-- `test` gives the span of the shape's heights above a plane, and what it cost.
local function each_plane(planes, test)
  local verdict, count = "inside", 0
  for _, plane in ipairs(planes) do
    local low, high, cost = test(plane)
    count = count + cost
    if high < 0 then
      return "outside", count
    end
    verdict = low < 0 and "intersect" or verdict
  end
  return verdict, count
end

-- Each gives a verdict, and a count of plane tests where the method fixes it.
local methods = {}

function methods.sphere(view, shape)
  local radius = reference.radius(shape)
  return each_plane(view.planes, function(plane)
    return height(plane, shape.center) - radius, height(plane, shape.center) + radius, 1
  end)
end

function methods.radar(view, shape)
  for step = 1, 2 do
    if methods.sphere({ planes = { view.planes[7 - 2 * step], view.planes[8 - 2 * step] } }, shape) == "outside" then
      return "outside", step
    end
  end
  return methods.sphere(view, shape), 3
end

function methods.box_pn(view, shape)
  local corners = corners_of(shape)
  return each_plane(view.planes, function(plane)
    local low, high = span(plane, corners)
    return low, high, high < 0 and 1 or 2
  end)
end

function methods.box_corners(view, shape)
  local corners = corners_of(shape)
  return each_plane(view.planes, function(plane)
    local low, high, count = math.huge, -math.huge, 0
    repeat
      count = count + 1
      low, high = math.min(low, height(plane, corners[count])), math.max(high, height(plane, corners[count]))
    until count == 8 or low < 0 and high >= 0
    return low, high, count
  end)
end

function methods.frustum_corners(view, shape)
  local verdict = methods.box_pn(view, shape)
  for _, face in ipairs(verdict == "intersect" and reference.solid(corners_of(shape)).planes or {}) do
    local normal = face.normal
    if select(2, span({ normal[1], normal[2], normal[3], -M.dot(normal, face.point) }, view.solid.corners)) < 0 then
      return "outside"
    end
  end
  return verdict
end

function methods.bounding_sphere(view, shape)
  local meets = view.volume:bounding_sphere():intersects(cull.sphere(shape.center, reference.radius(shape)))
  return meets and "intersect" or "outside", 0
end

function methods.bounding_box(view, shape)
  return view.volume:bounding_box():intersects(scenes.to_cull(shape):bounding_box()) and "intersect" or "outside", 0
end

-- The sphere against the cone's side, its end, and the plane through its apex.
function methods.bounding_cone(view, shape)
  local cone = view.volume:bounding_cone()
  local offset, axis, angle = M.sub(shape.center, { cone:apex() }), { cone:axis() }, cone:half_angle()
  local along, aside = M.dot(offset, axis), M.length(M.cross(offset, axis))
  local gap = math.max(aside * math.cos(angle) - along * math.sin(angle), M.length(offset) - cone:range(), -along)
  return gap > reference.radius(shape) and "outside" or "intersect", 0
end

local function stats_of(index, volume, stages)
  local stats = {}
  stats.found = index:query(volume, nil, { strategy = cull.strategy(stages), stats = stats })
  return stats
end

local function list_of(shapes, origin)
  local index = cull.list { origin = origin }
  for item, shape in ipairs(shapes) do
    if shape.axes then
      index:place(item, scenes.to_cull(shape), M.scaling(1))
    else
      index:add(item, scenes.to_cull(shape))
    end
  end
  return index
end

-- Shapes in and around the view, but for those whose treatment rounding could change.
local function shapes_for(random, view, method)
  local shapes = {}
  while #shapes < 40 do
    local make = random:pick { scenes.shape_at, scenes.obb_at }
    local shape = #shapes % 4 > 0 and scenes.shape_near_edge(random, view, 10, make) or make(random,
      scenes.point_in(view, random:number(-1, 2), random:number(), view.lens.far * random:number(-0.5, 1.5)), 0.5)
    shape = reference.grown(shape, 1e-3)
    local verdict, count = method(view, shape)
    local grown_verdict, grown_count = method(view, reference.grown(shape, 3e-3))
    shape.verdict, shape.count = verdict, count
    shapes[#shapes + 1] = verdict == grown_verdict and count == grown_count and shape or nil
  end
  return shapes
end

local function random_view(random, make)
  local view = make(random, 10, random:vector(30))
  view.planes = view.volume:planes()
  return view
end

describe("the published method", function()
  for stage, method in pairs(methods) do
    local symmetric = stage == "radar" or stage == "bounding_cone"
    local random, views = scenes.random(#stage), {}
    local function each_scene(use)
      for i = 1, 10 do
        views[i] = views[i] or random_view(random, symmetric and scenes.camera_view or scenes.view)
        views[i].shapes = views[i].shapes or shapes_for(random, views[i], method)
        use(views[i], views[i].shapes)
      end
    end

    it("is what " .. stage .. " answers for one shape", function()
      local strategy = cull.strategy { stage }
      each_scene(function(view, shapes)
        for _, shape in ipairs(shapes) do
          assert.equal(shape.verdict, view.volume:classify(scenes.to_cull(shape), strategy))
        end
      end)
    end)

    it("is what " .. stage .. " returns and counts in a query", function()
      each_scene(function(view, shapes)
        local kept, tests, counts = {}, 0, { outside = 0, intersect = 0, inside = 0 }
        for item, shape in ipairs(shapes) do
          kept[#kept + 1] = shape.verdict ~= "outside" and item or nil
          tests, counts[shape.verdict] = shape.count and tests + shape.count, counts[shape.verdict] + 1
        end
        local stats = stats_of(list_of(shapes, { 5, -7, 9 }), view.volume, { stage })
        assert.same(kept, check.sorted(stats.found))
        assert.same({ name = stage, tested = #shapes, outside = counts.outside, inside = counts.inside },
          stats.stages[1])
        if tests then
          assert.equal(tests, stats.plane_tests)
        end
      end)
    end)
  end
end)

describe("a stage", function()
  local camera = scenes.camera_f()
  local function says(stage, volume, target) return volume:classify(target, cull.strategy { stage }) end

  it("radar allows for a margin", function()
    local random = scenes.random(1)
    for _ = 1, 6 do
      local view = scenes.camera_view(random, 10)
      view.planes = view.volume:set { margin = 0.3 }:planes()
      for _, shape in ipairs(shapes_for(random, view, methods.radar)) do
        assert.equal(shape.verdict, says("radar", view.volume, scenes.to_cull(shape)))
      end
    end
  end)

  it("radar serves a view without a far plane", function()
    local endless = camera:clone():set { far = math.huge }
    assert.same({ "inside", "outside" },
      { says("radar", endless, { 0, 0, -1e6 }), says("radar", endless, { 0, 0, 1 }) })
  end)

  it("that cannot serve the volume leaves everything undecided", function()
    local ball, skewed = cull.sphere(0, 0, 0, 1), scenes.projection_f()
    skewed[3] = 0.01
    for _, case in ipairs {
      { "radar", cull.frustum { matrix = skewed } }, { "radar", cull.camera { height = 2 }:region(0, 0, 0.7, 1) },
      { "radar", cull.box(-1, -1, -1, 1, 1, 1) }, { "radar", ball }, { "sphere", ball }, { "box_pn", ball },
      { "box_corners", ball }, { "frustum_corners", ball }, { "bounding_cone", ball },
      { "bounding_sphere", camera:clone():set { far = math.huge } },
    } do
      assert.equal("intersect", says(case[1], case[2], { 0, 0, 500 }), case[1])
    end
  end)

  it("of bounds serves shapes as volumes, wherever they are", function()
    local cone = cull.cone({ 50, 60, 70 }, { 1, 0, 0 }, 0.3, 10)
    for _, stage in ipairs { "bounding_sphere", "bounding_cone", "bounding_box" } do
      assert.same({ "intersect", "outside" }, { says(stage, cone, { 59, 60, 70 }), says(stage, cone, { 55, 66, 70 }) })
    end
  end)

  it("eye_inside passes on just what does not hold the eye", function()
    local index = cull.list()
    index:set_boxes {
      9, 19, 29, 11, 21, 31, 0, 0, 0, 50, 50, 50, -1, -1, -1, 1, 1, 1, 11, 19, 29, 12, 21, 31, 0, 0, 0, 9, 9, 9,
    }
    local stats = stats_of(index, cull.camera { position = { 10, 20, 30 }, near = 40 }, { "eye_inside", "box_pn" })
    assert.same({ { 1, 2 }, 3 }, { check.sorted(stats.found), stats.stages[2].tested })
  end)

  it("eye_inside keeps nothing for a volume without an eye", function()
    local index = cull.list()
    index:set_boxes { -5, -5, -5, 5, 5, 5 }
    assert.equal(1, stats_of(index, cull.plane(0, 1, 0, 0), { "eye_inside", "box_pn" }).stages[2].tested)
  end)

  local inside, straddling, beyond_corners = { 0, 0, -50, 1, 1, -49 }, { 0, 0, -101, 1, 1, -99 },
    { -300, -1, -200, -101, 1, -50 }
  local function tests_of(box, stages)
    local index = cull.list()
    index:set_boxes(box)
    return stats_of(index, camera, stages).plane_tests
  end

  it("frustum_corners counts each corner that it tries", function()
    assert.equal(tests_of(inside, { "box_pn" }), tests_of(inside, { "frustum_corners" }))
    -- Every corner is beyond the first face that is tried, which is +x.
    assert.equal(tests_of(beyond_corners, { "box_pn" }) + 8, tests_of(beyond_corners, { "frustum_corners" }))
  end)

  it("exact tests a box again in double only if the planes leave it in doubt", function()
    assert.same({ 12, 24 }, { tests_of(inside, { "exact" }), tests_of(straddling, { "exact" }) })
  end)

  it("does not repeat the planes after a box stage, and does after a sphere", function()
    for _, last in ipairs { "exact", "frustum_corners" } do
      local alone = tests_of(straddling, { last })
      assert.equal(alone, tests_of(straddling, { "box_pn", last }))
      assert.equal(alone + 6, tests_of(straddling, { "sphere", last }))
      assert.equal(alone - 12 + tests_of(straddling, { "box_corners" }), tests_of(straddling, { "box_corners", last }))
    end
  end)

  it("with plane_masks skips the planes that an earlier one found the shape inside", function()
    assert.equal(6 + 2, tests_of(straddling, { "sphere", "box_pn", plane_masks = true }))
  end)

  it("judges items that are too far off for the tree, where they fit a float", function()
    local index = cull.quadtree { origin = { 1e35, 0, 0 } }
    index:set_spheres { 0, 0, -50, 1, 0, 0, 500, 1 }
    index:add(3, cull.box(0, 0, -math.huge, 1, 1, 0))
    for _, stage in ipairs { "sphere", "box_pn", "radar", "bounding_box", "exact" } do
      assert.same({ 1, 3 }, check.sorted(stats_of(index, camera, { stage }).found))
    end
  end)

  it("keeps what touches the view, at any distance from the origin", function()
    local random = scenes.random(2)
    for _ = 1, 12 do
      local view, shapes = scenes.camera_view(random, 10, random:vector(random:magnitude(1, 1e5))), {}
      for item = 1, 48 do
        local shape = random:pick { scenes.shape_at, scenes.obb_at }(random, { 0, 0, 0 }, random:pick { 1e-4, 10 })
        local offset = shape.radius and M.scale(M.unit(random:vector(1)), shape.radius)
          or random:pick(reference.corners(shape))
        shape.center, shapes[item] = M.step(scenes.point_on_edge(random, view, 1), offset, 1 - 1e-9), shape
      end
      local index = list_of(shapes)
      for _, stage in ipairs(scenes.STAGES) do
        assert.equal(#shapes, #stats_of(index, view.volume, { stage }).found, stage)
      end
    end
  end)

  it("in Lua is given boxes in world space, whatever the origin", function()
    local index, given = cull.list { origin = { 100, 200, 300 } }, nil
    index:add(1, cull.box(1, 2, 3, 4, 5, 6))
    stats_of(index, camera, { function(box) given = box:clone() end })
    check.near({ 1, 2, 3 }, { given:min() }, 1e-3)
    check.near({ 4, 5, 6 }, { given:max() }, 1e-3)
  end)
end)

describe("coherence", function()
  -- One item in view, and one 10 or more beyond each plane.
  local function level(named)
    local index = cull.list()
    for item, center in ipairs {
      { 0, 0, -50 }, { -70, 0, -50 }, { 70, 0, -50 }, { 0, -70, -50 }, { 0, 70, -50 }, { 0, 0, 12 }, { 0, 0, -112 },
    } do
      index:add(named and "item " .. item or item, cull.sphere(center, 1))
    end
    return index
  end

  for _, stage in ipairs { "sphere", "box_pn" } do
    it("of planes rejects each item with one test the second time, in " .. stage, function()
      for _, index in ipairs { level(false), level(true) } do
        stats_of(index, scenes.camera_f(), { stage, plane_coherence = true })
        local stats = stats_of(index, scenes.camera_f(), { stage, plane_coherence = true })
        assert.equal(6 + (stage == "sphere" and 6 or 12), stats.plane_tests)
      end
    end)

    it("of motion skips what a small step or turn cannot have reached, in " .. stage, function()
      local index, counts = level(), {}
      local camera = scenes.camera_f()
      for i, change in ipairs { {}, {}, { position = { 1, 1, 1 } }, { target = { 1.01, 1, 0 } } } do
        counts[i] = stats_of(index, camera:set(change), { stage, motion_coherence = true }).items
      end
      assert.same({ 7, 1, 1, 1 }, counts)
    end)

    it("of motion finds an item in the very frame that a plane reaches it, in " .. stage, function()
      local strategy = { stage, motion_coherence = true }
      for _, change in ipairs {
        function(t) return { position = { 20 * t, 0, 0 } } end, function(t) return { position = { 0, 0, 20 * t } } end,
        function(t) return { target = { t / 2, 0, -1 } } end, function(t) return { far = 100 + 20 * t } end,
        function(t) return { fov = math.pi / 2 + t } end, function(t) return { margin = 20 * t } end,
      } do
        local index, found = level(), nil
        for frame = 0, 40 do
          local camera = scenes.camera_f():set(change(frame / 40))
          found = stats_of(index, camera, strategy).found
          assert.same(stats_of(level(), camera, { stage }).found, found)
        end
        below(1, #found, "items in view at the end")
      end
    end)
  end

  it("of motion tests an item again once it has moved or grown", function()
    for _, shape in ipairs { cull.sphere(0, 0, -60, 1), cull.sphere(0, 0, -112, 15) } do
      local index = level()
      stats_of(index, scenes.camera_f(), { "sphere", motion_coherence = true })
      index:update(7, shape)
      assert.same({ 1, 7 },
        check.sorted(stats_of(index, scenes.camera_f(), { "sphere", motion_coherence = true }).found))
    end
  end)

  it("of motion starts afresh for another strategy, or another number of planes", function()
    local index, camera = level(), scenes.camera_f()
    stats_of(index, camera, { "sphere", motion_coherence = true })
    assert.equal(7, stats_of(index, camera, { "box_pn", motion_coherence = true }).items)
    local endless = stats_of(index, camera:set { far = math.huge }, { "box_pn", motion_coherence = true })
    assert.same({ 1, 7 }, check.sorted(endless.found))
  end)

  it("of motion loses nothing in a query of several volumes", function()
    local index, cameras = level(), { scenes.camera_f(), scenes.camera_f():look_at(0, 0, 0, 0, 0, 1) }
    for _ = 1, 2 do
      assert.same({ 1, 6 }, check.sorted(stats_of(index, cameras, { "sphere", motion_coherence = true }).found))
    end
  end)

  it("of motion follows an oriented box that turns within the same bounds", function()
    local index, counts = cull.list(), {}
    for i, lean in ipairs { -1, 1 } do
      index:place(1, cull.box(-9, -1, -0.1, 9, 1, 0.1),
        M.affine({ 1, 0, lean }, { 0, 1, 0 }, { -lean, 0, 1 }, { 22, 0, -20 }))
      counts[i] = #stats_of(index, scenes.camera_f(), { "box_pn", motion_coherence = true }).found
    end
    assert.same({ 0, 1 }, counts)
  end)

  it("of motion skips rejected nodes too", function()
    local index, strategy = cull.quadtree { capacity = 16 }, { "box_pn", motion_coherence = true }
    index:set_boxes(scenes.grid(60, 8))
    local first = stats_of(index, scenes.camera_f(), strategy)
    below(stats_of(index, scenes.camera_f(), strategy).nodes, 0.8 * first.nodes, "nodes tested the second time")
  end)

  it("takes memory in proportion to the items, and only when it is on", function()
    local index = cull.quadtree()
    index:set_boxes(scenes.grid(60, 8))
    stats_of(index, scenes.camera_f(), { "box_pn" })
    local plain = index:memory()
    stats_of(index, scenes.camera_f(), { "box_pn", plane_coherence = true })
    below(40, (index:memory() - plain) / #index, "bytes for an item")
    below(index:memory() - plain, 100 * #index, "bytes for the hints")
    for item = 101, #index do
      index:remove(item)
    end
    local before = index:memory()
    stats_of(index, scenes.camera_f(), { "box_pn", plane_coherence = true })
    below(index:memory(), before - 30 * 3500, "bytes after most items have gone")
  end)
end)
