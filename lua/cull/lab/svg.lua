-- Draws one frame of culling from above and from the side.

local root = (...):gsub("%.lab%.svg$", "")
local cull = require(root)
local check_options = require(root .. ".options")
local printable = require(root .. ".lab.fields").printable

local WIDTH, MARGIN, MAX_TOP_HEIGHT, SIDE_HEIGHT = 960, 20, 640, 170
-- In drawing order. A mistake gets a ring, so that one among thousands still shows.
local CLASSES = {
  { key = "outside", colour = "#d9534f", opacity = 0.45 },
  { key = "occluded", colour = "#7d8ca3", opacity = 0.8 },
  { key = "inside", colour = "#35c46a", opacity = 0.9 },
  { key = "intersect", label = "intersecting", colour = "#ffd633", opacity = 1 },
  { key = "false_positive", label = "false positive", colour = "#e879ff", ring = true },
  { key = "lost", colour = "#4dd9ff", ring = true },
}

---@class cull.lab.SvgOptions
---@field camera cull.Frustum
---@field index? cull.Index
---@field boxes? cull.Data Put in a quadtree, when there is no index.
---@field strategy? cull.Strategy Its mistakes are marked.
---@field occlusion? cull.Occlusion What it removes is marked.
---@field title? string
---@field up? "y"|"z" The axis that the top view looks along. Default "y".
---@field file? string Where to write the picture.

---@class cull.lab.Panel
---@field across integer The world axis that runs to the right.
---@field down integer The one that runs down, or up when its scale is negative.
---@field scale number[]
---@field shift number[]
---@field height number

---@param text string
---@return string
local function escape(text)
  local entities = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }
  return (printable(text):gsub('[&<>"]', entities))
end

---Whole pixels, which also keeps the locale's decimal mark out of the file.
---@param value number
---@return integer
local function pixel(value)
  return math.floor(math.max(-1e6, math.min(1e6, value)) + 0.5)
end

---@param index cull.Index
---@param camera cull.Frustum
---@param strategy cull.Strategy?
---@param occlusion cull.Occlusion?
---@return table<string, number[]> boxes Flat bounds for each class.
local function classify_items(index, camera, strategy, occlusion)
  local function found(options)
    local set = {}
    for _, item in ipairs((index:query(camera, nil, options))) do
      set[item] = true
    end
    return set
  end
  local in_view, exact, boxes = found(), found { occlusion = occlusion }, {}
  local returned = found { strategy = strategy, occlusion = occlusion }
  for _, class in ipairs(CLASSES) do
    boxes[class.key] = {}
  end
  for _, item in ipairs((index:items())) do
    local shape = index:shape(item)
    local key = returned[item] and "false_positive" or in_view[item] and "occluded" or "outside"
    if exact[item] then
      key = not returned[item] and "lost" or camera:contains(shape) and "inside" or "intersect"
    end
    local box, list = shape:bounding_box(), boxes[key]
    local length = #list
    list[length + 1], list[length + 2], list[length + 3] = box:min()
    list[length + 4], list[length + 5], list[length + 6] = box:max()
  end
  return boxes
end

