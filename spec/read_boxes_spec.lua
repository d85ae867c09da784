local check = require "spec.support.check"
local lab = require "cull.lab"

local EXPECTED = { 1, -2.5, 3, 4, 5, 6e3, 0, 0, 0, 0.25, 1, 1 }
local PLAIN = "1 -2.5 3 4 5 6e3\n0 0 0 .25 1 1\n"

local function read(content)
  return check.with_file(content, lab.read_boxes)
end

local function utf16(text, pattern)
  return (text:gsub(".", (pattern:gsub("x", "%%0"))))
end

describe("lab.read_boxes reads", function()
  local commas = PLAIN:gsub(" ", ",")
  for name, content in pairs {
    spaces = PLAIN,
    ["ragged spaces and tabs"] = "  1   -2.5\t3 4 5 +6E+03 \n\t0 0 0 0.25 1. 1",
    tabs = PLAIN:gsub(" ", "\t"),
    commas = commas,
    ["commas with spaces, and a trailing one"] = PLAIN:gsub(" ", ", "):gsub("\n", ",\n"),
    ["semicolons with decimal commas"] = PLAIN:gsub(" ", ";"):gsub("%.", ","),
    ["tabs with decimal commas"] = PLAIN:gsub(" ", "\t"):gsub("%.", ","),
    ["quotes around decimal commas"] = PLAIN:gsub("%.", ","):gsub("%S+", '"%0"'):gsub(" ", ","),
    ["a title"] = "Level 3, exported today\n" .. PLAIN,
    ["a spreadsheet's separator line and empty rows"] = "sep=,\nminX,minY,minZ,maxX,maxY,maxZ\n" .. commas .. ",,,,,\n",
    ["comments and blank lines"] = "# one\n\n// two\n1 -2.5 3 4 5 6e3 # three\n-- four\n  \n0 0 0 .25 1 1\n",
    ["CR LF"] = PLAIN:gsub("\n", "\r\n"),
    CR = PLAIN:gsub("\n", "\r"),
    ["a closing NUL"] = PLAIN .. "\0",
    ["a closing Ctrl-Z"] = PLAIN:sub(1, -2) .. "\26",
    ["a closing NUL in UTF-16"] = utf16(PLAIN .. "\0", "x\0"),
    ["a # or a backslash in a name"] = "name,x0,y0,z0,x1,y1,z1\nWall #1,1,-2.5,3,4,5,6e3\nC:\\a\\,0,0,0,.25,1,1\n",
    ["a true minus sign"] = PLAIN:gsub("%-", "\226\136\146"),
    ["a true minus sign in UTF-16"] = "\255\254" .. utf16(PLAIN, "x\0"):gsub("%-.", "\18\34"),
    ["a byte order mark"] = "\239\187\191" .. PLAIN,
    ["UTF-16"] = "\255\254" .. utf16(PLAIN:gsub("\n", "\r\n"), "x\0"),
    ["big-endian UTF-16"] = "\254\255" .. utf16(PLAIN, "\0x"),
    ["UTF-16 without a mark"] = utf16(PLAIN, "x\0"),
    ["columns by name"] = "xmin xmax ymin ymax zmin zmax\n1 4 -2.5 5 3 6e3\n0 .25 0 1 0 1\n",
    ["columns named in a comment"] = "# x0 x1 y0 y1 z0 z1\n1 4 -2.5 5 3 6e3\n0 .25 0 1 0 1\n",
    ["columns numbered from one"] = "Title\nx2;y2;z2;x1;y1;z1\n4;5;6e3;1;-2.5;3\n.25;1;1;0;0;0\n",
    ["named columns among others"] = 'name,"Max X (m)",max y,max z,bounds.min.x,MIN_Y,minZ,id\n'
      .. '"oak, ""old"" #2",4,5,6e3,1,-2.5,3,7\nbirch tree,.25,1,1,0,0,0,8\n',
    ["names with spaces between spaces"] = "min x max x min y max y min z max z\n1 4 -2.5 5 3 6e3\n0 .25 0 1 0 1\n",
  } do
    it(name, function()
      assert.same(EXPECTED, read(content))
    end)
  end

  it("infinite bounds", function()
    assert.same({ -math.huge, 0, 0, math.huge, 1, 1 }, read("-inf 0 0 Infinity 1 1"))
  end)

  it("three decimals, where they cannot be thousands", function()
    for _, content in ipairs { "1 1 1 1.125 2 2", "1,000;1,000;1,000;1,125;2,000;2,000", "1;1;1;1,125;2,0;2" } do
      assert.same({ 1, 1, 1, 1.125, 2, 2 }, read(content))
    end
  end)

  it("a long file, counting lines across its chunks", function()
    local long = ("0 0 0 1 1 1.5\r\n"):rep(70000)
    assert.equal(6 * 70000, #read(long))
    check.raises(function() read(long .. "oops") end, "line 70001")
  end)

  it("the same in a locale with decimal commas", function()
    local found = os.setlocale("de_DE.UTF-8")
    local succeeded, data = pcall(read, PLAIN)
    os.setlocale("C")
    assert(found or not os.getenv("CULL_NEEDS_LOCALE"), "the locale is missing")
    assert.same({ true, EXPECTED }, { succeeded, data })
  end)
end)

describe("lab.read_boxes refuses", function()
  for name, case in pairs {
    ["a short line"] = { PLAIN .. "1 2 3 4 5\n", "line 3", "expected 6 columns, found 5" },
    ["a long line"] = { "7 1 2 3 4 5 6\n", "line 1", "found 7" },
    ["a faulty first box, which is no title"] = { "1 2 3 4 5 x\n" .. PLAIN, "line 1", "column 6" },
    ["an empty field"] = { "1,2,,4,5,6\n", "line 1", "column 3" },
    ["NaN"] = { "nan nan nan nan nan nan\n" .. PLAIN, "line 1" },
    ["hexadecimal"] = { "0 0 0 0x10 1 1\n", "line 1", '"0x10"' },
    ["a number too large"] = { "0 0 0 1e999 1 1\n", "line 1" },
    ["a bound past the limit"] = { "0 0 0 1e61 1 1\n", "line 1", "1e60" },
    ["min above max"] = { PLAIN .. "0 2 0 1 1 1\n", "line 3", "min is above max on y" },
    ["thousands separators"] = { "0.5;0;0;1;1;1\n0;0;0;1,000;1;1\n", "line 2", "thousands" },
    ["what may be thousands commas"] = { "0\t0\t0\t1\t1\t1\n0\t0\t0\t1,250\t1\t1\n", "line 2", "1,250", "thousands" },
    ["what may be thousands points"] = { "0;0;0;12.500;1;1\n", "line 1", "12.500", "thousands" },
    ["a row of totals"] = { "name,x0,y0,z0,x1,y1,z1\nsummit,0,0,0,1,1,1\nTotal:,0,0,0,1,1,1\n", "line 3", "totals" },
    ["text among the boxes"] = { PLAIN .. "the end\n", "line 3" },
    ["a spreadsheet's missing value"] = { "0,0,0,1,1,1\n#N/A,0,0,1,1,1\n", "line 2" },
    ["centres and sizes"] = { "cx,cy,cz,sx,sy,sz\n0,0,0,1,1,1\n", "line 1", "min_x" },
    ["centres and sizes in a comment"] = { "# x y z width height depth\n0 0 0 1 1 1\n", "line 1", "min_x" },
    ["a header that names a bound twice"] = { "minx miny minz maxx maxy maxy\n" .. PLAIN, "line 1" },
    ["an open quote"] = { '0,0,0,1,1,1\n"0,0,0,1,1,1\n', "line 2", "quote" },
    ["binary data"] = { "\137PNG\r\n\26\n\0\0\0\rIHDR\0\0\1", "line 4" },
    ["a box that breaks off in NULs"] = { "0 0 0 1 1 1\0\0\0", "line 1", "not text" },
    ["cut-off UTF-16"] = { "\255\254" .. utf16(PLAIN, "x\0") .. "1", "line 3", "UTF-16" },
    ["an endless line"] = { ("1"):rep(200000), "line 1", "64 KiB" },
    ["a file without boxes"] = { "# nothing\n", "no boxes" },
  } do
    it(name, function()
      check.raises(function() read(case[1]) end, "lab.read_boxes", check.unpack(case, 2))
    end)
  end

  it("a path with control codes, without repeating them", function()
    check.raises(function() lab.read_boxes("spec/\27[2J\n") end, "spec/ [2J :")
  end)

  it("a path that is not a file", function()
    check.raises(function() lab.read_boxes("spec/absent.txt") end, "cannot open", "absent.txt")
    check.raises(function() lab.read_boxes("spec") end, "lab.read_boxes", "spec")
    check.raises(function() lab.read_boxes() end, "path must be a string")
  end)
end)
