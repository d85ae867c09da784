-- A deck holds a model's steps, each as often as its weight says.

local deck = {}

-- `weights` is text such as "add 5 remove 2". Each name is that of a function in one of the tables that follow.
function deck.new(weights, ...)
  local cards = {}
  for name, weight in weights:gmatch("(%S+) (%d+)") do
    local card = { name = name }
    for _, steps in ipairs { ... } do
      card.step = card.step or steps[name]
    end
    assert(card.step, "there is no step called " .. name)
    for _ = 1, tonumber(weight) do
      cards[#cards + 1] = card
    end
  end
  return cards
end

-- Takes a random step, and leaves its number and name in `run.last_step`.
function deck.play(cards, run, ...)
  local card = run.random:pick(cards)
  run.steps_taken = (run.steps_taken or 0) + 1
  run.last_step = ("step %d (%s)"):format(run.steps_taken, card.name)
  local succeeded, message = pcall(card.step, run, ...)
  if not succeeded then
    error(run.last_step .. ": " .. tostring(message), 0)
  end
end

return deck
