-- Generated levels for occlusion. Each has `boxes` for its items, `cameras`, and `mesh`, with all its triangles.
-- `place` puts them into an occlusion as a game would.

local cull = require "cull"
local level = require "examples.support.level"
local new_random = require "examples.support.random"
local town = require "examples.support.town"
local world = require "examples.support.world"

local levels = {}

local function append(list, ...)
  for _, number in ipairs { ... } do
    list[#list + 1] = number
  end
end

local function new_mesh()
  return { boxes = {}, vertices = {}, indices = {} }
end

---From a corner, anticlockwise along `u` and then `v`.
local function add_quad(mesh, corner, u, v)
  local first = #mesh.vertices / 3
  for _, step in ipairs { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 } } do
    for axis = 1, 3 do
      append(mesh.vertices, corner[axis] + step[1] * u[axis] + step[2] * v[axis])
    end
  end
  append(mesh.indices, first + 1, first + 2, first + 3, first + 1, first + 3, first + 4)
end

local function add_ground(mesh, side, spacing, height_at)
  for i = 0, side * side - 1 do
    local x, z = i % side * spacing, math.floor(i / side) * spacing
    append(mesh.vertices, x, height_at(x, z), z)
    if i % side < side - 1 and i < side * (side - 1) then
      local a, b, c, d, at = i + 1, i + side + 1, i + side + 2, i + 2, #mesh.indices
      local indices = mesh.indices
      indices[at + 1], indices[at + 2], indices[at + 3], indices[at + 4], indices[at + 5], indices[at + 6] =
        a, b, d, d, b, c
    end
  end
end

---@param place fun(random: table): number, number, number
---@return number[][] poses Level, and in any direction.
local function poses_at(place, seed)
  local random, poses = new_random(seed), {}
  for i = 1, 30 do
    local x, y, z = place(random)
    local angle = random:number(0, 7)
    poses[i] = { x, y, z, x + math.cos(angle), y, z + math.sin(angle) }
  end
  return poses
end

function levels.streets()
  return level.prepare(town.generate(12), poses_at(function(random)
    return random:integer(2, 10) * town.BLOCK, 1.7, random:number(100, 480)
  end, 8))
end

function levels.hills()
  local mesh = new_mesh()
  mesh.boxes = world.generate(40000)
  add_ground(mesh, 91, 25, function(x, z) return world.ground_at(x, z) - 0.5 end)
  return level.prepare(mesh, poses_at(function(random)
    local x, z = random:number(200, 2000), random:number(200, 1400)
    return x, world.ground_at(x, z) + 2, z
  end, 7))
end

---A wall of 160 panels that touch, each placed by itself, with small items behind it.
function levels.panels()
  local random, mesh, poses, panel = new_random(9), new_mesh(), {}, new_mesh()
  add_quad(panel, { 0, 0, 0 }, { 2, 0, 0 }, { 0, 3, 0 })
  for i = 0, 159 do
    add_quad(mesh, { i % 20 * 2, math.floor(i / 20) * 3, 0 }, { 2, 0, 0 }, { 0, 3, 0 })
  end
  for _ = 1, 2000 do
    local x, y, z = random:number(0, 40), random:number(0, 24), random:number(-30, -2)
    append(mesh.boxes, x, y, z, x + 0.5, y + 0.5, z + 0.5)
  end
  for i = 1, 30 do
    poses[i] = { random:number(14, 26), random:number(8, 16), 12, random:number(16, 24), random:number(10, 14), 0 }
  end
  local scene = level.prepare(mesh, poses)
  function scene.place(walls)
    local occluder = cull.occluder { vertices = panel.vertices, indices = panel.indices }
    for i = 0, 159 do
      walls:place(i + 1, occluder, { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, i % 20 * 2, math.floor(i / 20) * 3, 0, 1 })
    end
  end
  return scene
end

