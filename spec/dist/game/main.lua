local threads = {}
for i = 1, tonumber(os.getenv("THREADS") or 0) do
  threads[i] = love.thread.newThread("query.lua")
  threads[i]:start()
end
require "query"
for _, thread in ipairs(threads) do
  thread:wait()
  assert(not thread:getError(), thread:getError())
end
assert(require("lib.cull.lab").compare and require("lib.cull.love").instancer)
love.event.quit()
