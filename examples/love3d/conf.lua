function love.conf(config)
  config.window.title = "cull"
  config.window.width, config.window.height = 1280, 720
  config.window.minwidth, config.window.minheight = 800, 480
  config.window.resizable, config.window.vsync = true, 0
  config.modules.audio, config.modules.sound, config.modules.physics = false, false, false
end
