-- Recognises the model formats that the examples cannot read.

local formats = {}

local BY_EXTENSION = {
  ["3ds"] = "3D Studio", ["3mf"] = "3MF", abc = "Alembic", blend = "Blender", bsp = "BSP map", c4d = "Cinema 4D",
  dae = "COLLADA", dxf = "DXF", fbx = "FBX", glb = "binary glTF", gltf = "glTF", iqm = "Inter-Quake Model",
  ma = "Maya", map = "Quake map", max = "3ds Max", mb = "Maya", mtl = "Wavefront material", ply = "PLY",
  skp = "SketchUp", step = "STEP", stl = "STL", stp = "STEP", tscn = "Godot scene", unity = "Unity scene",
  usd = "USD", usda = "USD", usdc = "USD", usdz = "USD", vmf = "Hammer map", vox = "MagicaVoxel", wrl = "VRML",
  x3d = "X3D",
}

-- For a file that has been renamed.
local BY_START = {
  glb = "^glTF", blend = "^BLENDER", fbx = "^Kaydara FBX", ply = "^ply[\r\n]", vox = "^VOX ",
  stl = "^solid[^\n]*\n%s*facet", dae = "^<%?xml.*<COLLADA", gltf = '^%s*{%s*"asset"',
}

---@param path string
---@return string? extension
local function extension_by_content(path)
  local file = io.open(path, "rb")
  local start = file and file:read(256) or ""
  if file then
    file:close()
  end
  for extension, pattern in pairs(BY_START) do
    if start:find(pattern) then
      return extension
    end
  end
end

---@param path string
---@return string? complaint Nil unless the file is of a known format that cannot be read.
function formats.complaint(path)
  local extension = extension_by_content(path) or path:lower():match("%.(%w+)$")
  return BY_EXTENSION[extension] and ("%s: cull does not read %s files (.%s). Export the level as a Wavefront .obj, "
    .. "with Y up, and give that as SCENE."):format(path, BY_EXTENSION[extension], extension)
end

return formats
