-- Walks through a level, and shows what occlusion removes.
-- Usage: occlusion_demo.lua level.obj

local cull = require "cull"
local level = require "examples.support.level"
local world = require "examples.support.world"

local scene, name = level.load(arg[1])
local index, walls = world.index(scene.boxes, world.tree_for(scene.boxes)), cull.occlusion()
walls:place("level", scene.occluder)
print(("%d items and %.0f triangles from %s, %d views, %s, %s kernel\n"):format(
  #index, #scene.mesh.indices / 3, name, #scene.cameras, jit and jit.version or _VERSION, cull.kernel()))

print(("%-24s %12s %10s"):format("", "mean items", "ms/frame"))
for _, case in ipairs { { "in the frustum" }, { "kept by occlusion", { occlusion = walls } } } do
  local frames, total, start, visible = 0, 0, os.clock(), cull.buffer()
  repeat
    for _, camera in ipairs(scene.cameras) do
      frames, total = frames + 1, total + #index:query(camera, visible, case[2])
    end
  until os.clock() - start > 0.25
  print(("%-24s %12.1f %10.4f"):format(case[1], total / frames, (os.clock() - start) / frames * 1000))
end
