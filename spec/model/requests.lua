-- What a random query asks for: its volumes, options and strategy.

local cull = require "cull"
local history = require "spec.model.history"
local random_volume = require "spec.model.volumes"
local scenes = require "spec.support.scenes"

local function random_strategy(random)
  local stages = {}
  for i = 1, random:integer(0, 3) do
    stages[i] = random:number() < 0.1 and function() end or random:pick(scenes.STAGES)
  end
  local exact = random:number() < 0.6
  stages[#stages + 1] = exact and "exact" or nil
  for _, switch in ipairs(scenes.SWITCHES) do
    stages[switch] = random:number() < 0.5
  end
  local keeps_the_eye = stages[1] == "eye_inside" or stages[2] == "eye_inside" or stages[3] == "eye_inside"
  return cull.strategy(stages), exact, keeps_the_eye
end

-- Returns {volumes, argument, options, rules}: `argument` and `options` go to the library, and
-- `volumes` and `rules` to the oracle.
return function(run, needs, sorts)
  local random, options = run.random, {}
  local function sometimes(value)
    return random:number() < 0.3 and value or nil
  end
  options.layers = sometimes(history.random_layers(random))
  options.max_distance = sometimes(run.scale * random:magnitude(0.3, 3))
  options.min_size = sometimes(random:magnitude(1e-3, 0.5))
  options.sort = sorts and sometimes(random:pick { "near", "far" }) or nil
  options.stats = sometimes {}
  local rules = { layers = options.layers, max_distance = options.max_distance, min_size = options.min_size }
  if sometimes(true) then
    local strategy, exact, keeps_the_eye = random_strategy(random)
    options.strategy, rules.loose = strategy, not exact or keeps_the_eye
  end
  local volumes, objects, listed = {}, {}, sometimes(true)
  for i = 1, listed and random:integer(1, 4) or 1 do
    local of_first = i == 1 and (needs or options.sort and "eye")
    volumes[i] = random_volume(run, options.min_size and "screen" or of_first or options.max_distance and "eye", listed)
    objects[i] = volumes[i].volume
  end
  return { volumes = volumes, argument = listed and objects or objects[1], options = options, rules = rules }
end
