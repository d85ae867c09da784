-- View-frustum culling for Lua. The types are described in types.lua.

-- The folder may have any name and lie at any depth, so its files find each other by what it was required as.
local root = (... or "cull"):gsub("/", "."):gsub("%.init$", "")

---@type cull
local cull = require(root .. ".native").api
return cull
