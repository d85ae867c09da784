-- Random walls and eyes in a run of sprites, and the slow reference for what an eye sees.
--
-- The reference casts one ray between each two neighbouring angles at which anything changes. Points are {x, y},
-- relative to the eye, and an edge is two of them. It blocks a ray from its left, or from either side if `two_sided`.

local check = require "spec.support.check"
local cull = require "cull"
local M = require "spec.support.math3d"
local oracle = require "spec.model.oracle"

local atan2 = math.atan2 or math.atan

local sights = { steps = {} }
local steps = sights.steps

local function cross(a, b) return a[1] * b[2] - a[2] * b[1] end
local function minus(a, b) return { a[1] - b[1], a[2] - b[2] } end

-- How far along the ray from `from` it meets the edge, and from which side; nil if it does not.
local function meet(edge, direction, from)
  local along, start = minus(edge[2], edge[1]), minus(edge[1], from or { 0, 0 })
  local slant = cross(direction, along)
  local distance, share = cross(start, along) / slant, cross(start, direction) / slant
  if slant ~= 0 and distance >= 0 and share >= 0 and share <= 1 then
    return distance, slant > 0
  end
end

local function first_hit(edges, angle)
  local direction, nearest = { math.cos(angle), math.sin(angle) }, math.huge
  for _, edge in ipairs(edges) do
    local distance, from_left = meet(edge, direction)
    nearest = distance and (from_left or edge.two_sided) and math.min(nearest, distance) or nearest
  end
  return nearest
end

local function in_cone(eye, angle)
  return math.abs((angle - eye.angle + math.pi) % (2 * math.pi) - math.pi) <= eye.half_angle
end

-- The sides of a parallelogram, moved outwards.
local function sides_of(corners, eye, by)
  local u, v = minus(corners[2], corners[1]), minus(corners[4], corners[1])
  local area, sides, grown = math.abs(cross(u, v)), {}, {}
  local grow_u, grow_v = by * M.length { v[1], v[2], 0 } / area, by * M.length { u[1], u[2], 0 } / area
  for i, step in ipairs { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, 1 } } do
    grown[i] = {
      corners[i][1] - eye.x + step[1] * grow_u * u[1] + step[2] * grow_v * v[1],
      corners[i][2] - eye.y + step[1] * grow_u * u[2] + step[2] * grow_v * v[2],
    }
  end
  for i = 1, 4 do
    sides[i] = { grown[i], grown[i % 4 + 1], two_sided = true }
  end
  return sides
end

