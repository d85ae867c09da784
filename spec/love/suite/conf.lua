-- These specs keep to LÖVE 11's forms, which LÖVE 12 must still take. Its banner would get into their pictures.
love.setDeprecationOutput(false)

function love.conf(config)
  config.window.width, config.window.height, config.window.depth, config.window.vsync = 320, 200, 24, 0
  config.modules.audio, config.modules.sound = false, false
end
