-- Right calls of every method that has, or may get, a path through the FFI.
--
-- A side is {cull, random, items, indexes, world, ...}: objects made by one copy of the library. Each of `calls.right`
-- takes a side, and returns a function and its arguments. Two sides with one seed get the same calls.

local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local LAYOUTS = { "column", "row", "gl", "cpml", "menori", "g3d", "3dream", "lovr", "defold" }
local BY_ROWS = { row = true, g3d = true, ["3dream"] = true }

local calls = { right = {}, LAYOUTS = LAYOUTS }
local right = calls.right

local function numbers(side, count, low, high)
  if count > 0 then
    return side.random:number(low, high), numbers(side, count - 1, low, high)
  end
end

local function sometimes(side, value)
  return side.random:number() < 0.3 and value or nil
end

local function new_sphere(side)
  return side.cull.sphere(side.random:vector(8), side.random:number(0, 12))
end

-- Some are flat, so that a matrix's column may count for nothing.
local function new_box(side)
  local min, random = side.random:vector(8), side.random
  if random:number() < 0.4 then
    return side.cull.rect(min[1], min[2], numbers(side, 2, 0, 9))
  end
  return side.cull.box(min, M.add(min, { numbers(side, 3, 0, 12) }))
end

local function some_mesh(side)
  if not side.mesh or side.random:number() < 0.2 then
    side.mesh = side.cull.mesh { vertices = { numbers(side, 36, -9, 9) }, two_sided = side.random:number() < 0.5 }
  end
  return side.mesh
end

local function new_matrix(side)
  local random = side.random
  return M.affine(random:vector(1), random:vector(1), random:vector(1), random:pick { random:vector(9), { 0, 0, 0 } })
end

local function new_volume(side)
  local cull, random, kind = side.cull, side.random, side.random:integer(1, 9)
  return kind == 1 and cull.obb(new_box(side), new_matrix(side))
    or kind == 2 and cull.cone(random:vector(5), random:vector(1), random:number(0, 3), 20)
    or kind == 3 and cull.plane(random:vector(5), random:vector(1))
    or kind == 4 and cull.camera { position = random:vector(15), target = { 0, 0, 0 } }
    or kind == 5 and cull.camera { position = random:vector(15), target = { 0, 0, 0 } }:slice(1, 20)
    or kind <= 7 and new_sphere(side) or new_box(side)
end

-- Buffers take only integers, so some sides have no other items.
function calls.new_side(cull, seed)
  local side = { cull = cull, random = scenes.random(seed), indexes = {}, out = {}, buffer = cull.buffer() }
  local random = side.random
  side.items = seed % 2 == 0 and { 1, 2, 3, 4, 5, 6, 70000, 2 ^ 31 - 1 }
    or { 1, 2, 3, 0, -1, 2.5, 2 ^ 31, math.huge, "a", "1", {}, {}, true, false, print }
  side.sphere, side.box, side.tracker = new_sphere(side), new_box(side), cull.tracker()
  side.world = cull.world2d { order = random:pick { "added", "y", "none" }, origin = { random:pick { 0, 64 }, 32 } }
  for i, kind in ipairs(scenes.KINDS) do
    side.indexes[i] = cull[kind] { origin = random:vector(20), capacity = kind ~= "list" and 3 or nil }
  end
  for i = 2, #side.items do
    for _, index in ipairs(side.indexes) do
      index:add(side.items[i], random:pick { new_sphere, new_box }(side), random:integer(1, 3))
    end
    side.world:add(side.items[i], random:number(-9, 9), random:number(-9, 9), numbers(side, 2, 0, 9))
  end
  side.indexes[1]:add(1, side.box)
  side.indexes[1]:remove(2)
  side.buffer = seed % 2 == 0 and side.indexes[1]:items(side.buffer) or side.buffer
  return side
end

local function method(object, name, ...)
  return object[name], object, ...
end

local function on_an_item(side, name, ...)
  return method(side.random:pick(side.indexes), name, side.random:pick(side.items), ...)
end

-- Leaves out the nils at the end, as a caller would.
local function trimmed(...)
  local list, count = { ... }, select("#", ...)
  while count > 0 and list[count] == nil do
    count = count - 1
  end
  return unpack(list, 1, count)
end

local function query_options(side)
  local random = side.random
  return sometimes(side, {
    layers = random:integer(1, 3), sort = sometimes(side, "near"), max_distance = sometimes(side, 6),
  })
end

local function some_out(side)
  return side.random:pick { side.out, side.out, side.buffer, { "stale", "stale" }, false } or nil
end

for _, name in ipairs { "classify", "intersects", "contains" } do
  right["volume:" .. name] = function(side)
    local volume, chance = new_volume(side), side.random:number()
    if chance < 0.1 then
      return method(volume, name, numbers(side, 3, -9, 9))
    elseif chance < 0.2 then
      return method(volume, name, new_box(side), side.cull.strategy { "sphere" })
    end
    return method(volume, name, chance < 0.3 and side.random:vector(9) or new_volume(side))
  end
end

