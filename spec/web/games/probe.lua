-- Prints what came of requiring cull and making a query, once the game has run on for some frames.

local started, result = pcall(function()
  local world = require(love.filesystem.getInfo "lib" and "lib.cull" or "cull").world2d()
  world:add("seen", 0, 0, 10, 10)
  world:add("unseen", 500, 0, 10, 10)
  return table.concat((world:query_rect(0, 0, 100, 100)), " ")
end)

local frames = 0
function love.draw()
  frames = frames + 1
  if frames == 3 then
    print((started and "found " or "raised ") .. result)
    print "done"
  end
end
