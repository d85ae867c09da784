-- Usage: main.lua section...
-- SCENE is a scene's name or a file of boxes; MAX_ITEMS leaves out the larger sizes.

local cull = require "cull"
local peers = require "peers"
local scenes = require "bench.scenes"

local sections = {}
for _, file in ipairs {
  "frame", "frame2d", "queries", "options", "small", "models", "occlusion", "rays", "sight", "changes", "histories",
} do
  for name, section in pairs(require("bench." .. file)) do
    sections[name] = section
  end
end
local chosen = os.getenv("SCENE") ~= "" and os.getenv("SCENE") or nil
local max_items = tonumber(os.getenv("MAX_ITEMS") or "") or math.huge

---@param sizes number[]
---@param run fun(scene: bench.Scene)
local function each_scene(sizes, run)
  for _, name in ipairs(chosen and { chosen } or scenes.NAMES) do
    local is_file = io.open(name)
    for _, size in ipairs(is_file and is_file:close() and { 0 } or sizes) do
      if size <= max_items then
        run(scenes.make(name, math.floor(size)))
        peers.set_boxes("")
        collectgarbage()
      end
    end
  end
end

local interpreter = jit and jit.version .. (jit.status() and "" or " without its compiler") or _VERSION
print(("\n## %s, %s kernel"):format(interpreter, cull.kernel()))
for _, name in ipairs(arg) do
  assert(sections[name], "there is no section named " .. name)(each_scene)
end
