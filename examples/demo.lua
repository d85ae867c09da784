-- Plays a game's whole frame in a level, with cull and in plain Lua.
-- Usage: demo.lua [file of boxes]

local cull = require "cull"
local game = require "examples.support.game"
local lua_game = require "examples.support.lua_game"
local world = require "examples.support.world"

local FRAMES = 12

local boxes, name = world.load(arg[1], 100000)
local script, tree = game.script(boxes, world.flight(boxes, FRAMES, math.rad(FRAMES))), world.tree_for(boxes)
print(("%.0f boxes from %s, %s, %s kernel"):format(#boxes / 6, name, jit and jit.version or _VERSION, cull.kernel()))
print("Each frame moves 5% of them, then runs one view with bands, a size cut-off and a sort,")
print("a tracker, three shadow cascades and 50 small queries.\n")

---Repeats the flight until the clock can be trusted.
---@param play fun(step: game.Step): integer
---@return number drawn
---@return number milliseconds
local function fly(play)
  local frames, drawn, start = 0, 0, os.clock()
  repeat
    for _, step in ipairs(script.steps) do
      drawn = drawn + play(step)
    end
    frames = frames + FRAMES
  until os.clock() - start > 0.25
  return drawn / frames, (os.clock() - start) / frames * 1000
end

local ROW = "%-32s %10.1f %10.3f %9.0fx"
local loop_drawn, loop_time = fly(lua_game(script))
local drawn, time
print(("%-32s %10s %10s %10s"):format("", "mean drawn", "ms/frame", "speed"))
print(ROW:format("plain Lua loops", loop_drawn, loop_time, 1))
for _, items in ipairs { "tables", "integers" } do
  drawn, time = fly(game.with_cull(script, tree, items == "tables"))
  print(ROW:format(("%s, with %s as items"):format(tree, items), drawn, time, loop_time / time))
end
if loop_drawn - drawn >= 0.05 then
  print("\nThe loops test six planes only, so they also draw some boxes that are just outside a corner.")
elseif drawn - loop_drawn >= 0.05 then
  print("\ncull rounds towards visible, so it also draws some boxes that are a hair outside the view, or too small.")
end
