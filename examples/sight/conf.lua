function love.conf(config)
  config.window.title = "cull: sight"
  config.window.width, config.window.height = 800, 512
  config.modules.physics = false
  -- love.js's compatibility build crashes without its audio module.
  config.modules.audio, config.modules.sound = love._os == "Web", love._os == "Web"
end
