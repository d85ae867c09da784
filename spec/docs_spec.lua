local check = require "spec.support.check"
local core = require "cull.core"
local cull = require "cull"
local examples = require "spec.support.examples"
local lab = require "cull.lab"

-- The headings under which each type's methods are described.
local OWNERS = {
  sphere = "object volume sphere", box = "object volume box", obb = "object volume obb", cone = "object volume cone",
  plane = "object volume plane", frustum = "object volume frustum", camera = "object volume frustum camera",
  list = "object container index", quadtree = "object container index", octree = "object container index",
  world2d = "object container world", occluder = "object occluder", occlusion = "object occlusion",
  buffer = "object buffer", tracker = "object tracker", strategy = "object", lods = "object", mesh = "object mesh",
  walls2d = "object walls", sight = "object sight",
}

local function names_in(functions)
  local names = {}
  for name in pairs(functions) do
    names[name] = true
  end
  return names
end

-- `pattern` captures an owner and a name. Returns each owner's names.
local function described_in(path, pattern)
  local owners = {}
  for owner, name in check.read_file(path):gmatch(pattern) do
    owners[owner:lower()] = owners[owner:lower()] or {}
    owners[owner:lower()][name] = true
  end
  return owners
end

local function check_core(described)
  described.cull._VERSION = true
  assert.same(names_in(cull), described.cull)
  assert.same(names_in(core.methods), names_in(OWNERS))
  for kind, owners in pairs(OWNERS) do
    local names = {}
    for owner in owners:gmatch("%w+") do
      for name in pairs(described[owner]) do
        names[name] = true
      end
    end
    assert.same(names_in(core.methods[kind]), names, kind)
  end
end

local function files(command)
  local listing, found = io.popen(command), {}
  for path in listing:lines() do
    found[path] = true
  end
  listing:close()
  return found
end

describe("the LuaLS definitions", function()
  it("name every exported function and no other", function()
    check_core(described_in("lua/cull/types.lua", "\nfunction (%a+)[.:]([%w_]+)%("))
  end)
end)

describe("the reference", function()
  it("names every exported function and no other", function()
    local described = described_in("docs/reference.md", "`(%a+)[.:]([%w_]+)[({]")
    check_core(described)
    described.lab.presets = true
    assert.same(names_in(lab), described.lab)
    assert.same(names_in(require "cull.love"), described.helpers)
  end)
end)

for _, path in ipairs { "README.md", "docs/occlusion.md", "docs/logic.md" } do
  describe(path, function()
    it("has examples that print what their comments say", function()
      -- The README starts with a game, which spec/dist/games plays.
      local code, expected = table.concat(examples.of(path), "", path == "README.md" and 2 or 1), {}
      for line in code:gmatch("%-%-> ([^\n]*)") do
        expected[#expected + 1] = line
      end
      assert.is_true(#expected > 0)
      assert.same(expected, examples.run(code))
    end)
  end)
end

describe("the guide to strategies", function()
  it("has examples that run, one after another", function()
    assert.is_true(#examples.run(table.concat(examples.of("docs/strategies.md"))) > 0)
  end)

  it("lists every preset", function()
    local text = check.read_file("docs/strategies.md")
    for name in pairs(lab.presets) do
      assert.truthy(text:find("| `" .. name .. "` |", 1, true), name)
    end
  end)
end)

describe("the rockspec", function()
  local ROCKSPEC = "rockspec/cull-" .. cull._VERSION .. "-1.rockspec"

  it("has the library's version", function()
    assert.equal(cull._VERSION, check.read_file(ROCKSPEC):match('\nversion = "(%d+%.%d+%.%d+)%-1"'))
  end)

  it("lists every source file and no other", function()
    local listed = {}
    for path in check.read_file(ROCKSPEC):gmatch('"(%a+/[%w_/]+%.%a+)"[,\n]') do
      listed[path] = true
    end
    assert.same(files("find src lua -name '*.c' -o -name '*.lua'"), listed)
  end)
end)
