function love.conf(config)
  config.version = "11.4"
  config.window.title = "cull: sight"
  config.window.width, config.window.height = 800, 512
  config.modules.audio, config.modules.sound, config.modules.physics = false, false, false
end
