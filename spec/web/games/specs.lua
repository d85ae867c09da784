-- Runs the specs in the game's spec folder, and prints a TAP line for each.

local cull = require "cull"
local counts = require "spec.dist.harness"

local love = love
for _, name in ipairs(love.filesystem.getDirectoryItems "spec") do
  if name:find "_spec%.lua$" then
    love.filesystem.load("spec/" .. name)()
    -- Some put a stand-in there.
    rawset(_G, "love", love)
  end
end
print(("# %s, %s kernel: %d specs, %d failures"):format(_VERSION, cull.kernel(), counts.total, counts.failures))
print "done"
