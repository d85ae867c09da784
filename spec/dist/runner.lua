-- Runs specs where busted's own C modules are not to be had, and prints a TAP line for each.
-- Usage: luajit spec/dist/runner.lua FILE...

require "cull"
require "spec.support.setup"
rawset(_G, "assert", require "luassert")

-- The LuaJIT snapshot in Debian 12 miscompiles the reference's vector arithmetic on ARM64, unless it is run with
-- -O-fuse. Only the specs' own modules are kept from the compiler, so the library runs as it does in a game.
if jit.arch == "arm64" then
  table.insert(package.loaders, 1, function(name)
    local module = name:find("^spec%.") and assert(loadfile(package.searchpath(name, package.path)))
    if module then
      jit.off(module, true)
    end
    return module
  end)
end

local groups, failures, total = {}, 0, 0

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
  total, failures = total + 1, failures + (passed and 0 or 1)
end)

for _, path in ipairs(arg) do
  dofile(path)
end
print(("%s %s, %s kernel: %d specs, %d failures"):format(jit.os, jit.arch, require("cull").kernel(), total, failures))
os.exit(failures == 0 and total > 0 and 0 or 1)
