-- Runs the specs that need the real LÖVE, and prints a TAP line for each.

function love.errorhandler(message)
  print("not ok - " .. debug.traceback(message))
  os.exit(1)
end

function love.load()
  local failures = 0
  local function it(name, test)
    local passed, fault = xpcall(test, debug.traceback)
    love.graphics.reset()
    print(passed and "ok - " .. name or ("not ok - %s\n%s"):format(name, tostring(fault)))
    failures = failures + (passed and 0 or 1)
  end
  for _, group in ipairs { "data", "drawing", "sprites", "occlusion", "meshes", "sight", "threads" } do
    require(group)(it)
  end
  love.event.quit(failures > 0 and 1 or 0)
end
