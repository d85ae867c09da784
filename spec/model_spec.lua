local check = require "spec.support.check"
local crowds = require "spec.model.crowds"
local deck = require "spec.model.deck"
local history = require "spec.model.history"
local queries = require "spec.model.queries"
local rays = require "spec.model.rays"
local scenes = require "spec.support.scenes"

-- Long random runs against a plain table of shapes. CULL_SEED and CULL_ROUNDS give other runs.

local FIRST_SEED, ROUNDS = tonumber(os.getenv("CULL_SEED") or 1), tonumber(os.getenv("CULL_ROUNDS") or 7)

local function deck_of(weights)
  return deck.new(weights, history.steps, queries, rays, crowds.steps)
end

local WEIGHTS = [[
  add_or_update 130 place 50 move 120 remove 110 set_shapes 5 place_all 3 set_positions 12 clear 1
  sync 8 set_layers 20
  query 14 lods 8 track 7 tracker_has 3 raycast 7 pick 4 nearest 3 contents 1 gather 1
]]
-- An index without placed items takes other paths.
local DECK, PLAIN_DECK = deck_of(WEIGHTS), deck_of((WEIGHTS:gsub("place%S* %d+", "")))
local HANDLES_DECK = deck_of [[
  add_or_update 8 move 6 remove 2 hand_over 8 replace_index 1 lods 4 steady_lods 6 track 5 tracker_has 3
]]
local CROWD_DECK = deck_of [[
  drift 60 drift_in_bulk 10 add_or_update 6 place 6 remove 6 move 6 sync 4 set_layers 6
  query_as_fresh 16 spots_as_fresh 16 walk_as_fresh 6 track_as_fresh 6 lods 1 raycast 2 pick 1 nearest 2 contents 1
]]

describe("against a plain model", function()
  for position, kind in ipairs(scenes.KINDS) do
    for seed = FIRST_SEED, FIRST_SEED + ROUNDS - 1 do
      it(("a %s holds up, seed %d"):format(kind, seed), function()
        local run = history.new_run(kind, 3 * seed + position)
        for _ = 1, 1200 do
          deck.play(seed % 3 == 0 and PLAIN_DECK or DECK, run)
          check.sound(run.index)
        end
        queries.contents(run)
        assert.is_true(run.seen > 100)
      end)
    end
  end
end)

describe("while handles pass from item to item,", function()
  for position, kind in ipairs(scenes.KINDS) do
    it("trackers and lods hold up on a " .. kind, function()
      -- An odd seed has items that are not integers. Only those have handles.
      local run = history.new_run(kind, 2 * (3 * FIRST_SEED + position) + 1)
      run.pool = { check.unpack(run.pool, 141) }
      for _ = 1, 60 do
        history.steps.add_or_update(run)
      end
      for _ = 1, 300 do
        deck.play(HANDLES_DECK, run)
      end
      check.sound(run.index)
      assert.is_true(run.seen > 100, "too little was in view to tell")
    end)
  end
end)

describe("with thousands of items that drift,", function()
  for position, kind in ipairs(scenes.KINDS) do
    it(("a %s answers as a fresh one"):format(kind), function()
      local run = crowds.new_run(kind, 3 * FIRST_SEED + position, 2500)
      -- Validating is rare, since it might put right what a query would have found wrong.
      for round = 1, 90 do
        deck.play(CROWD_DECK, run)
        if round % 30 == 0 then
          check.sound(run.index)
        end
      end
      assert.is_true(run.seen > 100, "too little was in view to tell")
    end)
  end
end)
