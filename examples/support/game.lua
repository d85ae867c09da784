-- A game's whole frame: a twentieth of the items move; then come one view with bands, a size cut-off and a sort, a
-- tracker, three shadow cascades and fifty small queries. lua_game.lua does the same without cull.

local cull = require "cull"
local new_random = require "examples.support.random"
local world = require "examples.support.world"

local game = { MIN_SIZE = 0.002, SPOTS = 50 }

---@class game.Step
---@field camera cull.Camera
---@field time number How far along their paths the movers are.
---@field spots number[][] The small queries, each a centre and a radius.

---@class game.Script What happens in each frame, whoever does the culling.
---@field boxes number[]
---@field far number
---@field limits number[] Between the bands.
---@field movers number[] For each: its item, its centre at time 0, and its velocity.
---@field steps game.Step[]

---@param boxes number[]
---@param cameras cull.Camera[]
---@param stride? integer Every so many items, one moves. Default: 20.
---@return game.Script
function game.script(boxes, cameras, stride)
  local random, count, size = new_random(3), math.floor(#boxes / 6), world.typical_size(boxes)
  local far = cameras[1]:planes()[6]
  far = cull.plane(far[1], far[2], far[3], far[4]):distance(cameras[1]:position())
  local script = { boxes = boxes, far = far, limits = { far / 8, far / 4, far / 2 }, movers = {}, steps = {} }
  for item = 1, count, stride or 20 do
    local x, y, z = world.center_of(boxes, item)
    for _, number in ipairs { item, x, y, z, random:number(-size, size) / 5, 0, random:number(-size, size) / 5 } do
      script.movers[#script.movers + 1] = number
    end
  end
  for frame, camera in ipairs(cameras) do
    local spots = {}
    for i = 1, game.SPOTS do
      spots[i] = { world.center_of(boxes, random:integer(1, count)) }
      spots[i][4] = 4 * size
    end
    -- There and back, so that a lap can be repeated.
    script.steps[frame] = { camera = camera, time = math.min(frame, #cameras - frame), spots = spots }
  end
  return script
end

---What can cast a shadow into one of the three parts of the view.
---@param script game.Script
---@param camera cull.Camera
---@param which integer
---@param out? cull.Frustum
---@return cull.Frustum
function game.cascade(script, camera, which, out)
  local far = script.far / 2 ^ (4 - which)
  return camera:slice(which == 1 and 0 or far / 2, far, out):shadow_casters(0.3, -1, 0.2, out)
end

---All of a frame that comes after the moves.
---@param script game.Script
---@param index cull.Index
---@param with_tables boolean Results in tables, or else in buffers.
---@return fun(step: game.Step): integer Gives how many items are to be drawn.
function game.queries(script, index, with_tables)
  local function new_out() return with_tables and {} or cull.buffer() end
  local bands, casters = { new_out(), new_out(), new_out(), new_out() }, { new_out(), new_out(), new_out() }
  local options, nearby = { min_size = game.MIN_SIZE, sort = "near" }, new_out()
  local tracker, sphere, cascade = cull.tracker(), cull.sphere(0, 0, 0, 0), cull.camera():slice(1, 2)
  return function(step)
    local camera = step.camera
    local _, drawn = index:query_lods(camera, script.limits, bands, options)
    tracker:update(index, camera)
    for which = 1, 3 do
      index:query(game.cascade(script, camera, which, cascade), casters[which])
    end
    for _, spot in ipairs(step.spots) do
      index:query(sphere:set(spot[1], spot[2], spot[3], spot[4]), nearby)
    end
    return drawn
  end
end

---@param script game.Script
---@param kind "list"|"quadtree"|"octree"
---@param with_tables boolean Tables as items, and results in tables; or else integers and buffers.
---@return fun(step: game.Step): integer play
function game.with_cull(script, kind, with_tables)
  local index, items = world.index(script.boxes, kind, with_tables)
  local movers, queries = script.movers, game.queries(script, index, with_tables)
  return function(step)
    local time = step.time
    for at = 1, #movers, 7 do
      index:move(items[movers[at]], movers[at + 1] + time * movers[at + 4], movers[at + 2] + time * movers[at + 5],
        movers[at + 3] + time * movers[at + 6])
    end
    return queries(step)
  end
end

---The same with tables that hold their own positions, and one `sync`.
---@param script game.Script
---@param kind "list"|"quadtree"|"octree"
---@return fun(step: game.Step): integer play
function game.with_sync(script, kind)
  local index, items = world.index(script.boxes, kind, true)
  local movers, moving, queries = script.movers, {}, game.queries(script, index, true)
  for at = 1, #movers, 7 do
    moving[#moving + 1] = items[movers[at]]
  end
  return function(step)
    local time, at = step.time, 1
    for i = 1, #moving do
      local item = moving[i]
      item.x, item.y, item.z = movers[at + 1] + time * movers[at + 4], movers[at + 2] + time * movers[at + 5],
        movers[at + 3] + time * movers[at + 6]
      at = at + 7
    end
    index:sync(moving)
    return queries(step)
  end
end

return game
