-- What this is running on, and which of the folder's binaries is for it.

local jit, love = rawget(_G, "jit"), rawget(_G, "love")
local love_os = love and love._os
local is_windows = (package.config or "/"):sub(1, 1) == "\\"

local FOR_LUAJIT = {
  ["Linux x64"] = "cull-linux-x64.so", ["Linux arm64"] = "cull-linux-arm64.so",
  ["Android arm64"] = "cull-android-arm64.so",
  ["Windows x64"] = "cull-windows-x64.dll", ["OSX x64"] = "cull-macos.so", ["OSX arm64"] = "cull-macos.so",
}
-- Plain Lua does not say what it runs on. The system's loader refuses a binary that is not for it.
local FOR_PLAIN_LUA = { ["Lua 5.1"] = "cull-linux-x64.so", ["Lua 5.4"] = "cull-linux-x64-lua5.4.so" }

---@class cull.System
---@field name string
---@field is_windows boolean
---@field is_android boolean
---@field loads_libraries boolean
---@field core_file string What a C part that was built by hand is called.
---@field binary string? The file in `bin` to load.
local system = {
  name = love_os or _VERSION,
  is_windows = is_windows,
  is_android = love_os == "Android",
  -- love.js aborts, even in pcall, at any attempt to load C.
  loads_libraries = package.loadlib ~= nil and love_os ~= "Web" and love_os ~= "Unknown",
  core_file = is_windows and "core.dll" or "core.so",
}

-- LuaJIT calls Android Linux, and iOS OSX. iOS loads only what was signed with the app.
if jit and love_os ~= "iOS" then
  system.name = (system.is_android and love_os or jit.os) .. " " .. jit.arch
  system.binary = FOR_LUAJIT[system.name]
elseif not jit and not is_windows then
  system.binary = FOR_PLAIN_LUA[_VERSION]
end
return system
