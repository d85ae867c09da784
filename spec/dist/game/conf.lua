if os.getenv("EARLY") then
  require "lib.cull"
end

function love.conf(t)
  t.identity = "shipped"
  for _, name in ipairs { "window", "graphics", "audio", "joystick" } do
    t.modules[name] = false
  end
end

function love.errorhandler(message)
  print(message)
  os.exit(1)
end
