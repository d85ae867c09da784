-- The blocks of Lua in the docs.

local check = require "spec.support.check"

local examples = {}

function examples.of(path)
  local blocks = {}
  for code in check.read_file(path):gmatch("```lua\n(.-)```") do
    blocks[#blocks + 1] = code
  end
  return blocks
end

-- Returns the lines that it printed.
function examples.run(code, globals)
  local printed, environment = {}, setmetatable(globals or {}, { __index = _G })
  function environment.print(...)
    local words = { ... }
    for i, word in ipairs(words) do
      words[i] = tostring(word)
    end
    printed[#printed + 1] = table.concat(words, " ")
  end
  local example = setfenv and setfenv(assert(loadstring(code)), environment) or load(code, "example", "t", environment)
  assert(example)()
  return printed
end

return examples
