-- Works at the promised sizes and refuses past them. Run under a cap on memory and time.

local cull = require "cull"
local lab = require "cull.lab"
local check = require "spec.support.check"
local scenes = require "spec.support.scenes"

local function it(name, test)
  test()
  print("ok - " .. name)
  collectgarbage()
end

it("a tree holds more than 16 million items", function()
  local index, row = cull.quadtree(), {}
  for z = 0, 4099 do
    for x = 0, 4095 do
      row[4 * x + 1], row[4 * x + 2], row[4 * x + 3], row[4 * x + 4] = x, 0, z, 0.25
    end
    index:set_spheres(row, 4096 * z + 1)
  end
  assert(#index == 4096 * 4100 and index:memory() < 80 * #index)
  assert(#index:query(cull.box(0.5, -1, 0.5, 1000.5, 1, 4000.5), cull.buffer()) == 4000000)
end)

it("data for too many items is refused before it is read", function()
  -- A table whose length is found by doubling, with next to nothing in it.
  local keys = {}
  for power = 30, 0, -1 do
    keys[#keys + 1] = ("[%.0f] = 0"):format(2 ^ power)
  end
  local vast = (loadstring or load)("return {" .. table.concat(keys, ", ") .. "}")()
  assert(#vast == 2 ^ 30, "this Lua measures the table another way")
  check.raises(function() cull.list():set_spheres(vast) end, "limit of 134217728 items")
  check.raises(function() cull.occluder { vertices = vast } end, "limit of 16777216 triangles")
  check.raises(function() cull.box_from_points(vast) end, "points must")
  assert(#cull.list():query(scenes.camera_f(), vast) >= 0 and vast[1] == nil)
end)

it("a file over 2 GiB, or without end, is refused", function()
  check.with_file("", function(path)
    local file = io.open(path, "wb")
    file:seek("set", 2 ^ 31)
    file:write("\n")
    file:close()
    check.raises(function() lab.read_boxes(path) end, "limit of 2 GiB")
    check.raises(function() lab.read_obj(path) end, "limit of 2 GiB")
  end)
  check.raises(function() lab.read_boxes("/dev/zero") end, "limit of 64 KiB")
end)

-- Reads `start`, then `count` copies of `line`, which must raise `message`.
local function refuses(read, start, line, count, message)
  check.with_file(start, function(path)
    local file, block = io.open(path, "ab"), line:rep(4096)
    for _ = 1, math.floor(count / 4096) do
      file:write(block)
    end
    file:write(line:rep(count % 4096))
    file:close()
    check.raises(function() read(path) end, message)
  end)
end

-- Each file has an early fault, so that only the first count can find it too large, and none is read in full.
local BOXES = "Title\n# note\nx0 y0 z0 x1 y1 z1\n-- 1\n;;\n0 0 0 1 1 1\nfault\n"
local FACES = "FAULT\n# f 1 2 3\nvn 0 0 1\nf 1 2 3 # 4 5\n"

it("one box too many is refused before the boxes are read", function()
  refuses(lab.read_boxes, BOXES, "0 0 0 1 1 1\n", 20000000 - 1, "limit of 20,000,000 boxes")
end)

it("titles, headers and comments do not count as boxes", function()
  refuses(lab.read_boxes, BOXES, "0 0 0 1 1 1\n", 20000000 - 2, "line 7")
end)

it("one vertex too many is refused before the vertices are read", function()
  refuses(lab.read_obj, FACES, "v 0 0 0\n", 16777216 + 1, "limit of 16,777,216 vertices")
end)

it("one triangle too many is refused before the faces are read", function()
  refuses(lab.read_obj, FACES, "f" .. (" 1"):rep(258) .. "\r\n", 65536, "limit of 16,777,216 triangles")
end)

it("comments do not count as triangles", function()
  refuses(lab.read_obj, FACES, "f" .. (" 1"):rep(257) .. "\r\n", 65793, "line 1")
end)

it("an index that outgrows the cap raises, and stays usable", function()
  local index, data = cull.list(), ("\0"):rep(16 * 2 ^ 21)
  check.raises(function()
    while true do
      index:set_spheres(data, #index + 1)
    end
  end, "not enough memory")
  assert(#index > 0 and #index % 2 ^ 21 == 0 and index:remove(1))
end)
