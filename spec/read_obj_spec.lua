local check = require "spec.support.check"
local lab = require "cull.lab"

local function read(text) return check.with_file(text, lab.read_obj) end

local SQUARE = "v 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\n"
local PLAIN = read(SQUARE .. "f 1 2 3\nf 1 3 4\n")

-- Twice the signed area of each triangle, in x and y.
local function areas(level)
  local list, v = {}, level.vertices
  for at = 1, #level.indices, 3 do
    local a, b, c = 3 * level.indices[at] - 2, 3 * level.indices[at + 1] - 2, 3 * level.indices[at + 2] - 2
    list[#list + 1] = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[b + 1] - v[a + 1]) * (v[c] - v[a])
  end
  return list
end

describe("read_obj", function()
  it("reads a plain file", function()
    assert.same({
      boxes = { 0, 0, 0, 2, 1.5, 0 }, names = { "part 1" }, indices = { 1, 2, 3, 1, 3, 4 },
      vertices = { 0, 0, 0, 2, 0, 0, 2, 1.5, 0, 0, 1.5, 0 },
    }, PLAIN)
  end)

  it("reads the same from every way to write it", function()
    local quad = SQUARE .. "f 1 2 3 4"
    for _, text in ipairs {
      quad, SQUARE .. "f 1/1 2//2 3/3/3 4/4/", SQUARE .. "f -4/-1 -3 -2//-9 -1", "f 1 2 3 4\n" .. SQUARE,
      SQUARE .. "f 1 \\\n 2 3 \\\n4 # end\n\n", "\239\187\191" .. quad:gsub("\n", "\r\n"), (quad:gsub("\n", "\r")),
      "\255\254" .. quad:gsub(".", "%0\0"), "\254\255" .. quad:gsub(".", "\0%0"), (quad:gsub("%.", ",")),
      (quad:gsub(" 0\n", " 0e0 0.5 0.5 1\n"):gsub(" ", "\t ")), "#x \\\nmtllib a b.mtl\nvt 0 0\nvn 0 0 1\ng\n" .. quad,
      quad .. "\nusemtl x\ns off\nl 1 2\np 1\ncstype bspline\ncurv 0 1 1 2\nend\n",
    } do
      assert.same(PLAIN, read(text), text)
    end
  end)

  it("cuts a concave polygon without covering its notch, in either winding", function()
    local vertices = "v 0 0 0\nv 2 0 0\nv 4 0 0\nv 4 4 0\nv 3 4 0\nv 3 1 0\nv 1 1 0\nv 1 4 0\nv 0 4 0\n"
    for sign, corners in pairs { [1] = "1 2 3 4 5 6 7 8 9", [-1] = "6 5 4 3 2 1 9 8 7" } do
      local total = 0
      for _, area in ipairs(areas(read(vertices .. "f " .. corners))) do
        assert.is_true(area * sign > 0)
        total = total + area * sign
      end
      assert.equal(20, total)
    end
  end)

  it("gives a box for each object and group, or else for each connected part", function()
    local vertices = SQUARE .. "v 9 9 9\nv 8 9 9\nv 9 8 9\n"
    local level = read(vertices .. "f 1 2 3\no Tür 1\nf 1 2 4\ng b\nf 5 6 7\ng empty\ng b\nf 1 2 3\no Tür 1\nf 5 6 7")
    assert.same({ "default", "Tür 1", "b", "Tür 1" }, level.names)
    assert.same({ 0, 0, 0, 9, 9, 9 }, { check.unpack(level.boxes, 13, 18) })
    assert.same({ 0, 0, 0, 2, 1.5, 0, 8, 8, 9, 9, 9, 9 }, read(vertices .. "f 1 2 3\nf 5 6 7\nf 4 3 1").boxes)
    assert.same({ "Tür" }, read("\255\254" .. ("o T\252r\n" .. SQUARE .. "f 1 2 3"):gsub(".", "%0\0")).names)
  end)

  it("says which line is wrong, and why", function()
    for text, message in pairs {
      ["v 1 2"] = "line 5: a vertex needs", ["v 1 2 nan"] = 'line 5: "nan" is not a finite number',
      ["f 1 2"] = "line 5: a face needs", ["\nf 1 2 \\\n0"] = 'line 6: there is no vertex "0"',
      ["f 1 2 -5"] = "no vertex", ["f 1 2 9\nf 1 2 3"] = "line 5: there is no vertex 9; the file has 4",
      ["f 1 2 3.5"] = "is not a corner", ["solid cube"] = '"solid" is not an OBJ statement', [""] = "no faces",
      ["f" .. (" 1"):rep(4097)] = "limit of 4,096", ["f" .. (" 1 \\\n"):rep(30000)] = "limit of 64 KiB",
    } do
      check.raises(function() read(SQUARE .. text) end, "lab.read_obj", message)
    end
    check.raises(function() lab.read_obj("/no/such/file") end, "cannot open")
  end)
end)
