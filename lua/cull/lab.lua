-- Tools for comparing culling strategies on a level.

local root = (...):gsub("/", "."):gsub("%.lab$", "")
local cull = require(root)
local comparing = require(root .. ".lab.compare")

---@class cull.lab
local lab = {
  read_boxes = require(root .. ".lab.read_boxes"),
  read_obj = require(root .. ".lab.read_obj"),
  compare = comparing.compare,
  report = comparing.report,
  svg = require(root .. ".lab.svg"),
}

---The published recipes, by name.
---@type table<string, cull.Strategy>
lab.presets = {
  picco = cull.strategy {
    "eye_inside", "bounding_sphere", "bounding_cone", "sphere", "box_corners",
  },
  lighthouse_planes = cull.strategy { "box_pn" },
  lighthouse_radar = cull.strategy { "radar" },
  lighthouse_coherent = cull.strategy {
    "box_pn", plane_masks = true, plane_coherence = true, motion_coherence = true,
  },
  quilez_correct = cull.strategy { "box_corners", "frustum_corners" },
  quilez_minimal = cull.strategy { "sphere" },
  my_engine = cull.strategy { "box_pn", inherit_inside = false },
}

return lab
