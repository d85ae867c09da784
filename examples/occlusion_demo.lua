-- Stands in a level, and shows how much is hidden and how much of that occlusion removes.
-- Usage: [EYE_HEIGHT=1.7] occlusion_demo.lua level.obj [picture.bmp]

local cull = require "cull"
local floors = require "examples.support.floors"
local level = require "examples.support.level"
local sight = require "examples.support.sight"
local snapshot = require "examples.support.snapshot"
local verdict = require "examples.support.verdict"
local world = require "examples.support.world"

local FEW_OBJECTS, PROPS = 500, 2000

---@param message string
local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local given_height = os.getenv("EYE_HEIGHT") or ""
local eye_height = tonumber(given_height)
if not (arg[1] or ""):lower():find("%.obj$") then
  fail("usage: occlusion_demo.lua level.obj [picture.bmp]")
elseif given_height ~= "" and not (eye_height and eye_height > 0 and eye_height < 1e30) then
  fail(("EYE_HEIGHT must be a number above 0, in the level's units, got %q"):format(given_height))
end

local scene, name = level.load(arg[1], eye_height)
local index, props, walls = world.index(scene.boxes, world.tree_for(scene.boxes)), cull.octree(), cull.occlusion()
local views = #scene.cameras
walls:place("level", scene.occluder)
print(("%s: %.0f triangles, %s, %s kernel"):format(
  name, #scene.mesh.indices / 3, jit and jit.version or _VERSION, cull.kernel()))

if not scene.survey then
  print(("Views: %d, from the .views file."):format(views))
elseif #scene.survey.spots > 0 then
  print(("Views: %d, from %.3g units above the floors.%s"):format(views, scene.survey.eye_height,
    eye_height and "" or " Set EYE_HEIGHT if that is not eye level."))
else
  print(("Views: %d, from outside, since there is no floor with room to stand. Is Y up, and do floors face up?"):format(
    views))
end

local objects = #index
if not scene.has_box_file and objects < FEW_OBJECTS then
  local boxes = floors.props(scene.survey or floors.survey(scene.mesh, eye_height), PROPS, views)
  props:set_boxes(boxes)
  index:set_boxes(boxes, objects + 1)
end
print(("Items: %d from the %s%s."):format(objects,
  scene.has_box_file and ".txt file" or "file's objects or connected parts",
  #props > 0 and (", which is few, so %d made-up props are scattered on the floors"):format(#props) or ""))

---The mean seconds for a query.
---@param options? table
---@return number
local function time_queries(options)
  local frames, start, visible = 0, os.clock(), cull.buffer()
  repeat
    for _, camera in ipairs(scene.cameras) do
      -- One or two views would otherwise find their buffers drawn.
      if options and views <= 2 then
        walls:place("level", scene.occluder)
      end
      index:query(camera, visible, options)
    end
    frames = frames + views
  until os.clock() - start > 0.15
  return (os.clock() - start) / frames
end

local solid, tallies, mean = sight.solid(scene.mesh), {}, { inside = 0, hidden = 0, removed = 0, lost = 0 }
for i, camera in ipairs(scene.cameras) do
  local tally = sight.tally(index, walls, solid, camera)
  tallies[i] = { camera = camera, fates = tally.fates, inside = tally.inside, number = i }
  for _, key in ipairs { "inside", "hidden", "removed", "lost" } do
    mean[key] = mean[key] + tally[key] / views
  end
end
local plain, occluded = time_queries(), time_queries { occlusion = walls }

---@param part number
---@param whole number
---@param what string
---@return string
local function share(part, whole, what)
  return whole > 0 and ("   %.1f%% of %s"):format(100 * part / whole, what) or ""
end

print(("\n%-22s %10s"):format("", "mean items"))
for _, row in ipairs {
  { "in the frustum", mean.inside, ("   %.3f ms a frame"):format(plain * 1000) },
  { "hidden, by rays", mean.hidden, share(mean.hidden, mean.inside, "those") },
  { "removed by occlusion", mean.removed, share(mean.removed, mean.hidden, "the hidden") },
  { "kept", mean.inside - mean.removed, ("   %.3f ms a frame"):format(occluded * 1000) },
  mean.lost > 0 and { "removed, but seen", mean.lost, "   this is a bug in cull" } or nil,
} do
  print(("%-22s %10.1f%s"):format(row[1], row[2], row[3]))
end
print("\n" .. verdict(mean.inside, mean.hidden, mean.removed, occluded - plain))

if arg[2] then
  table.sort(tallies, function(a, b) return a.inside < b.inside or a.inside == b.inside and a.number < b.number end)
  local middling = tallies[math.floor(views / 2) + 1]
  local file, fault = io.open(arg[2], "wb")
  if not file then
    fail("cannot write " .. fault)
  end
  file:write(snapshot(solid, props, middling.camera, index, middling.fates))
  file:close()
  print(("%s shows one view. Green dots are seen, red are removed, and yellow are hidden but kept."):format(arg[2]))
end
