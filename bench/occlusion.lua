-- Occlusion against Embree, and as the level grows out of sight.

local cull = require "cull"
local level = require "examples.support.level"
local levels = require "bench.levels"
local measure = require "bench.measure"
local peers = require "peers"
local scenes = require "bench.scenes"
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

---The same views, each with a second that is a little to the side.
local function with_two_eyes(scene)
  local views = {}
  for i, camera in ipairs(scene.cameras) do
    local x, y, z = camera:position()
    local dx, dy, dz = camera:direction()
    local apart = world.typical_size(scene.boxes) / 30
    x, z = x - apart * dz, z + apart * dx
    views[i] = { camera, camera:clone():look_at(x, y, z, x + dx, y + dy, z + dz) }
  end
  return { cameras = views }
end

local function compare(row, scene, name)
  local index, options, views = world.index(scene.boxes, "quadtree"), { occlusion = cull.occlusion() }, {}
  local triangles, source = #scene.mesh.indices / 3, { vertices = scene.mesh.vertices, indices = scene.mesh.indices }
  if scene.place then
    scene.place(options.occlusion)
  else
    options.occlusion:place(1, scene.occluder)
  end
  peers.set_boxes(scenes.pack(scene.boxes))
  peers.embree_build(scenes.pack(source.vertices), scenes.pack(source.indices), true)
  for i, camera in ipairs(scene.cameras) do
    views[i] = pack_view(camera)
  end
  local counts = count_items(scene, index, options)
  peers.embree_build(scenes.pack(source.vertices), scenes.pack(source.indices), false)
  local ours, testing, both_eyes, rays, tenfold = measure.in_turns(querying(scene, index, options, false),
    querying(scene, index, options, true), querying(with_two_eyes(scene), index, options, false),
    function() return measure.median(function() return peers.embree_draw(table.concat(views), 320, 180) end) end,
    not scene.place and querying(scene, index, { occlusion = with_copies(scene) }, false) or nil)
  -- Embree is charged for its rays, and for cull's own test of the boxes.
  row(name, triangles, counts.inside, counts.seen, counts.kept, counts.lost,
    ("%.1f%%"):format(100 * (counts.inside - counts.kept) / (counts.inside - counts.seen)), time(ours),
    time(rays + testing), ratio((rays + testing) / ours),
    ratio(both_eyes / ours), tenfold and ratio(tenfold / ours) or "-",
    time(measure.median(function() return measure.once(cull.occluder, source) / triangles end)),
    scene.occluder:memory() / triangles)
end

local function occlusion()
  local row = measure.table("Occlusion at 320 by 180, drawing and querying; preparing is for each triangle", {
    "the scene", "triangles", "in frustum", "seen", "kept", "lost", "removed", "cull", "Embree", "vs Embree",
    "two eyes", "10x occluders", "preparing", "bytes",
  })
  local chosen = os.getenv("SCENE") or ""
  if chosen:lower():find("%.obj$") then
    compare(row, level.load(chosen))
  else
    local is_full = (tonumber(os.getenv("MAX_ITEMS") or "") or math.huge) >= 1e5
    for _, name in ipairs(levels[chosen] and { chosen } or { "streets", "hills", "panels", "voxels", "terrain" }) do
      if is_full or name ~= "terrain" then
        compare(row, levels[name](), name)
      end
    end
  end
end

return { occlusion = occlusion }
