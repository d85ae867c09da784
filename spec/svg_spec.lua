-- Reads lab.svg's picture back, and measures it.

local cull = require "cull"
local check = require "spec.support.check"
local lab = require "cull.lab"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below

local function each_match(text, pattern)
  local list = {}
  for a, b, c, d in text:gmatch(pattern) do
    list[#list + 1] = { tonumber(a), tonumber(b), tonumber(c), tonumber(d) }
  end
  return list
end

-- Rectangles are {x, y, width, height}, rings {left, y} and lines {x0, y0, x1, y1}.
local function read_panel(x, y, width, height, body)
  local panel = { x = tonumber(x), y = tonumber(y), width = tonumber(width), height = tonumber(height) }
  local function paths(class, fill)
    local data = {}
    for style, path in body:gmatch('<path class="' .. class .. '"(.-) d="(.-)"') do
      data[#data + 1] = style:find('fill="' .. (fill or "")) and path or nil
    end
    return table.concat(data)
  end
  function panel.rects(class, fill) return each_match(paths(class, fill), "M(%S+) (%-?%d+)h(%d+)v(%d+)h%-%3z") end
  panel.rings = function(class) return each_match(paths(class, "none"), "M(%S+) (%-?%d+)a4 ") end
  panel.lines = each_match(paths("frustum"), "M(%S+) (%-?%d+)L(%S+) (%-?%d+)")
  return panel
end

local function draw(options)
  local text, panels = lab.svg(options), {}
  for x, y, width, height, body in text:gmatch('<svg x="(%d+)" y="(%d+)" width="(%d+)" height="(%d+)">(.-)</svg>') do
    panels[#panels + 1] = read_panel(x, y, width, height, body)
  end
  assert.equal(2, #panels)
  return panels[1], panels[2], text
end

-- Where a box belongs, given that the level's bounds were drawn as `frame`. Heights run up the page.
local function expected_rect(box, level, frame, down, runs_up)
  local across, along = frame[3] / (level[4] - level[1]), frame[4] / (level[down + 3] - level[down])
  local start = runs_up and level[down + 3] - box[down + 3] or box[down] - level[down]
  return {
    frame[1] + (box[1] - level[1]) * across, frame[2] + start * along,
    (box[4] - box[1]) * across, (box[down + 3] - box[down]) * along,
  }
end

local function joined(...)
  local data = {}
  for _, box in ipairs { ... } do
    for _, number in ipairs(box) do
      data[#data + 1] = number
    end
  end
  return data
end

describe("the lab's picture", function()
  -- The view is the box from (90, 20, -90) to (110, 40, -50).
  local camera = cull.camera { height = 20, near = 10, far = 50, position = { 100, 30, -40 } }
  local level = { 40, 10, -120, 240, 50, -20 }
  local seen, unseen = { 92, 22, -80, 104, 28, -60 }, { 150, 35, -50, 190, 45, -30 }
  local function frame_of(panel) return panel.rects("intersect")[1] end

  it("counts each class in its legend", function()
    local index = cull.list()
    for class, x in ipairs { 100, 110, 150, 160, 101 } do
      for copy = 1, class do
        index:add(10 * class + copy, cull.sphere(x, 30, -60, 0.5))
      end
    end
    local faulty = cull.strategy {
      function(_, item) return item > 50 and "outside" or item > 40 and "inside" or nil end, "exact",
    }
    local legend = {}
    for gap, label in lab.svg { index = index, camera = camera, strategy = faulty }:gmatch('dx="(%d+)">(.-)</tspan>') do
      legend[#legend + 1] = (gap == "0" and "" or " ") .. label
    end
    assert.equal("■ inside 1 ■ intersecting 2 ■ outside 3 ○ false positive 4 ○ lost 5", table.concat(legend))
  end)

  for up, axes in pairs { y = { 3, 2 }, z = { 2, 3 } } do
    it("puts each box in its place in both views, with " .. up .. " up", function()
      local top, side = draw { boxes = joined(level, seen, unseen), camera = camera, up = up }
      for which, panel in ipairs { top, side } do
        for class, box in pairs { inside = seen, outside = unseen } do
          assert.equal(1, #panel.rects(class))
          check.near(expected_rect(box, level, frame_of(panel), axes[which], which == 2), panel.rects(class)[1], 2)
        end
      end
    end)
  end

  it("draws the view's edges in their places", function()
    local top, side = draw { boxes = level, camera = camera }
    for panel, down in pairs { [top] = 3, [side] = 2 } do
      assert.equal(12, #panel.lines)
      for i, edge in ipairs(camera:edges()) do
        local function place(at)
          local point = { check.unpack(edge, at, at + 2) }
          return expected_rect(joined(point, point), level, frame_of(panel), down, panel == side)
        end
        check.near({ place(1)[1], place(1)[2], place(4)[1], place(4)[2] }, panel.lines[i], 2)
      end
    end
  end)

  it("runs the edges of an endless view off the panel, but not far", function()
    local top = draw { boxes = level, camera = camera:clone():set { far = math.huge } }
    local highest = 0
    for _, line in ipairs(top.lines) do
      highest = math.min(highest, line[2], line[4])
    end
    below(highest, -top.width, "the top of the edges")
    below(-3 * top.width, highest, "the top of the edges")
  end)

  local levels = {
    wide = level, deep = { 80, 10, -500, 130, 50, -20 }, strip = { -900, 10, -70, 1100, 50, -40 },
    flat = { 40, 20, -120, 240, 31, -20 }, tall = { 40, -40, -120, 240, 50, -20 },
    tower = { 40, -900, -120, 240, 50, -20 },
  }
  for name, bounds in pairs(levels) do
    it("centres a " .. name .. " level in both panels, which follow each other down the page", function()
      local top, side, text = draw { boxes = bounds, camera = camera }
      for _, panel in ipairs { top, side } do
        local frame = frame_of(panel)
        check.near({ panel.width / 2, panel.height / 2 }, { frame[1] + frame[3] / 2, frame[2] + frame[4] / 2 }, 1)
        below(frame[3], panel.width, "the level's width")
        below(frame[4], panel.height, "the level's height")
      end
      local page = each_match(text, '<svg xmlns[^>]-width="(%d+)" height="(%d+)"')[1]
      assert.same({ top.x + top.width + top.x, side.y + side.height + top.x }, page)
      local labels = each_match(text, '<text x="%d+" y="(%d+)"[^>]*>%a+ view')
      below(labels[1][1], top.y, "the first label")
      below(top.y + top.height + 14, labels[2][1], "the second label")
      below(labels[2][1], side.y, "the second label")
    end)

    it("shows a " .. name .. " level from above in proportion, and as large as fits", function()
      local top = draw { boxes = bounds, camera = camera }
      local frame, width, depth = frame_of(top), bounds[4] - bounds[1], bounds[6] - bounds[3]
      assert.near(frame[3] / width, frame[4] / depth, 1 / width + 1 / depth)
      below(0.95, name == "deep" and frame[4] / top.height or frame[3] / top.width, "the share that is filled")
      below(top.height, top.width, "the panel's height")
      if name ~= "strip" then
        below(0.95, frame[4] / top.height, "the share of the height that is filled")
      end
    end)

    it("says by how much it stretches the heights of a " .. name .. " level", function()
      local _, side, text = draw { boxes = bounds, camera = camera }
      local frame, label = frame_of(side), text:match(">side view(.-)<")
      local stretch = frame[4] / (bounds[5] - bounds[2]) / (frame[3] / (bounds[4] - bounds[1]))
      assert.near(1, (label == "" and 1 or tonumber(label:match("^, heights × (.*)"))) / stretch, 0.03)
      assert.not_equal(", heights × 1", label)
      below(0.5, frame[4] / side.height, "the share of the height that is filled")
    end)
  end

  it("takes in the camera, however far from the items it stands", function()
    for _, x in ipairs { -3000, 3000 } do
      local top = draw { boxes = level, camera = camera:clone():set { height = 0.1, position = { x, 30, -40 } } }
      assert.near(x < 0 and 0.02 or 0.98, top.lines[1][1] / top.width, 0.01)
    end
  end)

  it("leaves out a few far strays, and shows half as much again on their side", function()
    for _, x in ipairs { -1e5, 1e5 } do
      local boxes = { { x, 10, -120, x + 1, 50, -20 } }
      for i = 2, 200 do
        boxes[i] = level
      end
      local top = draw { boxes = joined(check.unpack(boxes)), camera = camera }
      local frame = frame_of(top)
      check.near({ x < 0 and 1 / 3 or 0, 2 / 3 }, { frame[1] / top.width, frame[3] / top.width }, 0.03)
    end
  end)

  it("fits the finite bounds of an endless item", function()
    local top = draw { boxes = joined(level, { 300, 10, -120, math.huge, 50, -20 }), camera = camera }
    assert.near(0.98, top.rects("outside")[1][1] / top.width, 0.01)
  end)

  it("still shows a level that is a single point", function()
    local corner = camera:corners()[1]
    local top = draw { boxes = joined(corner, corner), camera = camera }
    local rect = top.rects("inside")[1]
    assert.same({ 2, 2 }, { rect[3], rect[4] })
    assert.near(top.width / 2, rect[1], top.width / 2 - 2)
    assert.near(top.height / 2, rect[2], top.height / 2 - 2)
  end)

  local speck = { 200, 30, -60, 202, 31, -58 }

  it("fills small boxes, and only outlines large ones", function()
    local top = draw { boxes = joined(level, speck, unseen), camera = camera }
    for fill, box in pairs { ["#"] = speck, none = unseen } do
      assert.equal(1, #top.rects("outside", fill))
      check.near(expected_rect(box, level, frame_of(top), 3), top.rects("outside", fill)[1], 2)
    end
  end)

  it("draws boxes on the same pixels once", function()
    local top, side = draw { boxes = joined(level, speck, { 200, 40, -60, 202, 41, -58 }), camera = camera }
    assert.same({ 1, 2 }, { #top.rects("outside"), #side.rects("outside") })
  end)

  it("rings a small mistake, and outlines a large one", function()
    local top = draw { boxes = joined(level, speck, unseen), camera = camera,
      strategy = cull.strategy { "eye_inside" } }
    local rect, rings = expected_rect(speck, level, frame_of(top), 3), top.rings("false_positive")
    assert.same({ 1, 1 }, { #rings, #top.rects("false_positive", "none") })
    check.near({ rect[1] + rect[3] / 2, rect[2] + rect[4] / 2 }, { rings[1][1] + 4, rings[1][2] }, 2)
  end)

  it("draws what is out of view fainter than what is in it", function()
    local text, opacities = lab.svg { boxes = joined(level, seen, unseen), camera = camera }, {}
    for class, opacity in text:gmatch('class="(%a+)" opacity="(.-)"') do
      opacities[class] = tonumber(opacity)
    end
    below(0.2, opacities.outside, "what is outside")
    below(opacities.outside, opacities.inside, "what is outside, and inside")
    assert.equal(1, opacities.intersect)
  end)

  it("draws the tree's cells, but for those too small to make out", function()
    local index, random = cull.quadtree { capacity = 2 }, scenes.random(1)
    index:set_boxes(level)
    for item = 2, 60 do
      index:add(item, random:number(150, 230), 30, random:number(-110, -30))
    end
    local top = draw { index = index, camera = camera }
    local cells, large = top.rects("cells"), 0
    for _, cell in ipairs(cells) do
      below(12, math.max(cell[3], cell[4]), "a cell's size")
    end
    index:walk(function(box)
      local rect, miss = expected_rect(joined({ box:min() }, { box:max() }), level, frame_of(top), 3), math.huge
      if math.max(rect[3], rect[4]) > 16 then
        for _, cell in ipairs(cells) do
          miss = math.min(miss, math.max(math.abs(cell[1] - rect[1]), math.abs(cell[2] - rect[2]),
            math.abs(cell[3] - rect[3]), math.abs(cell[4] - rect[4])))
        end
        below(miss, 2.5, "the distance to the nearest cell drawn")
        large = large + 1
      end
      return "descend"
    end)
    below(5, large, "large cells")
  end)

  local function title_of(title)
    return lab.svg { boxes = {}, camera = camera, title = title }:match('font%-size="18">(.-)</text>')
  end

  it("keeps every character of a title that XML allows", function()
    local title = "\194\169 \224\164\133 \226\130\172 \237\149\156 \238\128\128 \239\172\129 \239\191\189 "
      .. "\240\159\152\128 \241\128\128\128"
    assert.equal(title, title_of(title))
  end)

  it("replaces overlong forms, surrogates, non-characters and cut-off characters", function()
    assert.equal("? ? ? ? ? ?", title_of("\192\128 \224\128\128 \237\160\128 \239\191\190 \240\128\128\128 \226\130"))
  end)

  it("refuses options of the wrong kind", function()
    local list = cull.list()
    check.raises(function() lab.svg { index = list, camera = camera, up = "x" } end, 'up must be "y" or "z"')
    check.raises(function() lab.svg { index = list, camera = list } end, "camera must be")
    check.raises(function() lab.svg { index = camera, camera = camera } end, "either index")
    check.raises(function() lab.svg { index = list, boxes = {}, camera = camera } end, "either index")
  end)
end)
