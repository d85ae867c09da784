-- Rays at triangles, from Lua, against Embree's from C++.

local cull = require "cull"
local level = require "examples.support.level"
local measure = require "bench.measure"
local new_random = require "examples.support.random"
local peers = require "peers"
local scenes = require "bench.scenes"
local town = require "examples.support.town"

local time, ratio = measure.time, measure.ratio
local RAYS, COPIES = 20000, 10000
local IDENTITY = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }

---A grid of `side` by `side` cells.
---@param side integer
---@param point fun(u: number, v: number): number, number, number
---@return {vertices: number[], indices: integer[]}
local function surface(side, point)
  local vertices, indices = {}, {}
  for i = 0, (side + 1) ^ 2 - 1 do
    local column, row = i % (side + 1), math.floor(i / (side + 1))
    vertices[3 * i + 1], vertices[3 * i + 2], vertices[3 * i + 3] = point(column / side, row / side)
    for _, step in ipairs(column < side and row < side and { 0, side + 1, 1, 1, side + 1, side + 2 } or {}) do
      indices[#indices + 1] = i + step + 1
    end
  end
  return { vertices = vertices, indices = indices }
end

---@param triangles number
local function rough_ground(triangles)
  local random, side = new_random(1), math.floor(math.sqrt(triangles / 2))
  return surface(side, function(u, v)
    return 500 * u, 15 * math.sin(19 * u) * math.sin(23 * v) + random:number(0, 300 / side) - 20, 500 * v
  end)
end

local function boulder()
  return surface(22, function(u, v)
    local turn, down = -2 * math.pi * u, math.pi * v
    local radius = 1 + math.sin(5 * turn) * math.sin(4 * down) / 5
    return radius * math.sin(down) * math.cos(turn), radius * math.cos(down), radius * math.sin(down) * math.sin(turn)
  end)
end

---@return cull.Camera[] cameras At eye level, in the streets of a town that is 500 across.
local function walkers()
  local random, cameras = new_random(8), {}
  for i = 1, 30 do
    local x, z, angle = random:integer(2, 10) * town.BLOCK, random:number(100, 400), random:number(0, 7)
    cameras[i] = cull.camera { aspect = 16 / 9 }:look_at(x, 1.7, z, x + math.cos(angle), 1.7, z + math.sin(angle))
  end
  return cameras
end

---@return number[] matrices Turned, scaled and strewn over the same ground.
local function strewn()
  local random, matrices = new_random(2), {}
  for _ = 1, COPIES do
    local size, angle = random:number(0.5, 2), random:number(0, 7)
    local cos, sin, x, z = size * math.cos(angle), size * math.sin(angle), random:number(0, 500), random:number(0, 500)
    for _, number in ipairs { cos, 0, sin, 0, 0, size, 0, 0, -sin, 0, cos, 0, x, random:number(0, 12), z, 1 } do
      matrices[#matrices + 1] = number
    end
  end
  return matrices
end

---Through random pixels of each view in turn, as picks and lines of sight would be.
---@param cameras cull.Camera[]
---@return number[]
local function rays_from(cameras)
  local random, numbers = new_random(3), {}
  for i = 0, RAYS - 1 do
    for _, number in ipairs { cameras[math.floor(i / RAYS * #cameras) + 1]:ray(random:number(), random:number()) } do
      numbers[#numbers + 1] = number
    end
  end
  return numbers
end

local function cast_all(index, n)
  local total = 0
  for at = 0, #n - 6, 6 do
    local _, distance = index:raycast(n[at + 1], n[at + 2], n[at + 3], n[at + 4], n[at + 5], n[at + 6])
    total = total + (distance or 0)
  end
  return total
end

---Embree hits both sides, so cull is asked to as well.
local function new_mesh(source)
  return cull.mesh { vertices = source.vertices, indices = source.indices, two_sided = true }
end

local function compare(row, name, source, cameras, matrices)
  local vertices, indices, numbers = scenes.pack(source.vertices), scenes.pack(source.indices), rays_from(cameras)
  local index, mesh, packed, cast = cull.quadtree(), new_mesh(source), scenes.pack(numbers), measure.own_copy(cast_all)
  index:place_all(mesh, matrices or IDENTITY)
  peers.embree_target(vertices, indices, scenes.pack(matrices or {}))
  assert(math.abs(cast(index, numbers) / select(2, peers.embree_rays(packed, true)) - 1) < 1e-3, "Embree disagrees")
  local function embree(watertight)
    return function() return measure.median(function() return (peers.embree_rays(packed, watertight)) end) end
  end
  local ours, quick, watertight = measure.in_turns(function()
    return measure.median(function() return measure.once(cast, index, numbers) / RAYS end)
  end, embree(false), embree(true))
  local prepared, built = measure.in_turns(function()
    local empty = cull.list()
    return measure.once(empty.place, empty, 1, new_mesh(source), IDENTITY)
  end, function() return peers.embree_prepare(vertices, indices) end)
  row(name, #mesh, #index, time(ours), time(quick), ratio(quick / ours), ratio(watertight / ours),
    time(prepared / #mesh), ratio(built / prepared), mesh:memory() / #mesh)
end

local function volume_queries(mesh, matrices)
  local function querying(model)
    local index, buffer, cameras = cull.quadtree(), cull.buffer(), walkers()
    index:place_all(model, matrices)
    return function()
      return measure.median(function()
        local start = peers.now()
        for _, camera in ipairs(cameras) do
          index:query(camera, buffer)
        end
        return (peers.now() - start) / #cameras
      end)
    end
  end
  local meshes, boxes = measure.in_turns(querying(mesh), querying(mesh:bounding_box()))
  measure.table("A view of the copies", { "as meshes", "as boxes", "speed" })(time(meshes), time(boxes),
    ratio(boxes / meshes))
end

local function rays()
  local row = measure.table("Rays at triangles; preparing and bytes are for each triangle", {
    "the scene", "triangles", "copies", "a ray", "Embree", "vs Embree", "vs watertight", "preparing", "vs Embree",
    "bytes",
  })
  local chosen = os.getenv("SCENE") or ""
  if chosen:lower():find("%.obj$") then
    local scene, name = level.load(chosen)
    return compare(row, name, scene.mesh, scene.cameras)
  end
  compare(row, "streets", town.generate(12), walkers())
  for _, triangles in ipairs { 1e5, 1e6 } do
    if triangles <= math.max(1e5, tonumber(os.getenv("MAX_ITEMS") or "") or math.huge) then
      compare(row, "ground", rough_ground(triangles), walkers())
    end
  end
  compare(row, "boulders", boulder(), walkers(), strewn())
  volume_queries(new_mesh(boulder()), strewn())
end

return { rays = rays }