local function voxel_top(x, z)
  return math.floor(20 + 5 * math.sin(x / 11) * math.cos(z / 14) + 2 * math.sin(x / 5 + z / 7))
end

local function is_solid(x, y, z)
  return y < voxel_top(x, z) and (y > 10 or math.sin(x / 6) + math.sin(y / 3) + math.sin(z / 5) < 1.3)
end

---A quad for each open face of the voxels in a column of 16 by 16.
local function add_chunk(mesh, left, near)
  local units = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }
  for i = 0, 16 * 16 * 28 - 1 do
    local x, y, z = left + i % 16, math.floor(i / 256), near + math.floor(i / 16) % 16
    for axis, unit in ipairs(is_solid(x, y, z) and units or {}) do
      local u, v = units[axis % 3 + 1], units[(axis + 1) % 3 + 1]
      if not is_solid(x + unit[1], y + unit[2], z + unit[3]) then
        add_quad(mesh, { x + unit[1], y + unit[2], z + unit[3] }, u, v)
      end
      if not is_solid(x - unit[1], y - unit[2], z - unit[3]) then
        add_quad(mesh, { x, y, z }, v, u)
      end
    end
  end
end

---Ground over caves, with a mesh for each of 64 chunks, and items in the caves and on the ground.
function levels.voxels()
  local random, mesh, chunks = new_random(10), new_mesh(), {}
  for i = 0, 63 do
    chunks[i + 1] = new_mesh()
    add_chunk(chunks[i + 1], i % 8 * 16, math.floor(i / 8) * 16)
    add_chunk(mesh, i % 8 * 16, math.floor(i / 8) * 16)
  end
  while #mesh.boxes < 6 * 3000 do
    local x, y, z = random:integer(0, 127), random:integer(1, 27), random:integer(0, 127)
    if is_solid(x, y - 1, z) and not is_solid(x, y, z) and not is_solid(x, y + 1, z) then
      append(mesh.boxes, x + 0.2, y, z + 0.2, x + 0.8, y + 1.8, z + 0.8)
    end
  end
  local scene = level.prepare(mesh, poses_at(function(chance)
    local x, z = chance:integer(32, 96), chance:integer(32, 96)
    return x + 0.5, voxel_top(x, z) + 1.7, z + 0.5
  end, 11))
  function scene.place(walls)
    for i, chunk in ipairs(chunks) do
      walls:place(i, cull.occluder { vertices = chunk.vertices, indices = chunk.indices })
    end
  end
  return scene
end

---Each of seven octaves is half as wide and half as high as the last, down to a few cells.
local function rough_height(x, z)
  local height = 0
  for octave = 0, 6 do
    local scale, turn = 2 ^ octave / 60, 2.4 * octave
    local u, v = (x * math.cos(turn) + z * math.sin(turn)) * scale, (z * math.cos(turn) - x * math.sin(turn)) * scale
    height = height + 18 / 2 ^ octave * math.sin(u + octave) * math.sin(v + 2 * octave)
  end
  return height
end

---A million triangles, from `heights`, with a wood on them.
function levels.terrain()
  local random, mesh, heights, side = new_random(12), new_mesh(), {}, 708
  add_ground(mesh, side, 1, rough_height)
  for i = 1, side * side do
    heights[i] = mesh.vertices[3 * i - 1]
  end
  for _ = 1, 40000 do
    local x, z = random:integer(1, side - 2), random:integer(1, side - 2)
    append(mesh.boxes, x - 0.5, rough_height(x, z), z - 0.5, x + 0.5, rough_height(x, z) + random:number(1, 4), z + 0.5)
  end
  local scene = level.prepare(mesh, poses_at(function(chance)
    local x, z = chance:number(100, 600), chance:number(100, 600)
    return x, rough_height(x, z) + 2, z
  end, 13))
  function scene.place(walls)
    walls:place(1, cull.occluder { heights = heights, columns = side })
  end
  return scene
end

return levels
