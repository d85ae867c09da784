std = "max"
max_line_length = 120
exclude_files = { "build" }
include_files = { "**/*.lua", "rockspec/*.rockspec", ".busted", ".luacheckrc" }

files["spec"] = { std = "+busted" }
files["spec/native/out_of_memory.lua"] = { read_globals = { "starve" } }
files["lua/cull/types.lua"] = { unused = false }
for _, path in ipairs {
  "lua/cull/love.lua", "lua/cull/love", "examples/love2d", "examples/love3d",
  "examples/sight", "examples/town", "spec/love", "spec/dist", "spec/web", "bench/web",
} do
  files[path] = { globals = { "love" } }
end