---The range to show on one axis: the items, less a few far strays, and the camera's near end.
---@param boxes table<string, number[]>
---@param near_corner number[]
---@param axis integer
---@return number low
---@return number size
local function range_of(boxes, near_corner, axis)
  local values = {}
  for _, class in ipairs(CLASSES) do
    local list = boxes[class.key]
    for at = axis, #list, 3 do
      values[#values + 1] = math.abs(list[at]) < math.huge and list[at] or nil
    end
  end
  table.sort(values)
  local low, high = near_corner[axis], near_corner[axis]
  if #values > 0 then
    local strays = math.floor(#values / 100)
    local first, last = values[1 + strays], values[#values - strays]
    low = math.min(low, math.max(values[1], first - (last - first) / 2))
    high = math.max(high, math.min(values[#values], last + (last - first) / 2))
  end
  local size = math.max(high - low, math.abs(high) * 1e-9, 1e-30)
  return low - 0.02 * size, 1.04 * size
end

---@param panel cull.lab.Panel
---@param list number[]
---@param at integer The position before a point's x.
---@return integer x
---@return integer y
local function project(panel, list, at)
  return pixel((list[at + panel.across] - panel.shift[1]) * panel.scale[1]),
    pixel((list[at + panel.down] - panel.shift[2]) * panel.scale[2])
end

---Path data for flat boxes. Those that land on the same pixels are drawn once.
---@param panel cull.lab.Panel
---@param list number[]
---@param rings? boolean
---@return string small
---@return string large Boxes that would hide others if they were filled.
local function trace_boxes(panel, list, rings)
  local small, large, seen = {}, {}, {}
  for at = 0, #list - 6, 6 do
    local x0, y0 = project(panel, list, at)
    local x1, y1 = project(panel, list, at + 3)
    local width, height = math.max(x1 - x0, 2), math.max(math.abs(y1 - y0), 2)
    local path = ("M%d %dh%dv%dh-%dz"):format(x0, math.min(y0, y1), width, height, width)
    local parts = width * height > 150 and large or small
    if rings and parts == small then
      path = ("M%d %da4 4 0 1 0 8 0a4 4 0 1 0-8 0"):format(pixel((x0 + x1) / 2 - 4), pixel((y0 + y1) / 2))
    end
    if not seen[path] then
      seen[path], parts[#parts + 1] = true, path
    end
  end
  return table.concat(small), table.concat(large)
end

---@param index cull.Index
---@param least_size number Smaller cells would only blur the picture.
---@return number[]
local function cells_of(index, least_size)
  local cells = {}
  index:walk(function(box)
    if math.max(box:size()) < least_size then
      return "skip"
    end
    local length = #cells
    cells[length + 1], cells[length + 2], cells[length + 3] = box:min()
    cells[length + 4], cells[length + 5], cells[length + 6] = box:max()
    return "descend"
  end)
  return cells
end

---@param panel cull.lab.Panel
---@param top number
---@param label string
---@param scene {boxes: table<string, number[]>, cells: number[], edges: number[][]}
---@return string
local function draw_panel(panel, top, label, scene)
  local parts = {
    ('<text x="%d" y="%d" fill="#9aa7b4">%s</text>'):format(MARGIN, top - 7, label),
    ('<svg x="%d" y="%d" width="%d" height="%d"><rect width="100%%" height="100%%" fill="#171d25"/>')
      :format(MARGIN, top, WIDTH - 2 * MARGIN, panel.height),
  }
  local function add(path, style)
    parts[#parts + 1] = path ~= "" and ('<path %s d="%s"/>'):format(style, path) or nil
  end
  add(table.concat { trace_boxes(panel, scene.cells) }, 'class="cells" fill="none" stroke="#39485a"')
  for _, class in ipairs(CLASSES) do
    local small, large = trace_boxes(panel, scene.boxes[class.key], class.ring)
    local style = ('class="%s" opacity="%de-2"'):format(class.key, pixel(100 * (class.opacity or 1)))
    local outline = ('%s fill="none" stroke="%s"'):format(style, class.colour)
    add(large, outline)
    add(small, class.ring and outline or ('%s fill="%s"'):format(style, class.colour))
  end
  local lines = {}
  for i, edge in ipairs(scene.edges) do
    lines[i] = ("M%d %d"):format(project(panel, edge, 0)) .. ("L%d %d"):format(project(panel, edge, 3))
  end
  add(table.concat(lines), 'class="frustum" fill="none" stroke="#fff" stroke-opacity="0.8"')
  return table.concat(parts, "\n") .. "\n</svg>"
end

---@param boxes table<string, number[]>
---@return string
local function draw_legend(boxes)
  local parts = {}
  for _, position in ipairs(#boxes.occluded > 0 and { 3, 4, 2, 1, 5, 6 } or { 3, 4, 1, 5, 6 }) do
    local class = CLASSES[position]
    parts[#parts + 1] = ('<tspan fill="%s" dx="%d">%s %s %d</tspan>'):format(
      class.colour, #parts > 0 and 24 or 0, class.ring and "○" or "■", class.label or class.key,
      math.floor(#boxes[class.key] / 6))
  end
  return ('<text x="%d" y="56">%s</text>'):format(MARGIN, table.concat(parts))
end

---@param boxes table<string, number[]>
---@param camera cull.Frustum
---@param up integer
---@return cull.lab.Panel top
---@return cull.lab.Panel side
local function lay_out(boxes, camera, up)
  local near_corner, low, size, ahead = camera:corners()[1] or { 0, 0, 0 }, {}, {}, 5 - up
  for axis = 1, 3 do
    low[axis], size[axis] = range_of(boxes, near_corner, axis)
  end
  local width = WIDTH - 2 * MARGIN
  local scale = math.min(width / size[1], MAX_TOP_HEIGHT / size[ahead])
  local left = low[1] - (width / scale - size[1]) / 2
  local function panel(down, height, down_scale)
    local middle = low[down] + size[down] / 2
    return {
      across = 1, down = down, height = height, scale = { scale, down_scale },
      shift = { left, middle - height / 2 / down_scale },
    }
  end
  -- A flat world is stretched upwards by a whole factor; a tall one gets a taller panel.
  local stretch = math.max(1, math.min(20, math.floor(SIDE_HEIGHT / (size[up] * scale))))
  local side_height = math.max(SIDE_HEIGHT, math.min(MAX_TOP_HEIGHT, pixel(size[up] * scale)))
  return panel(ahead, math.max(SIDE_HEIGHT, pixel(size[ahead] * scale)), scale),
    panel(up, side_height, -math.min(scale * stretch, side_height / size[up]))
end

---@param options cull.lab.SvgOptions
---@return string svg
return function(options)
  check_options("lab.svg", options, {
    camera = "userdata", index = "userdata", boxes = "table, string or userdata",
    strategy = "userdata", occlusion = "userdata", title = "string", up = "string", file = "string",
  }, { "camera" })
  local index, camera, up = options.index, options.camera, ({ y = 2, z = 3 })[options.up or "y"]
  if not up then
    error('lab.svg: up must be "y" or "z"', 2)
  elseif not camera.edges then
    error("lab.svg: camera must be a cull camera or frustum", 2)
  elseif (index == nil) == (options.boxes == nil) or (index and not index.shape) then
    error("lab.svg: give either index, a cull index, or boxes", 2)
  elseif not index then
    index = cull.quadtree()
    index:set_boxes(options.boxes)
  end

  local boxes = classify_items(index, camera, options.strategy, options.occlusion)
  local top, side = lay_out(boxes, camera, up)
  local scale = top.scale[1]
  local scene = { boxes = boxes, cells = cells_of(index, 14 / scale), edges = camera:edges(2 * WIDTH / scale) }
  local stretch = ("%.3g"):format(-side.scale[2] / scale)
  local side_top = 90 + top.height + 34
  local text = table.concat({
    ('<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="14">')
      :format(WIDTH, side_top + side.height + MARGIN),
    '<rect width="100%" height="100%" fill="#0e1217"/>',
    ('<text x="%d" y="30" fill="#fff" font-size="18">%s</text>'):format(MARGIN, escape(options.title or "cull")),
    draw_legend(boxes),
    draw_panel(top, 90, "top view", scene),
    draw_panel(side, side_top, "side view" .. (stretch == "1" and "" or ", heights × " .. stretch), scene),
    "</svg>\n",
  }, "\n")
  if options.file then
    local file, fault = io.open(options.file, "wb")
    local written = file and file:write(text)
    if not (file and file:close() and written) then
      error("lab.svg: cannot write " .. printable(fault or options.file), 2)
    end
  end
  return text
end
