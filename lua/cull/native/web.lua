-- The C part under love.js, where the page's cull-web.js has linked it in.

local here = (...):gsub("web$", "")
local files = require(here .. "files")
local places = require(here .. "places")

-- cull-web.js writes "ready" there, or why it is not. Without it, love.js aborts at any attempt to load C.
local STATUS_FILE = "/tmp/cull-web"
local MODULE = "cull_web"

---LÖVE's loader of C modules asks cull-web.js for a library, once it has found a file of the game's. Any will do.
---@return function? open
local function find_opener()
  local game = rawget(_G, "love").filesystem
  local path, open = game.getCRequirePath(), nil
  game.setCRequirePath("main.lua;conf.lua")
  for _, search in ipairs(places.by_require(MODULE)) do
    open = open or search()
  end
  game.setCRequirePath(path)
  return open
end

---@return table? core
---@return string? reason Why there is none.
return function()
  local status = files.read(STATUS_FILE)
  if not status then
    return nil, 'on the web it needs cull-web.js. Copy that beside index.html, and put <script src="cull-web.js">'
      .. "</script> just before the tag of game.js. The page must be an export by love.js 11.4.1, from npm"
  elseif status ~= "ready" then
    return nil, status
  elseif not package.loaded["love.boot"] then
    return nil, "on the web it does not run in a love.thread; require it in the main thread"
  end
  local open = find_opener()
  if not open then
    return nil, "on the web it needs LÖVE's loader of C modules; leave that in package.loaders"
  end
  -- The core learns from an empty table how the runtime makes one.
  return open({})
end
