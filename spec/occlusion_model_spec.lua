local cull = require "cull"
local check = require "spec.support.check"
local deck = require "spec.model.deck"
local M = require "spec.support.math3d"
local meshes = require "spec.model.meshes"
local occlusions = require "spec.model.occlusions"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"
local tracer = require "spec.support.tracer"

-- Seeded scenes against the tracer, and histories against a fresh occlusion.
-- CULL_SEED and CULL_ROUNDS give other runs.

local FIRST_SEED, ROUNDS = tonumber(os.getenv("CULL_SEED") or 1), tonumber(os.getenv("CULL_ROUNDS") or 7)
local WIDTH, HEIGHT, STEPS = 22, 15, 3

local function place_occluders(random, view, walls)
  local triangles, lens = {}, view.lens
  for key = 1, random:integer(1, 5) do
    local source = meshes[random:pick { "cube", "prism", "voxels", "sheet", "sheet", "slit", "spiral" }](random)
    source.two_sided, source.winding = random:number() < 0.4, random:pick { "ccw", "ccw", "cw" }
    local depth = lens.near + (lens.far - lens.near) * random:number(-0.1, 0.6)
    local size = math.max(lens.top - lens.bottom, lens.right - lens.left) * (lens.orthographic and 1 or depth)
    local axes = {}
    for i, axis in ipairs { view.right, view.up, view.forward } do
      axes[i] = M.scale(M.add(axis, random:vector(0.6)), size * random:magnitude(0.1, 1) * random:pick { 1, -1 })
    end
    local matrix = M.affine(axes[1], axes[2], axes[3], tracer.point_at(view, random:number(), random:number(), depth))
    -- First somewhere else, as a door that moves.
    local occluder = cull.occluder(source)
    walls:place(key, occluder, M.scaling(size, tracer.point_at(view, 0.5, 0.5, depth)))
    walls:hides(view.volume, view.eye)
    walls:place(key, occluder, matrix)
    tracer.add(triangles, source, matrix)
  end
  return triangles
end

-- Returns how many pixels hide anything.
local function check_pixels(view, depths, trace, random)
  local hiding, eye_depth = 0, view.from_one_matrix and view.lens.orthographic and view.lens.near or 0
  for pixel = 0, WIDTH * HEIGHT - 1 do
    local bound = eye_depth + depths[pixel + 1]
    for sample = 0, bound < math.huge and (STEPS + 1) ^ 2 + 5 or -1 do
      local x, y = sample % (STEPS + 1) / STEPS, math.floor(sample / (STEPS + 1)) / STEPS
      if y > 1 then
        x, y = random:number(), random:number()
      end
      local truth = trace((pixel % WIDTH + x) / WIDTH, (math.floor(pixel / WIDTH) + y) / HEIGHT)
      assert(truth <= bound, "a pixel is nearer than what is drawn in it")
    end
    hiding = hiding + (bound < math.huge and 1 or 0)
  end
  return hiding
end

-- Each item is built around a point that is known to show, right at a surface, or else around any point.
local function add_items(random, view, trace, indexes)
  local items, lens = {}, view.lens
  for item = 1, 150 do
    local x, y = random:number(), random:number()
    local shows, surface = item % 2 == 0, math.min(trace(x, y), lens.far)
    local depth = shows and surface or random:number(lens.near, lens.far)
    local point, size = tracer.point_at(view, x, y, depth), lens.far * random:magnitude(1e-4, 0.3)
    local shape = random:pick { scenes.shape_at, scenes.shape_at, scenes.obb_at }(random, { 0, 0, 0 }, size)
    local deepest = shape.radius and M.scale(view.forward, shape.radius) or { 0, 0, 0 }
    for _, corner in ipairs(shape.radius and {} or reference.corners(shape)) do
      deepest = M.dot(corner, view.forward) > M.dot(deepest, view.forward) and corner or deepest
    end
    shape.center = M.step(point, deepest, 1 - 1e-9)
    items[item] = { shape = scenes.to_cull(shape), shows = shows }
    for _, index in ipairs(indexes) do
      if shape.axes then
        index:place(item, items[item].shape, M.scaling(1))
      else
        index:add(item, items[item].shape)
      end
    end
  end
  return items
end

describe("occlusion, against a tracer,", function()
  for seed = FIRST_SEED, FIRST_SEED + ROUNDS - 1 do
    it("has no pixel too near and loses no item, seed " .. seed, function()
      local random, hiding, removed = scenes.random(seed), 0, 0
      for _ = 1, 10 do
        local scale = random:pick { 1e-3, 1, 1e4 }
        local center = random:vector(scale * random:pick { 0, 1e6 })
        local view, walls = scenes.view(random, scale, center), cull.occlusion { width = WIDTH, height = HEIGHT }
        local trace = tracer.through(view, place_occluders(random, view, walls))
        hiding = hiding + check_pixels(view, walls:depths(view.volume), trace, random)

        local list, tree = cull.list { origin = center }, cull.octree { origin = center, capacity = 4 }
        local items, options = add_items(random, view, trace, { list, tree }), { occlusion = walls, stats = {} }
        local kept = check.set_of(tree:query(view.volume, nil, options))
        for item, entry in ipairs(items) do
          assert(not entry.shows or kept[item] and not walls:hides(view.volume, entry.shape), "a visible item was lost")
        end
        assert.same(kept, check.set_of(list:query(view.volume, nil, { occlusion = walls })))
        assert.equal(#list:query(view.volume) - #tree:query(view.volume, nil, options), options.stats.occluded)
        removed = removed + options.stats.occluded
      end
      assert.is_true(hiding > 200)
      assert.is_true(removed > 10)
    end)
  end
end)

describe("an occlusion with a history", function()
  local cards = deck.new([[
    place 6 move 6 remove 8 scatter 4 large_wall 3 cover_screen 2 clear 1
    translate 8 turn 3 change_lens 10 change_margin 3 change_part 6
    each_counts 6 nothing_lost 6 two_views 3 look_past_the_screen 2
  ]], occlusions.steps)
  for seed = FIRST_SEED, FIRST_SEED + ROUNDS - 1 do
    it("answers as a fresh one, seed " .. seed, function()
      local run = occlusions.new_run(seed)
      for _ = 1, 150 do
        deck.play(cards, run)
        occlusions.check_as_fresh(run)
      end
      assert.is_true(run.hidden > 100, "too little was hidden to tell")
    end)
  end
end)
