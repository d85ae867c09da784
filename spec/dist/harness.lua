-- As much of busted as the specs use, in plain Lua. It prints a TAP line for each, and returns the counts so far.

require "spec.support.setup"
rawset(_G, "assert", require "luassert")

local groups, counts = {}, { total = 0, failures = 0 }

rawset(_G, "describe", function(name, body)
  groups[#groups + 1] = { name = name }
  body()
  groups[#groups] = nil
end)

rawset(_G, "before_each", function(prepare)
  table.insert(groups[#groups], prepare)
end)

rawset(_G, "it", function(name, test)
  local names = {}
  local passed, fault = xpcall(function()
    for depth, group in ipairs(groups) do
      names[depth] = group.name
      for _, prepare in ipairs(group) do
        prepare()
      end
    end
    test()
  end, function(reason) return debug.traceback(tostring(reason)) end)
  print(("%s - %s %s%s"):format(passed and "ok" or "not ok", table.concat(names, " "), name,
    passed and "" or "\n" .. fault))
  counts.total, counts.failures = counts.total + 1, counts.failures + (passed and 0 or 1)
end)

return counts
