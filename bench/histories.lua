-- What a game's history does to an index: its queries beside those of a fresh one, and its slowest call.

local cull = require "cull"
local histories = require "spec.support.histories"
local measure = require "bench.measure"
local peers = require "peers"

local time, ratio = measure.time, measure.ratio

---@param index cull.Index
---@param volumes cull.Volume[]
---@return fun(): number
local function asking(index, volumes)
  local buffer = cull.buffer()
  local function ask()
    for i = 1, #volumes do
      index:query(volumes[i], buffer)
    end
  end
  return function() return measure.median(function() return measure.once(ask) / #volumes end) end
end

---The history is played twice, and each call keeps its better time: a pause of the machine's does not come twice.
---@param history table
---@param count integer
---@return table run
---@return number slowest
local function play(history, count)
  local slow, slowest, run = {}, 0, nil
  for round = 1, 2 do
    local calls = 0
    run = histories.play(history, count, function(method, ...)
      local start = peers.now()
      method(...)
      local seconds = peers.now() - start
      calls = calls + 1
      if round == 2 then
        slowest = math.max(slowest, math.min(seconds, slow[calls] or 2e-6))
      elseif seconds > 2e-6 then
        slow[calls] = seconds
      end
    end)
  end
  return run, slowest
end

local function section()
  local row = measure.table("After a history, as multiples of a fresh index", {
    "what has happened to the items", "items", "view", "small query", "memory", "slowest call",
  })
  for _, size in ipairs { 1e4, 1e5, 1e6 } do
    for _, history in ipairs(size <= (tonumber(os.getenv("MAX_ITEMS") or "") or size) and histories.all or {}) do
      local run, slowest = play(history, math.floor(size))
      local view, fresh_view, small, fresh_small = measure.in_turns(asking(run.index, run.views),
        asking(run.fresh, run.views), asking(run.index, run.spots), asking(run.fresh, run.spots))
      row(history.name, size, history.against_cubes and "-" or ratio(view / fresh_view),
        ratio(small / fresh_small), ratio(run.index:memory() / run.fresh:memory()), time(slowest))
    end
  end
end

return { histories = section }
