local cull = require "cull"
local check = require "spec.support.check"
local scenes = require "spec.support.scenes"

local lab = require "cull.lab"

local boxes = scenes.grid(30, 4)
local path = { scenes.camera_f(), scenes.camera_f():look_at(0, 2, 0, 1, 2, 0) }

describe("lab.compare", function()
  local faulty = cull.strategy { function(_, item) return item and item % 10 == 0 and "outside" or nil end, "exact" }
  local calls = {}
  local rows = lab.compare {
    boxes = boxes, path = path, indexes = { "list", "octree" },
    strategies = { "default", cull.strategy { "bounding_box" }, faulty = faulty },
    progress = function(done, total) calls[#calls + 1] = done / total end,
  }

  it("gives a row for each index and strategy", function()
    local names = {}
    for i, row in ipairs(rows) do
      names[i] = row.index .. " " .. row.strategy
      assert.is_true(row.time > 0)
      assert.is_true(row.items > 0)
    end
    assert.same({
      "list default", "list {bounding_box}", "list faulty", "octree default", "octree {bounding_box}", "octree faulty",
    }, names)
    assert.equal(1, calls[#calls])
  end)

  it("counts false positives, and catches a stage that loses items", function()
    local index, visible, tenths, in_box = cull.list(), 0, 0, 0
    index:set_boxes(boxes)
    for _, camera in ipairs(path) do
      in_box = in_box + #index:query(camera:bounding_box())
      for _, item in ipairs((index:query(camera))) do
        visible, tenths = visible + 1, tenths + (item % 10 == 0 and 1 or 0)
      end
    end
    assert.same({ visible / 2, 0, 0 }, { rows[1].visible, rows[1].false_positives, rows[1].lost })
    assert.same({ in_box - visible, 0 }, { rows[2].false_positives, rows[2].lost })
    assert.same({ 0, tenths }, { rows[3].false_positives, rows[3].lost })
  end)

  it("takes a filled index with any items, and no preset loses one", function()
    local index = cull.quadtree()
    index:add("name", 0, 0, -5)
    local results = lab.compare { indexes = { index }, path = path, strategies = lab.presets }
    assert.equal(7, #results)
    for _, row in ipairs(results) do
      assert.same({ "quadtree", 0 }, { row.index, row.lost })
    end
  end)

  it("refuses bad options", function()
    check.raises(function() lab.compare { boxes = boxes } end, "lab.compare", "path is missing")
    check.raises(function() lab.compare { boxes = boxes, path = path, cameras = {} } end, "unknown option cameras")
    check.raises(function() lab.compare { path = path } end, "with boxes given")
    check.raises(function() lab.compare { boxes = boxes, path = path, strategies = { "radar" } } end, "strategy radar")
  end)

  it("is reported as an aligned table", function()
    local written
    local text = lab.report(rows, { write = function(_, content) written = content end })
    assert.equal(text, written)
    assert.equal(2, select(2, text:gsub("LOSES VISIBLE ITEMS", "")))
    for line in text:gsub("  LOSES VISIBLE ITEMS", ""):gmatch("[^\n]+") do
      assert.equal(#text:match("[^\n]+"), #line)
    end
    check.raises(function() lab.report({ {} }, false) end, "row 1")
  end)

  it("reports names as plain text", function()
    local function report(name)
      return lab.report(lab.compare {
        boxes = boxes, path = path, indexes = { [name] = "list" }, strategies = { [name] = "default" },
      }, false):match("\n(.*)")
    end
    assert.matches("^a %[2J b c d e%?Tür  a %[2J b c d e%?Tür [^\n]*\n$",
      report("a\27[2J\nb\127c\194\155d\226\128\174e\155Tür"))
  end)

  it("quotes names in errors as plain text", function()
    local wrong = { ["a\27\nb"] = 1 }
    check.raises(function() lab.compare { path = path, indexes = wrong } end, "index a  b must")
    check.raises(function() lab.compare { boxes = boxes, path = path, strategies = wrong } end, "strategy a  b must")
  end)
end)

describe("lab.svg", function()
  it("draws two views of cells, frustum and items, and marks false positives", function()
    local picture = lab.svg { boxes = boxes, camera = path[1], strategy = cull.strategy { "bounding_box" } }
    for _, class in ipairs { "cells", "frustum", "inside", "intersect", "outside", "false_positive" } do
      assert.is_true(select(2, picture:gsub('class="' .. class .. '"', "")) >= 2, class)
    end
    assert.matches("lost 0", picture)
  end)

  it("escapes labels, and writes the file", function()
    local title = 'a < b & "c" \1 \255 é'
    check.with_file("", function(file)
      local picture = lab.svg { boxes = boxes, camera = path[1], title = title, file = file }
      assert.truthy(picture:find("a &lt; b &amp; &quot;c&quot;   ? é", 1, true))
      assert.equal(picture, check.read_file(file))
    end)
    check.raises(function() lab.svg { boxes = boxes, camera = path[1], file = "spec/absent/a.svg" } end, "cannot write")
    check.raises(function() lab.svg { camera = path[1] } end, "either index")
  end)

  it("keeps the upper control codes out of a title", function()
    assert.matches(">a b c<", lab.svg { boxes = boxes, camera = path[1], title = "a\127b\194\155c" })
  end)

  it("copes with no items, infinite items and an infinite view", function()
    local camera, huge = scenes.camera_f():set { far = math.huge }, math.huge
    for _, data in ipairs {
      {}, { -huge, -huge, -huge, huge, huge, huge, 0, 0, 0, 0, 0, 0 }, { 1e50, 0, 0, 1e50, 1, 1 },
    } do
      local picture = lab.svg { boxes = data, camera = camera, up = "z" }
      assert.is_nil(picture:find("nan") or picture:find("inf"))
    end
  end)
end)
