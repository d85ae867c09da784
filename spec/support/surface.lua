-- Every function of the module, and a working call of each, for the specs that try them all.

local cull = require "cull"
local core = require "cull.core"
local M = require "spec.support.math3d"

local surface = {}

-- Read-only, so that it is the same item in every call, whatever is done to the arguments.
local MOVER = setmetatable({}, { __index = { x = 3, y = 1e40, z = -8 }, __newindex = type })

local function tent()
  return cull.mesh { vertices = { 0, 0, 0, 2, 0, 0, 1, 2, -1, 1, -2, -1 }, indices = { { 1, 2, 3 }, { 2, 1, 4 } } }
end

local function filled(kind)
  local index = cull[kind](kind ~= "list" and { capacity = 2 } or nil)
  index:set_spheres { 0, 0, -5, 1, 9, 0, -9, 1, 0, 0, 9, 2, 4, 4, -20, 1, 1e40, 0, 0, 1 }
  index:add("name", 0, 0, -7)
  index:add(MOVER, 1, 1, 1)
  index:place(3, cull.box(0, 0, 0, 1, 2, 3), M.affine({ 1, 1, 0 }, { 0, 1, 0 }, { 0, 0, -1 }, { 0, 0, -9 }))
  index:place(4, tent(), M.scaling(1, { -1, 0, -2 }))
  return index
end

local function sprites()
  local world = cull.world2d { order = "y" }
  world:set_rects { 0, 0, 5, 5, 3, 3, 5, 5, 1e40, 0, 1, 1 }
  world:place("name", 4, 4, 1, 1, 0.5)
  world:add(MOVER, 1, 1, 2, 2)
  world:set_depth(2, -1)
  return world
end

local function vector() return { 1, 2, -3 } end
local function other() return { 4, 5, 6 } end
local function model() return M.scaling(2, { 1, 2, 3 }) end
local function door() return { { -1, -1, -5 }, { 1, -1, -5 }, { 0, 1, -5 } } end
local function box() return cull.box(0, 0, -9, 1, 1, -8) end
local function camera() return cull.camera { fov = 1.5, far = 100 } end
local function stages()
  return cull.strategy { function() end, "sphere", "exact", plane_coherence = true, motion_coherence = true }
end
local function walls()
  local occlusion, heights = cull.occlusion { width = 18, height = 9 }, {}
  for i = 1, 25 do
    heights[i] = i * i % 7
  end
  occlusion:place("name", cull.occluder(cull.box(-9, -9, -7, 1, 1, -6)))
  occlusion:place(1, cull.occluder { heights = heights, columns = 5, spacing = 9 }, M.scaling(1, { -18, -8, -40 }))
  return occlusion
end
local function flat_walls()
  local made, cells = cull.walls2d(), {}
  for i = 1, 64 do
    cells[i] = i % 3 == 0
  end
  made:place("name", 6, -9, 1, 12)
  made:place_tiles(1, { cells = cells, columns = 8, size = 2, x = -20 })
  return made
end
local function options()
  return { layers = 1, max_distance = 90, min_size = 0, strategy = stages(), stats = {}, occlusion = walls() }
end

