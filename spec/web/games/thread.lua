-- Prints what came of requiring cull in a thread, and then in the main one.

local channel = love.thread.newChannel()
love.thread.newThread([[
  local started, message = pcall(require, "cull");
  (...):push(started and "it started" or message)
]]):start(channel)

function love.update()
  local message = channel:pop()
  if message then
    print(message)
    print(require("cull").kernel())
    print "done"
  end
end
