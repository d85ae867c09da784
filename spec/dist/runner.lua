-- Runs specs where busted's own C modules are not to be had, and prints a TAP line for each.
-- Usage: luajit spec/dist/runner.lua FILE...

require "cull"
local counts = require "spec.dist.harness"

-- The LuaJIT snapshot in Debian 12 miscompiles the reference's vector arithmetic on ARM64, unless it is run with
-- -O-fuse. Only the specs' own modules are kept from the compiler, so the library runs as it does in a game.
if jit.arch == "arm64" then
  table.insert(package.loaders, 1, function(name)
    local module = (name:find("^spec%.") or name:find("^examples%."))
      and assert(loadfile(package.searchpath(name, package.path)))
    if module then
      jit.off(module, true)
    end
    return module
  end)
end

for _, path in ipairs(arg) do
  dofile(path)
end
local total, failures = counts.total, counts.failures
print(("%s %s, %s kernel: %d specs, %d failures"):format(jit.os, jit.arch, require("cull").kernel(), total, failures))
os.exit(failures == 0 and total > 0 and 0 or 1)
