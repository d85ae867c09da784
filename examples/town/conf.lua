function love.conf(config)
  config.window.title = "cull: occlusion"
  config.window.width, config.window.height = 1280, 720
  config.window.minwidth, config.window.minheight = 800, 480
  config.window.resizable, config.window.vsync = true, 0
  config.window.depth = love.getVersion() >= 12 or 24
  config.modules.physics = false
  -- love.js's compatibility build crashes without its audio module.
  config.modules.audio, config.modules.sound = love._os == "Web", love._os == "Web"
end
