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

  for name, ending in pairs {
    ["a NUL"] = "\0", ["a line end and a NUL"] = "\r\n\0", ["a NUL and a line end"] = "\n\0\n",
    ["a line of NULs"] = "\n\0\0\0", ["Ctrl-Z"] = "\26",
  } do
    it("reads a file that ends in " .. name, function()
      assert.same(PLAIN, read(SQUARE .. "f 1 2 3 4" .. ending))
    end)
  end

  it("refuses a statement that breaks off in NULs", function()
    check.raises(function() read(SQUARE .. "f 1 2 3\0\0\0") end, "line 5", '"3??" is not a corner')
  end)

  it("skips the statements of other tools", function()
    assert.same(PLAIN, read(SQUARE .. "t crease 2/1/0 1 2 5\nvw 1 0 0.5\nvt2 0 0\nmap_Kd a.png\nf 1 2 3 4"))
  end)

  it("does not take a damaged vertex or face for another tool's statement", function()
    for _, line in ipairs { "v1 2 3", "v-1 2 3", "V 1 2 3", "f1 2 3", "v,1,2,3", "1 2 3" } do
      check.raises(function() read(SQUARE .. line .. "\nf 1 2 3") end, "line 5", "is not an OBJ statement")
    end
  end)

  it("reads fo as a face", function()
    assert.same(PLAIN, read(SQUARE .. "fo 1 2 3 4"))
  end)

  local function names_of(...)
    return read(SQUARE .. table.concat({ ... }, "\nf 1 2 3\n") .. "\nf 1 2 3").names
  end

  it("keeps a # that is part of a name", function()
    assert.same({ "Wall #1", "Wall #2", "#3", "C# b" }, names_of("g Wall #1", "g Wall #2", "o #3", "g C# b"))
  end)

  it("goes back to the object's name after a group without one", function()
    assert.same({ "house", "door" }, names_of("o house", "g door", "g"))
  end)

  it("ends a name at a # that stands alone", function()
    assert.same({ "a", "Wall #1", "b", "c" }, names_of("g a # one", "g Wall #1\t# two \\", "o b #", "g c ## d"))
  end)

  it("does not take the # of a failed number for a comment", function()
    check.raises(function() read("v 0 0 1.#INF") end, '"1.#INF" is not a finite number')
  end)

  it("reads the face after a path that ends in a backslash", function()
    for _, word in ipairs { "usemtl", "mtllib", "usemap", "map_Kd" } do
      assert.same(PLAIN, read(SQUARE .. word .. " C:\\tex\\\nf 1 2 3 4"), word)
    end
  end)

  it("keeps a backslash that ends a name", function()
    assert.same({ "props\\", "C:\\a\\" }, names_of("g props\\", "o C:\\a\\\nusemtl x"))
  end)

  it("continues a name after a backslash that stands alone", function()
    assert.same({ "a  b" }, names_of("g a \\\nb"))
  end)

  it("reads the face after a name that seems to go on", function()
    assert.same({ "a" }, names_of("g a \\"))
  end)

  it("skips all the lines of a skipped statement", function()
    assert.same(PLAIN, read(SQUARE .. "l 1\\\n2 \\\n3\nmtllib a.mtl \\\nB.mtl\nf\\\n1 2\\\n3 4"))
  end)

  it("cuts a bent face as a fan", function()
    assert.same({ 1, 2, 3, 1, 3, 4 }, read("v -4 0 4\nv 0 2 -1\nv 4 0 4\nv 0 2 -4\nf 1 2 3 4").indices)
  end)

  it("cuts a bent face as a fan when its vertices come later", function()
    assert.same({ 1, 2, 3, 1, 3, 4 }, read("f 1 2 3 4\nv -4 0 4\nv 0 2 -1\nv 4 0 4\nv 0 2 -4").indices)
  end)

  it("cuts a gently bent face of a terrain as a fan", function()
    local text = "v -400 0 400\nv 0 2 -100\nv 400 0 400\nv 0 2 -400\nf 1 2 3 4\n"
    assert.same({ 1, 2, 3, 1, 3, 4 }, check.with_file(text, lab.read_obj).indices)
  end)

  it("keeps the notch of a face that is flat but for rounding", function()
    assert.same({ 2, 3, 4, 2, 4, 1 }, read("v -4 1.33 4\nv 0 -0.33 -1\nv 4 1.34 4\nv 0 -1.33 -4\nf 1 2 3 4").indices)
  end)

  it("quotes no control codes from the file", function()
    check.raises(function() read("\27[2J\194\155") end, '"?[2J??"')
  end)

  it("says which line is wrong, and why", function()
    for text, message in pairs {
      ["v 1 2"] = "line 5: a vertex needs", ["v 1 2 nan"] = 'line 5: "nan" is not a finite number',
      ["f 1 2"] = "line 5: a face needs", ["\nf 1 2 \\\n0"] = 'line 6: there is no vertex "0"',
      ["f 1 2 -5"] = "no vertex", ["f 1 2 9\nf 1 2 3"] = "line 5: there is no vertex 9; the file has 4",
      ["f 1 2 3.5"] = "is not a corner", ["solid cube"] = "no faces", [""] = "no faces",
      ["f" .. (" 1"):rep(4097)] = "limit of 4,096", ["f" .. (" 1 \\\n"):rep(30000)] = "limit of 64 KiB",
    } do
      check.raises(function() read(SQUARE .. text) end, "lab.read_obj", message)
    end
    check.raises(function() lab.read_obj("/no/such/file") end, "cannot open")
  end)
end)