right["sphere:set"] = function(side)
  if sometimes(side, true) then
    return method(side.sphere, "set", side.random:vector(9), side.random:number(0, 9))
  end
  return method(side.sphere, "set", numbers(side, 4, 0, 9))
end

right["box:set"] = function(side)
  local form, x, y, z = side.random:integer(1, 4), numbers(side, 3, -9, 0)
  if form == 1 then
    return method(side.box, "set", { x, y, z }, { x = 1, y = 2, z = 3 })
  elseif form == 2 then
    return method(side.box, "set", x, y, numbers(side, 2, 0, 9))
  end
  return method(side.box, "set", x, y, z, numbers(side, 3, 0, 9))
end

right["#buffer"] = function(side)
  return getmetatable(side.buffer).__len, side.buffer
end

right["buffer[i]"] = function(side)
  return getmetatable(side.buffer).__index, side.buffer, side.random:integer(0, 9)
end

right["index:move"] = function(side)
  if sometimes(side, true) then
    return on_an_item(side, "move", side.random:vector(9))
  end
  return on_an_item(side, "move", numbers(side, 3, -9, 9))
end

right["container:sync"] = function(side)
  local container, items = side.random:pick { side.world, side.indexes[1], side.indexes[3] }, {}
  for _, item in ipairs(side.items) do
    if type(item) == "table" then
      items[#items + 1], item.x, item.y, item.z, item.u, item.v = item, numbers(side, 5, -9, 9)
    end
  end
  return method(container, "sync", items, unpack(sometimes(side, { "u", "v" }) or {}))
end

right["world:query"] = function(side)
  return method(side.world, "query", trimmed(new_volume(side), some_out(side), sometimes(side, { layers = 1 })))
end

right["index:update"] = function(side)
  local shape = side.random:pick { new_sphere, new_box, new_volume }(side)
  return on_an_item(side, "update", trimmed(shape, sometimes(side, side.random:integer(0, 3))))
end

right["index:place"] = function(side)
  local layout, matrix = LAYOUTS[side.random:integer(0, #LAYOUTS)], new_matrix(side)
  if layout == "defold" then
    for i = 0, 15 do
      matrix[("m%d%d"):format(i % 4, math.floor(i / 4))], matrix[i + 1] = matrix[i + 1], nil
    end
  end
  local shape = side.random:pick { new_box, new_box, new_box, new_sphere, some_mesh, some_mesh }(side)
  return on_an_item(side, "place",
    trimmed(shape, BY_ROWS[layout] and M.transpose(matrix) or matrix, layout, sometimes(side, 2)))
end

right["index:query"] = function(side)
  local volume = side.random:pick { new_sphere, new_box, new_volume }(side)
  return method(side.random:pick(side.indexes), "query", trimmed(volume, some_out(side), query_options(side)))
end

right["index:raycast"] = function(side)
  local x, y, z = numbers(side, 3, -30, 30)
  local reach, layers = sometimes(side, side.random:number(0, 40)), sometimes(side, side.random:integer(1, 3))
  side.hit = side.hit or {}
  return method(side.random:pick(side.indexes), "raycast",
    trimmed(x, y, z, side.random:number(-9, 9) - x, -y, -z, reach, layers, side.random:pick { side.hit, false } or nil))
end

right["world:update"] = function(side)
  local item, x, y = side.random:pick(side.items), numbers(side, 2, -9, 9)
  local w = sometimes(side, side.random:number(0, 9))
  return method(side.world, "update", trimmed(item, x, y, w, w and side.random:number(0, 9), sometimes(side, 3)))
end

right["world:place"] = function(side)
  local item, w, h = side.random:pick(side.items), numbers(side, 2, 0, 9)
  if side.random:number() < 0.1 then
    return method(side.world, "place", item, w, h, new_matrix(side))
  end
  return method(side.world, "place", item, w, h, numbers(side, side.random:integer(2, 9), -3, 3))
end

for name, count in pairs { query_rect = 4, query_point = 2, query_circle = 3 } do
  right["world:" .. name] = function(side)
    local arguments = { numbers(side, count, 0, 9) }
    arguments[count + 1], arguments[count + 2] = some_out(side), sometimes(side, { layers = side.random:integer(1, 3) })
    return method(side.world, name, trimmed(unpack(arguments, 1, count + 2)))
  end
end

right["tracker:update"] = function(side)
  local container = side.random:pick { side.world, side.indexes[3], side.indexes[3] }
  return method(side.tracker, "update", trimmed(container, new_volume(side), sometimes(side, { layers = 1 })))
end

-- Items come and go between the calls, so that handles change hands.
function calls.churn(side)
  local random = side.random
  local index, item = random:pick(side.indexes), random:pick(side.items)
  if random:number() < 0.2 then
    index:remove(item)
    side.world:remove(item)
  elseif not index:has(item) then
    index:add(item, new_box(side))
  elseif not side.world:has(item) then
    side.world:add(item, numbers(side, 4, 0, 9))
  else
    index:move(item, numbers(side, 3, -9, 9))
    side.world:update(item, numbers(side, 2, -9, 9))
  end
end

return calls
