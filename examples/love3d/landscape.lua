-- The demo's world. Everything is an instance with a record: ground tiles, trees, rocks and birds.

local cull = require "cull"
local ffi = require "ffi"
local models = require "models"

local TILES, TILE, TREES, ROCKS, BIRDS = 100, 32, 170000, 35000, 5000
local noise = love.math.simplexNoise or love.math.noise   -- renamed in LÖVE 12

---@class Landscape
local landscape = {
  SIDE = TILES * TILE,
  COUNT = TILES * TILES + TREES + ROCKS + BIRDS,
  LAYERS = { ground = 1, tree = 2, rock = 4, bird = 8 },
  -- The same hills as height_at, for the shader that shapes the ground tiles.
  HEIGHT_GLSL = [[
    float height_at(vec2 p) {
      return 70.0 * sin(p.x / 310.0) * cos(p.y / 270.0) + 18.0 * sin(p.x / 83.0 + p.y / 117.0);
    }
  ]],
}

---@param x number
---@param z number
---@return number
function landscape.height_at(x, z)
  return 70 * math.sin(x / 310) * math.cos(z / 270) + 18 * math.sin(x / 83 + z / 117)
end

-- As formats.INSTANCE has it.
local record_type = ffi.typeof "struct { float x, y, z, reach_x, reach_y, reach_z; uint8_t tint[4]; float yaw; }"
landscape.data = love.data.newByteData(landscape.COUNT * ffi.sizeof(record_type))
local records = ffi.cast(ffi.typeof("$ *", record_type), landscape.data:getFFIPointer())
local random, layers = love.math.newRandomGenerator(1), {}

---@param kind string
---@param center number[]
---@param reach number[]
---@param tint number[]
local function place(kind, center, reach, tint)
  records[#layers] = record_type(center[1], center[2], center[3], reach[1], reach[2], reach[3], tint)
  layers[#layers + 1] = landscape.LAYERS[kind]
end

for tile = 0, TILES * TILES - 1 do
  local x, z = (tile % TILES + 0.5) * TILE, (math.floor(tile / TILES) + 0.5) * TILE
  place("ground", { x, landscape.height_at(x, z), z }, { TILE / 2, TILE / 2, TILE / 2 }, { 118, 150, 78, 255 })
end
while #layers < landscape.COUNT - BIRDS do
  local x, z, chance = random:random() * landscape.SIDE, random:random() * landscape.SIDE, random:random()
  local y, size = landscape.height_at(x, z), 0.6 + random:random() ^ 2
  if #layers < TILES * TILES + ROCKS then
    local grey = 120 + 50 * chance
    place("rock", { x, y, z }, { 1.2 * size, size, 1.3 * size }, { grey, grey, grey - 8, 255 })
  elseif chance < noise(x / 260, z / 260) ^ 2 * 1.6 - 0.1 then
    local autumn = math.max(0, noise(x / 150 + 9, z / 150) - 0.6) * 2.5 * random:random()
    place("tree", { x, y + 5 * size - 0.5, z }, { 2.3 * size, 5 * size, 2.3 * size },
      { 35 + 190 * autumn, 95 + 35 * random:random() + 20 * autumn, 55 - 20 * autumn, 255 })
  end
end

local FIRST_BIRD, nests = #layers + 1, {}
for bird = 1, BIRDS do
  nests[bird] = {
    x = random:random() * landscape.SIDE, z = random:random() * landscape.SIDE, phase = random:random() * 7,
  }
  place("bird", { 0, 0, 0 }, { 5, 0.5, 1.4 }, { 250, 250, 245, 255 })
end

local meshes = {}
for _, kind in ipairs { "tree", "rock", "bird" } do
  meshes[landscape.LAYERS[kind]] = cull.mesh { vertices = models[kind], two_sided = true }
end

---The shader bends each ground tile to the hills, so each needs a mesh of its own.
---@param tile ffi.cdata* Its record.
---@return cull.Mesh
local function ground_mesh(tile)
  local vertices = {}
  for i, corner in ipairs(models.ground) do
    local height = landscape.height_at(tile.x + tile.reach_x * corner[1], tile.z + tile.reach_z * corner[3])
    vertices[i] = { corner[1], (height - tile.y) / tile.reach_y, corner[3] }
  end
  return cull.mesh { vertices = vertices, two_sided = true }
end

local tiles = {}
for item = 1, TILES * TILES do
  tiles[item] = ground_mesh(records[item - 1])
end

local matrices = love.data.newByteData(BIRDS * 64)
local floats = ffi.cast("float *", matrices:getFFIPointer())
local BIRD_OPTIONS = { first = FIRST_BIRD }

---Writes the matrix by which the shader places a record's model. The entries that it skips must be 0.
---@param record ffi.cdata*
---@param m number[]|ffi.cdata* Counted from 1.
local function write_matrix(record, m)
  local cos, sin = math.cos(record.yaw), math.sin(record.yaw)
  m[1], m[3], m[6] = record.reach_x * cos, record.reach_x * sin, record.reach_y
  m[9], m[11] = -record.reach_z * sin, record.reach_z * cos
  m[13], m[14], m[15], m[16] = record.x, record.y, record.z, 1
end

---@param kind "list"|"quadtree"|"octree"
---@return cull.Index
function landscape.make_index(kind)
  local index, matrix = cull[kind](), { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }
  for item = 1, landscape.COUNT do
    write_matrix(records[item - 1], matrix)
    index:place(item, tiles[item] or meshes[layers[item]], matrix, "column", layers[item])
  end
  return index
end

---Moves and turns the birds, in their records and in the index.
---@param index cull.Index
---@param time number
function landscape.animate(index, time)
  for bird, nest in ipairs(nests) do
    local angle, record = time * 0.4 + nest.phase, records[FIRST_BIRD + bird - 2]
    record.x, record.z = nest.x + 45 * math.cos(angle), nest.z + 45 * math.sin(angle)
    record.y = landscape.height_at(nest.x, nest.z) + 45 + 3 * nest.phase
    record.yaw = angle
    write_matrix(record, floats + 16 * (bird - 1) - 1)
  end
  index:place_all(meshes[landscape.LAYERS.bird], matrices, BIRD_OPTIONS)
end

return landscape