-- By "owner.name", or by name alone; each returns the arguments after self.
local arguments = {
  sphere = function() return vector(), 1 end,
  box = function() return vector(), other() end,
  rect = function() return 0, 0, 1, 1 end,
  obb = function() return box(), model(), "column" end,
  cone = function() return vector(), other(), 1, 9 end,
  plane = function() return vector(), other() end,
  box_from_points = door,
  sphere_from_points = door,
  camera = function()
    return { fov = 1, aspect = 1, near = 1, far = 9, position = vector(), target = other(), up = { 0, 1, 0 } }
  end,
  frustum = function() return { projection = camera():projection(), view = model(), depth = "-1..1", margin = 1 } end,
  list = function() return { origin = vector() } end,
  quadtree = function() return { capacity = 2, max_depth = 9, axes = "xz" } end,
  octree = function() return { capacity = 2 } end,
  strategy = function() return { "radar", type, plane_masks = true } end,
  lods = function() return { distances = { 5, 50 }, hysteresis = 0.1 } end,
  classify = function() return box(), stages() end,
  intersects = box,
  contains = vector,
  transformed = function() return model(), "column" end,
  to_local = function() return model(), "column" end,
  merge = box,
  distance = vector,
  portal = door,
  shadow_casters = vector,
  edges = function() return 9, {} end,
  look_at = function() return vector(), other(), { 0, 1, 0 } end,
  resize = function() return 800, 600 end,
  view = function() return "row", {} end,
  slice = function() return 1, 2 end,
  region = function() return 0, 0, 1, 1 end,
  ray = function() return 0.5, 0.5 end,
  add = function() return {}, box(), 1 end,
  update = function() return 1, cull.box(0, 0, 0, 1, 1, math.huge), 2 end,
  move = function() return 2, { 50, 60, 70 } end,
  sync = function() return { MOVER }, "x", "y" end,
  remove = function() return "name" end,
  has = function() return 1 end,
  shape = function() return 1 end,
  layers = function() return 1 end,
  set_boxes = function() return { 0, 0, 0, 1, 1, 1, 5, 5, 5, 6, 6, math.huge, 7, 7, 7, 8, 8, 8 }, 5 end,
  set_spheres = function() return { 0, 0, 0, 1 }, 1 end,
  set_positions = function() return { 0, 0, 90, 1e45, 1, 1 }, 1 end,
  query = function() return { camera(), box() }, {}, { sort = "near", strategy = stages(), stats = {} } end,
  query_lods = function() return camera(), surface.make("lods"), { {}, {} }, options() end,
  walk = function() return function() return "descend" end, {} end,
  raycast = function() return 0, 0.5, 0, 0, 0, -1, 99, 1, {} end,
  nearest = function() return vector(), 99, 1 end,
  project = vector,
  screen_rect = box,
  raycast_all = function() return { 0, 0, 0 }, { 0, 0, -1 }, 99, 1, {} end,
  pick = function() return camera(), 0.5, 0.5, { layers = 1, hit = {} } end,
  grown = function() return 1 end,
  rect_from_points = door,
  place = function() return {}, box(), model(), "gl", 3 end,
  place_all = function() return box(), model(), { first = 2, count = 1, layers = 2, layout = "column" } end,
  ["octree.place"] = function() return {}, tent(), model(), "gl", 3 end,
  ["octree.place_all"] = function() return tent(), model(), { first = 6 } end,
  mesh = function()
    local vertices = ("\0\0\0\64\0\0\0\0\0\0\0\0"):rep(4)
    return { vertices = vertices, stride = 16, offset = 4, indices = "\0\0\1\0\2\0", index_type = "uint16" }
  end,
  world2d = function() return { order = "added", origin = { 1, 2 } } end,
  ["world2d.add"] = function() return {}, 1, 2, 3, 4, 1 end,
  ["world2d.update"] = function() return "name", 1, 2, 3, 4, 1 end,
  ["world2d.place"] = function() return 9, 3, 4, 1, 2, 0.5, 2, -2, 1, 1, 0.1, 0.2 end,
  ["world2d.rect"] = function() return "name" end,
  ["world2d.query"] = function() return surface.make("sight"), {}, { layers = 1 } end,
  set_depth = function() return 1, 5 end,
  depth = function() return 2 end,
  set_layers = function() return "name", 2 end,
  set_rects = function() return ("\0"):rep(40), { first = 3, stride = 20, offset = 4, layers = 2 } end,
  query_rect = function() return 0, 0, 9, 9, {}, { layers = 1 } end,
  query_point = function() return 4, 4, {}, { layers = 1 } end,
  query_circle = function() return 4, 4, 2, {}, { layers = 1 } end,
  query_segment = function() return 0, 0, 9, 9, {}, { layers = 1 } end,
  occluder = function()
    return { vertices = { 0, 0, -3, 9, 0, -3, 9, 9, -3, 0, 9, -4 }, indices = { 1, 2, 3, 1, 3, 4 }, two_sided = true }
  end,
  occlusion = function() return { width = 9, height = 6 } end,
  ["occlusion.place"] = function() return {}, surface.make("occluder"), model(), "column" end,
  hides = function() return camera(), box() end,
  depths = function() return camera(), {} end,
  sight = function() return { walls = flat_walls(), range = 30, half_angle = 3 } end,
  look = function() return 1, 2, 3 end,
  polygon = function() return {} end,
  ["sight.intersects"] = function() return 9, 1 end,
  ["walls2d.place"] = function() return "name", door(), model() end,
  place_line = function() return {}, { 1, 1, 2, 5, 9, 9 } end,
  place_tiles = function()
    local even, odd = { 1, 0, 1, 0, 1, 0, 1 }, { 0, 1, 0, 1, 0, 1, 0 }
    return {}, { cells = { even, odd, even }, size = { 2, 3 }, x = 1, y = 2 }
  end,
  set_pivot = function() return 1, 50 end,
  ["world2d.raycast"] = function() return -5, 1, 1, 0, 99, 1, {} end,
  ["world2d.nearest"] = function() return -5, 1, 99, 1 end,
  gather = function() return "source", 1, "not a Data" end,
  ["tracker.update"] = function() return filled("octree"), camera(), options() end,
}