local function turning_angles(eye, edges, sides)
  local angles = { -math.pi, math.pi }
  local function add(point, along, share)
    angles[#angles + 1] = atan2(point[2] + along[2] * share, point[1] + along[1] * share)
  end
  for sign = -1, 1, 2 do
    add({ 0, 0 }, { math.cos(eye.angle + sign * eye.half_angle), math.sin(eye.angle + sign * eye.half_angle) }, 1)
  end
  for _, edge in ipairs(edges) do
    add(edge[1], edge[1], 0)
    add(edge[2], edge[2], 0)
  end
  for _, side in ipairs(sides) do
    local along = minus(side[2], side[1])
    local square = along[1] ^ 2 + along[2] ^ 2
    local middle = -(side[1][1] * along[1] + side[1][2] * along[2]) / square
    local half = math.sqrt(math.max(0, math.min(eye.range, 1e6) ^ 2 - cross(side[1], along) ^ 2 / square) / square)
    add(side[1], along, 0)
    add(side[1], along, middle - half)
    add(side[1], along, middle + half)
    for _, edge in ipairs(edges) do
      local share = meet(edge, along, side[1])
      if share and share <= 1 then
        add(side[1], along, share)
      end
    end
  end
  table.sort(angles)
  return angles
end

local function sees(eye, edges, sides)
  local turns = 0
  for _, side in ipairs(sides) do
    turns = turns + (cross(side[1], side[2]) > 0 and 1 or -1)
  end
  local angles = math.abs(turns) == 4 and {} or turning_angles(eye, edges, sides)
  for i = 2, #angles do
    local angle = (angles[i - 1] + angles[i]) / 2
    local entry = angles[i] - angles[i - 1] > 1e-9 and in_cone(eye, angle) and first_hit(sides, angle) or math.huge
    if entry < math.huge and entry <= eye.range and entry <= first_hit(edges, angle) then
      return true
    end
  end
  return #angles == 0
end

local function edges_from(run, eye)
  local edges = {}
  for key = 1, 12 do
    for _, edge in ipairs(run.wall_entries[key] and run.wall_entries[key].edges or {}) do
      local at = { eye.x, eye.y }
      edges[#edges + 1] = { minus(edge[1], at), minus(edge[2], at), two_sided = edge.two_sided }
    end
  end
  return edges
end

local function outline(points, closed)
  local edges, area = {}, 0
  for i = 3, #points do
    area = area + cross(minus(points[i - 1], points[1]), minus(points[i], points[1]))
  end
  for i = 1, #points - (closed and 0 or 1) do
    local from, to = points[i], points[i % #points + 1]
    edges[i] = { area > 0 and to or from, area > 0 and from or to, two_sided = not closed }
  end
  return edges
end

local function rectangle(x, y, w, h)
  return outline({ { x, y }, { x + w, y }, { x + w, y + h }, { x, y + h } }, true)
end

-- Most lie on the sprites' grid, so that they touch, repeat and line up. Each gives a call and its edges.
local WALLS = {}

function WALLS.rect(random, x, y)
  local w, h = 5 * random:integer(0, 8), 5 * random:integer(0, 8)
  return { "place", x, y, w, h }, rectangle(x, y, w, h)
end

function WALLS.line(random, x, y)
  local points, flat = {}, {}
  for i = 1, random:integer(2, 4) do
    points[i] = { x + 10 * random:integer(-4, 4), y + 10 * random:integer(-4, 4) }
    flat[2 * i - 1], flat[2 * i] = points[i][1], points[i][2]
  end
  return { "place_line", flat }, outline(points, false)
end

function WALLS.star(random, x, y)
  local own, points, count, flip = {}, {}, random:pick { 3, 7, 40 }, random:pick { 1, -1 }
  local matrix = M.affine({ 1, 0.5, 0 }, { 0, random:pick { 1, -2 }, 0 }, { 0, 0, 1 }, { x, y, 0 })
  for i = 1, count do
    local angle, radius = flip * 2 * math.pi * i / count, random:number(3, 20)
    own[i] = { x = radius * math.cos(angle), y = radius * math.sin(angle) }
    points[i] = M.apply(matrix, { own[i].x, own[i].y, 0 })
  end
  return { "place", own, matrix }, outline(points, true)
end

function WALLS.tiles(random, x, y)
  local rows, cells, edges, h = {}, {}, {}, random:pick { 10, 15 }
  for row = 1, 6 do
    rows[row] = {}
    for column = 1, 7 do
      rows[row][column] = random:pick { 0, false, 0, 1, true }
      cells[#cells + 1] = rows[row][column]
    end
  end
  local function is_solid(column, row) return rows[row] and rows[row][column] and rows[row][column] ~= 0 end
  for i = 0, 41 do
    local column, row = i % 7 + 1, math.floor(i / 7) + 1
    for side, edge in ipairs(is_solid(column, row) and rectangle(x + 10 * column - 10, y + h * row - h, 10, h) or {}) do
      local step = ({ { 0, -1 }, { 1, 0 }, { 0, 1 }, { -1, 0 } })[side]
      edges[#edges + 1] = not is_solid(column + step[1], row + step[2]) and edge or nil
    end
  end
  local in_rows = random:number() < 0.5
  local grid = { cells = in_rows and rows or cells, columns = not in_rows and 7 or nil, size = { 10, h }, x = x, y = y }
  return { "place_tiles", grid }, edges
end

local function prepare(run)
  if not run.walls then
    run.walls, run.wall_entries = cull.walls2d(), {}
    run.eye = { x = run.x + 99.3, y = run.y + 99.4, angle = 0, half_angle = math.pi, range = 90 }
    run.sight, run.watcher, run.watched = cull.sight { walls = run.walls, range = 90 }, cull.tracker(), {}
    run.sight:look(run.eye.x, run.eye.y)
  end
  return run.random
end

function steps.place_wall(run)
  local random = prepare(run)
  local key = random:integer(1, 12)
  local make = WALLS[random:pick { "rect", "rect", "rect", "line", "line", "star", "tiles" }]
  local call, edges = make(random, run.x + 5 * random:integer(0, 40), run.y + 5 * random:integer(0, 40))
  run.walls[call[1]](run.walls, key, check.unpack(call, 2))
  run.wall_entries[key] = { call = call, edges = edges }
end

function steps.remove_wall(run)
  local key = prepare(run):integer(0, 12)
  if key == 0 then
    run.walls:clear()
    run.wall_entries = {}
  end
  assert(run.walls:remove(key) == (run.wall_entries[key] ~= nil))
  run.wall_entries[key] = nil
end

local function touches_wall(run, eye)
  for _, edge in ipairs(edges_from(run, eye)) do
    local along = minus(edge[2], edge[1])
    if math.abs(cross(edge[1], along)) < 1e-4 and edge[1][1] * edge[2][1] + edge[1][2] * edge[2][2] < 1e-4 then
      return true
    end
  end
end

-- Half of the eyes are on the grid too, in line with corners and edges.
function steps.look(run)
  local random, eye = prepare(run), run.eye
  local jitter = random:pick { 0, 1 }
  eye.x = run.x + 5 * random:integer(0, 40) + jitter * random:number(0, 5)
  eye.y = run.y + 5 * random:integer(0, 40) + jitter * random:number(0, 5)
  eye.angle = random:pick { math.pi, 0, random:number(-9, 9) }
  run.sight:look(eye.x, eye.y, eye.angle)
end

function steps.set_sight(run)
  local random, eye = prepare(run), run.eye
  local key = random:pick { "range", "half_angle" }
  eye[key] = random:pick(key == "range" and { 30, 75, 400, math.huge } or { 0.05, 0.6, math.pi / 2, 2.5, math.pi })
  run.sight:set { [key] = eye[key] }
end

local function check_polygon(run, edges)
  local eye, made, points = run.eye, pcall(run.sight.polygon, run.sight)
  if not made then
    return assert(eye.range == math.huge and points:find("no end"), points)
  end
  local sides = {}
  for i = 1, #points, 2 do
    local after = (i + 1) % #points + 1
    sides[#sides + 1] =
      { { points[i] - eye.x, points[i + 1] - eye.y }, { points[after] - eye.x, points[after + 1] - eye.y } }
    assert(cross(sides[#sides][1], sides[#sides][2]) > -1e-4, "the polygon turns back")
  end
  for i = #sides, 1, -1 do
    if math.abs(cross(sides[i][1], sides[i][2])) < 1e-5 then
      table.remove(sides, i)
    end
  end
  for _ = 1, 30 do
    local angle = run.random:number(-4, 4)
    local expected = in_cone(eye, angle) and math.min(first_hit(edges, angle), eye.range) or math.huge
    local actual, sag = first_hit(sides, angle), expected > 0.999 * eye.range and 4e-4 * eye.range or 0
    assert(actual == expected or math.abs(actual - expected) < 1e-4 + sag, "the polygon is wrong")
  end
end

local function fresh_sight(run)
  local walls, eye = cull.walls2d(), run.eye
  for key, entry in pairs(run.wall_entries) do
    walls[entry.call[1]](walls, key, check.unpack(entry.call, 2))
  end
  assert(#walls == #run.walls)
  return cull.sight { walls = walls, range = eye.range, half_angle = eye.half_angle }:look(eye.x, eye.y, eye.angle)
end

function steps.see(run)
  local random, eye = prepare(run), run.eye
  local options, edges = { layers = random:integer(1, 3) }, edges_from(run, eye)
  local list = run.world:query(run.sight, nil, options)
  local found, fresh = check.set_of(list), run.world:query(fresh_sight(run), nil, options)
  for i = 1, math.max(#list, #fresh) do
    assert(list[i] == fresh[i], "a fresh sight sees otherwise")
  end
  local entered, left = run.watcher:update(run.world, run.sight, options)
  for _, item in ipairs(left) do
    run.watched[item] = nil
  end
  for _, item in ipairs(entered) do
    run.watched[item] = true
  end
  local is_clear = not touches_wall(run, eye)
  for _, item in ipairs(run.pool) do
    local sprite = run.sprites[item]
    assert(run.watched[item] == found[item], "the tracker sees otherwise")
    local corners = sprite and oracle.shares_a_bit(sprite.layers, options.layers) and sprite.corners
    assert(corners or not found[item], "a sprite of another layer is seen")
    if is_clear and corners and math.abs(cross(minus(corners[2], corners[1]), minus(corners[4], corners[1]))) > 1
      and random:number() < 0.3 then
      assert(sees(eye, edges, sides_of(corners, eye, found[item] and 5e-3 or 1e-6)) == (found[item] or false),
        found[item] and "a hidden sprite is seen" or "a sprite was lost")
      run.seen = run.seen + (found[item] and 1 or 0)
    end
  end
  if is_clear then
    check_polygon(run, edges)
  end
end

return sights
