local check = require "spec.support.check"
local history = require "spec.model.history"
local queries = require "spec.model.queries"
local rays = require "spec.model.rays"
local scenes = require "spec.support.scenes"

-- Long random runs against a plain table of shapes. CULL_SEED and CULL_ROUNDS give other runs.

local FIRST_SEED, ROUNDS = tonumber(os.getenv("CULL_SEED") or 1), tonumber(os.getenv("CULL_ROUNDS") or 7)

-- An index without placed items takes other paths.
local DECK, PLAIN_DECK = {}, {}
local WEIGHTS = [[
  add_or_update 130 place 50 move 120 remove 110 set_shapes 5 place_all 3 set_positions 12 clear 1
  query 14 lods 8 track 7 tracker_has 3 raycast 5 pick 4 contents 1 gather 1
]]
for name, weight in WEIGHTS:gmatch("(%S+) (%d+)") do
  for _ = 1, tonumber(weight) do
    DECK[#DECK + 1] = history.steps[name] or queries[name] or rays[name]
    PLAIN_DECK[#PLAIN_DECK + 1] = not name:find("place") and DECK[#DECK] or nil
  end
end

describe("against a plain model", function()
  for position, kind in ipairs(scenes.KINDS) do
    for seed = FIRST_SEED, FIRST_SEED + ROUNDS - 1 do
      it(("a %s holds up, seed %d"):format(kind, seed), function()
        local run = history.new_run(kind, 3 * seed + position)
        for _ = 1, 1200 do
          run.random:pick(seed % 3 == 0 and PLAIN_DECK or DECK)(run)
          check.sound(run.index)
        end
        queries.contents(run)
        assert.is_true(run.seen > 100)
      end)
    end
  end
end)
