-- Finds by rays where a person could stand in a level, whatever its units. Y is up.

local cull = require "cull"
local new_random = require "examples.support.random"

local floors = {}

local FRONTS, BACKS = 1, 2
local SPOTS, MOST_COLUMNS, MOST_STOREYS = 4000, 20000, 32
local LEAST_UPRIGHT = 0.7
local EYE_IN_METRES = 1.7

---@class floors.Spot
---@field x number
---@field y number
---@field z number
---@field headroom number Infinite under the sky.
---@field turn? number A direction with room ahead.
---@field walls? integer How many of eight directions end at a wall.

---@class floors.Survey
---@field spots floors.Spot[] In no order. Empty if the level has no floor.
---@field eye_height number

---@param numbers number[]
---@param share number
---@return number? value That share of the numbers lie under it.
local function quantile(numbers, share)
  table.sort(numbers)
  return numbers[math.floor(share * #numbers) + 1]
end

---@param spots floors.Spot[]
---@param test fun(spot: floors.Spot): boolean
---@return floors.Spot[]
local function those(spots, test)
  local passed = {}
  for _, spot in ipairs(spots) do
    passed[#passed + 1] = test(spot) and spot or nil
  end
  return passed
end

---@param spot floors.Spot
---@return boolean
local function is_roofed(spot)
  return spot.headroom < math.huge
end

---Where most of the corners lie on one axis, which leaves out a sky box or a vast ground plane.
---@param mesh cull.lab.Level
---@param axis integer
---@return number low, number high
local function busy_range(mesh, axis)
  local random, values = new_random(axis), {}
  for i = 1, 2000 do
    values[i] = mesh.vertices[3 * random:pick(mesh.indices) - 3 + axis]
  end
  return quantile(values, 0.02), quantile(values, 0.98)
end

---@class floors.Prober
---@field rays cull.Index
---@field top number Above all of the level.
---@field step number Too short to matter.
local Prober = {}
Prober.__index = Prober

---@return number distance To the first front.
---@return boolean is_behind Whether a back comes before it, as it does from inside a solid.
function Prober:look(x, y, z, dx, dy, dz)
  local distance = select(2, self.rays:raycast(x, y, z, dx, dy, dz, math.huge, FRONTS)) or math.huge
  return distance, self.rays:raycast(x, y, z, dx, dy, dz, math.max(distance - self.step, 0), BACKS) ~= nil
end

---Adds the floors at x and z. A surface under the sky with another below it is a roof.
---@param x number
---@param z number
---@param spots floors.Spot[]
function Prober:add_floors(x, z, spots)
  local y, hit, roof = self.top, {}, nil
  for _ = 1, MOST_STOREYS do
    if not self.rays:raycast(x, y, z, 0, -1, 0, math.huge, FRONTS, hit) then
      break
    end
    y, roof = hit.y - self.step, nil
    local headroom, is_behind = self:look(x, hit.y + self.step, z, 0, 1, 0)
    if hit.ny >= LEAST_UPRIGHT and not is_behind then
      local spot = { x = x, y = hit.y, z = z, headroom = headroom }
      spots[#spots + 1], roof = is_roofed(spot) and spot or nil, not is_roofed(spot) and spot or nil
    end
  end
  spots[#spots + 1] = roof
end

---Whether there is room to stand, away from walls and ledges. Fills in the spot's `walls` and `turn`.
---@param spot floors.Spot
---@param height number Of the eye.
---@param angle number The first direction to try.
---@return boolean
function Prober:can_stand(spot, height, angle)
  if spot.headroom < 1.1 * height then
    return false
  end
  local x, y, z, backs, most = spot.x, spot.y + height, spot.z, 0, -1
  spot.walls = 0
  for i = 1, 8 do
    local turn = angle + i * math.pi / 4
    local dx, dz = math.cos(turn), math.sin(turn)
    local room, is_behind = self:look(x, y, z, dx, 0, dz)
    backs, spot.walls = backs + (is_behind and 1 or 0), spot.walls + (room < math.huge and 1 or 0)
    if backs > 2 or room < height / 4 or i % 2 == 0
      and not self.rays:raycast(x + dx * height / 5, y, z + dz * height / 5, 0, -1, 0, 1.5 * height, FRONTS) then
      return false
    end
    -- The first that neither faces a near wall nor leaves the level, or else the best.
    local worth = is_behind and 0 or room == math.huge and height or math.min(room, 6 * height)
    if worth > most then
      spot.turn, most = turn, worth
    end
  end
  return true
end

---That of a person in metres, unless the ceilings or the level's width rule that out.
---@param spots floors.Spot[]
---@param width number
---@return number
local function guess_eye_height(spots, width)
  local headrooms = {}
  for _, spot in ipairs(spots) do
    headrooms[#headrooms + 1] = is_roofed(spot) and spot.headroom > width / 500 and spot.headroom or nil
  end
  if #headrooms < #spots / 20 or #headrooms == 0 then
    return math.max(math.min(EYE_IN_METRES, width / 10), width / 2000)
  end
  local ceiling = quantile(headrooms, 0.5)
  return ceiling > 2 and ceiling < 10 and EYE_IN_METRES or math.min(0.3 * ceiling, width / 10)
end

---Drops the spots that are much more in the open than the rest, such as the tops of outer walls.
---@param spots floors.Spot[]
---@return floors.Spot[]
local function inner(spots)
  local roofed, counts = those(spots, is_roofed), {}
  spots = #roofed > #spots / 2 and roofed or spots
  for i, spot in ipairs(spots) do
    counts[i] = spot.walls
  end
  local usual = quantile(counts, 0.5)
  return those(spots, function(spot) return spot.walls >= usual / 2 end)
end

---@param mesh cull.lab.Level
---@param eye_height? number Default: a guess.
---@return floors.Survey
function floors.survey(mesh, eye_height)
  local rays, identity = cull.list(), { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 }
  for layer, winding in ipairs { [FRONTS] = "ccw", [BACKS] = "cw" } do
    rays:place(layer, cull.mesh { vertices = mesh.vertices, indices = mesh.indices, winding = winding }, identity,
      "column", layer)
  end
  local left, right = busy_range(mesh, 1)
  local back, front = busy_range(mesh, 3)
  local width, top = math.max(right - left, front - back, 1e-6), select(2, cull.box_from_points(mesh.vertices):max())
  local prober = setmetatable({ rays = rays, top = top + width, step = width / 1e5 }, Prober)
  local random, spots = new_random(6), {}
  for _ = 1, MOST_COLUMNS do
    prober:add_floors(random:number(left, right), random:number(back, front), spots)
    if #spots >= SPOTS then
      break
    end
  end
  eye_height = eye_height or guess_eye_height(spots, width)
  spots = those(spots, function(spot) return prober:can_stand(spot, eye_height, random:number(0, 2 * math.pi)) end)
  return { spots = inner(spots), eye_height = eye_height }
end

---@param survey floors.Survey
---@param count integer At most so many.
---@return number[][] poses Each an eye and a target.
function floors.poses(survey, count)
  local poses, height = {}, survey.eye_height
  for i = 1, math.min(count, #survey.spots) do
    local spot = survey.spots[i]
    local x, y, z = spot.x, spot.y + height, spot.z
    poses[i] = { x, y, z, x + height * math.cos(spot.turn), y, z + height * math.sin(spot.turn) }
  end
  return poses
end

---Boxes from the size of a stool to that of a cupboard, on the spots that the poses leave free.
---@param survey floors.Survey
---@param count integer At most so many.
---@param poses integer How many poses were taken.
---@return number[] boxes
function floors.props(survey, count, poses)
  local random, boxes, height = new_random(7), {}, survey.eye_height
  for i = poses + 1, math.min(poses + count, #survey.spots) do
    local spot, half, at = survey.spots[i], random:number(0.08, 0.17) * height, #boxes
    boxes[at + 1], boxes[at + 2], boxes[at + 3] = spot.x - half, spot.y, spot.z - half
    boxes[at + 4], boxes[at + 5], boxes[at + 6] = spot.x + half, spot.y + random:number(0.25, 1) * height, spot.z + half
  end
  return boxes
end

return floors
