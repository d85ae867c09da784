-- Occlusion against Embree, and as the level grows out of sight.

local cull = require "cull"
local level = require "examples.support.level"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local peers = require "peers"
local scenes = require "bench.scenes"
local town = require "examples.support.town"
local world = require "examples.support.world"

local time, ratio = measure.time, measure.ratio

---@param camera cull.Camera
---@return string view As peers/embree.cpp reads it.
local function pack_view(camera)
  local corners, numbers, planes = camera:slice(1, 2):corners(), { camera:position() }, camera:planes()
  for axis = 1, 3 do
    numbers[3 + axis] = corners[3][axis] - numbers[axis]
    numbers[6 + axis], numbers[9 + axis] = corners[4][axis] - corners[3][axis], corners[1][axis] - corners[3][axis]
  end
  for i = 5, 6 do
    local plane = planes[i]
    numbers[8 + i] = math.abs(cull.plane(plane[1], plane[2], plane[3], plane[4]):distance(camera:position()))
  end
  return scenes.pack(numbers)
end

---@return table level A wood on hills, as from level.prepare.
local function hills()
  local mesh = { boxes = world.generate(40000), vertices = {}, indices = {} }
  local side, random, poses = 91, new_random(7), {}
  for i = 0, side * side - 1 do
    local x, z = i % side * 25, math.floor(i / side) * 25
    mesh.vertices[3 * i + 1], mesh.vertices[3 * i + 2], mesh.vertices[3 * i + 3] = x, world.ground_at(x, z) - 0.5, z
    for _, step in ipairs(i % side < side - 1 and z < 25 * (side - 1) and { 0, side, 1, 1, side, side + 1 } or {}) do
      mesh.indices[#mesh.indices + 1] = i + step + 1
    end
  end
  for i = 1, 30 do
    local x, z, angle = random:number(200, 2000), random:number(200, 1400), random:number(0, 7)
    local y = world.ground_at(x, z) + 2
    poses[i] = { x, y, z, x + math.cos(angle), y, z + math.sin(angle) }
  end
  return level.prepare(mesh, poses)
end

---@return table level
local function streets()
  local random, poses = new_random(8), {}
  for i = 1, 30 do
    local x, z, angle = random:integer(2, 10) * town.BLOCK, random:number(100, 480), random:number(0, 7)
    poses[i] = { x, 1.7, z, x + math.cos(angle), 1.7, z + math.sin(angle) }
  end
  return level.prepare(town.generate(12), poses)
end

---The mean counts of items in the frustum, seen at 1920 by 1080, and kept; and the total lost.
---@return table<string, number>
local function count_items(scene, index, options)
  local counts, views = { inside = 0, seen = 0, kept = 0, lost = 0 }, #scene.cameras
  for _, camera in ipairs(scene.cameras) do
    local inside, kept, is_kept = index:query(camera), index:query(camera, nil, options), {}
    local seen = peers.embree_seen(pack_view(camera), inside)
    for _, item in ipairs(kept) do
      is_kept[item] = true
    end
    for _, item in ipairs(seen) do
      counts.lost = counts.lost + (is_kept[item] and 0 or 1)
    end
    counts.inside, counts.seen = counts.inside + #inside / views, counts.seen + #seen / views
    counts.kept = counts.kept + #kept / views
  end
  return counts
end

---@param drawn boolean Whether to time a second query of each view, which finds its buffer drawn.
---@return fun(): number
local function querying(scene, index, options, drawn)
  local buffer = cull.buffer()
  return function()
    return measure.median(function()
      local seconds = 0
      for _, camera in ipairs(scene.cameras) do
        local first = measure.once(index.query, index, camera, buffer, options)
        seconds = seconds + (drawn and measure.once(index.query, index, camera, buffer, options) or first)
      end
      return seconds / #scene.cameras
    end)
  end
end

---The level and nine copies of it far below, in one occluder.
---@return cull.Occlusion
local function with_copies(scene)
  local mesh, vertices, indices, walls = scene.mesh, {}, {}, cull.occlusion()
  local drop = 4 * cull.box_from_points(mesh.vertices):bounding_sphere():radius()
  for copy = 0, 9 do
    for _, index in ipairs(mesh.indices) do
      indices[#indices + 1] = index + #vertices / 3
    end
    for i, number in ipairs(mesh.vertices) do
      vertices[#vertices + 1] = number - (i % 3 == 2 and copy * drop or 0)
    end
  end
  walls:place(1, cull.occluder { vertices = vertices, indices = indices })
  return walls
end

local function compare(row, scene, name)
  local index, options, views = world.index(scene.boxes, "quadtree"), { occlusion = cull.occlusion() }, {}
  local triangles, source = #scene.mesh.indices / 3, { vertices = scene.mesh.vertices, indices = scene.mesh.indices }
  options.occlusion:place(1, scene.occluder)
  peers.set_boxes(scenes.pack(scene.boxes))
  peers.embree_build(scenes.pack(source.vertices), scenes.pack(source.indices), true)
  for i, camera in ipairs(scene.cameras) do
    views[i] = pack_view(camera)
  end
  local counts = count_items(scene, index, options)
  peers.embree_build(scenes.pack(source.vertices), scenes.pack(source.indices), false)
  local ours, testing, tenfold, rays = measure.in_turns(querying(scene, index, options, false),
    querying(scene, index, options, true), querying(scene, index, { occlusion = with_copies(scene) }, false),
    function() return measure.median(function() return peers.embree_draw(table.concat(views), 320, 180) end) end)
  -- Embree is charged for its rays, and for cull's own test of the boxes.
  row(name, triangles, counts.inside, counts.seen, counts.kept, counts.lost,
    ("%.1f%%"):format(100 * (counts.inside - counts.kept) / (counts.inside - counts.seen)), time(ours),
    time(rays + testing), ratio((rays + testing) / ours), ratio(tenfold / ours),
    time(measure.median(function() return measure.once(cull.occluder, source) / triangles end)),
    scene.occluder:memory() / triangles)
end

local function occlusion()
  local row = measure.table("Occlusion at 320 by 180, drawing and querying; preparing is for each triangle", {
    "the scene", "triangles", "in frustum", "seen", "kept", "lost", "removed", "cull", "Embree", "vs Embree",
    "10x occluders", "preparing", "bytes",
  })
  local chosen = os.getenv("SCENE") or ""
  if chosen:lower():find("%.obj$") then
    compare(row, level.load(chosen))
  else
    compare(row, streets(), "streets")
    compare(row, hills(), "hills")
  end
end

return { occlusion = occlusion }
