-- For the games that only print.
function love.conf(config)
  config.window.width, config.window.height = 64, 64
end