function surface.make(kind)
  if kind == "list" or kind == "quadtree" or kind == "octree" then
    return filled(kind)
  elseif kind == "world2d" then
    return sprites()
  elseif kind == "occlusion" then
    return walls()
  elseif kind == "walls2d" then
    return flat_walls()
  end
  return cull[kind]((arguments[kind] or function() end)())
end

surface.TYPES = {}
for kind in pairs(core.methods) do
  surface.TYPES[#surface.TYPES + 1] = kind
end
table.sort(surface.TYPES)

-- A list of {name, call, arguments}; `arguments` makes a fresh list, self first, with its length in n.
surface.functions = {}

local function list_functions(owner, functions)
  for name, call in pairs(functions) do
    local make = arguments[owner .. "." .. name] or arguments[name == "set" and owner or name] or function() end
    if type(call) == "function" then
      table.insert(surface.functions, {
        name = owner .. (owner == "cull" and "." or ":") .. name, call = call,
        arguments = function()
          local list = owner == "cull" and { make() } or { surface.make(owner), make() }
          list.n = #list
          return list
        end,
      })
    end
  end
end

list_functions("cull", cull)
for _, kind in ipairs(surface.TYPES) do
  list_functions(kind, core.methods[kind])
  list_functions(kind, getmetatable(surface.make(kind)))
end
table.sort(surface.functions, function(a, b) return a.name < b.name end)

-- Values that no caller should pass. `meddle` runs whenever one of the tables is read.
function surface.junk(meddle)
  local function trap(result)
    return setmetatable({}, { __index = function() meddle() return result end, __len = meddle, __newindex = meddle })
  end
  local junk = {
    false, true, 0, -1, 0.5, 3, 2 ^ 31, 2 ^ 53, 1e-310, 1e59, 1e308, math.huge, -math.huge, 0 / 0, "", "row", "near",
    ("\255"):rep(48),
    {}, { {} }, { 1, 2 }, { "a", "b", "c" }, { 1e60, -1e60, 1e-300 }, { x = 1 }, { [2 ^ 31] = 1 }, type, io.stdout,
    coroutine.create(function() end), cull.buffer():pointer(), trap(1), trap(nil), trap({}),
    setmetatable({}, { __index = function() error("trapped") end }),
    setmetatable({}, { __index = function() coroutine.yield() end }),
    setmetatable({}, { getMatrix = meddle }), setmetatable({}, getmetatable(box())),
    function() meddle() return "descend" end,
  }
  for _, kind in ipairs(surface.TYPES) do
    junk[#junk + 1] = surface.make(kind)
    if getmetatable(junk[#junk]).__gc then
      junk[#junk + 1] = surface.make(kind)
      getmetatable(junk[#junk]).__gc(junk[#junk])
    end
  end
  if jit then
    junk[#junk + 1] = require("ffi").new("float[4]")
    junk[#junk + 1] = newproxy(true)
  end
  return junk
end

return surface
