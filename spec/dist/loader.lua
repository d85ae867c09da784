-- The loader, under a stand-in for LÖVE. SCRATCH names an empty directory.

local stand_in = require "spec.dist.stand_in"
local files, system = stand_in.files, require "cull.native.system"

local BYTES = files.read("build/dist/cull/bin/" .. system.binary)
local EXTENSION = system.binary:match("%.%a+$")
local COPY = ("cull-%016x%s"):format(#BYTES, EXTENSION)
local homes = 0

-- No one code page has both of the user's names.
local function new_home()
  homes = homes + 1
  return stand_in.make_directory(("%s/José 李 %d"):format(os.getenv("SCRATCH"), homes))
end

local function put(path, bytes)
  stand_in.make_directory(path:match("^(.*)/"))
  assert.is_true(files.create(path, bytes))
end

local function plays(game)
  local started, cull, tried = stand_in.start(game)
  assert.is_true(started, tostring(cull))
  local world = cull.octree()
  world:add("seen", cull.sphere(0, 0, -5, 1))
  world:add("unseen", cull.sphere(0, 0, 5, 1))
  assert.same({ "seen" }, (world:query(cull.camera())))
  return tried
end

local function refuses(game, words)
  local started, message, tried = stand_in.start(game)
  assert.is_false(started)
  assert.truthy(message:find("^cull cannot start: .*" .. words), message)
  assert.same({}, tried)
end

describe("the loader", function()
  local home, save, copy
  before_each(function()
    home = new_home()
    save = home .. "/save"
    copy = save .. "/cull-native/" .. COPY
  end)

  it("unpacks to the save directory, and starts again from that copy", function()
    for _ = 1, 2 do
      assert.equal(COPY, plays({ base = home, save = save })[1]:match("[^/]*$"))
      assert.is_true(files.read(copy) == BYTES)
    end
  end)

  for name, damaged in pairs { ["cut off"] = BYTES:sub(1, 5000), altered = BYTES:sub(1, -2) .. "x", empty = "" } do
    it("replaces a copy that is " .. name, function()
      put(copy, damaged)
      plays { base = home, save = save }
      assert.is_true(files.read(copy) == BYTES)
    end)
  end

  it("clears away outdated copies and drafts, and nothing else", function()
    local saved = { "cull-0123" .. EXTENSION, COPY .. ".7f-1.part", "notes.txt" }
    for _, name in ipairs(saved) do
      put(save .. "/cull-native/" .. name, "old")
    end
    plays { base = home, save = save, saved = { COPY, unpack(saved) } }
    for _, name in ipairs(saved) do
      assert.equal(name == "notes.txt", files.exists(save .. "/cull-native/" .. name))
    end
    assert.is_true(files.exists(copy))
  end)

  it("uses the temporary directory with no identity, or a save directory that cannot be written", function()
    plays { base = home }
    plays { base = home, save = save, read_only = true }
    assert.is_false(files.exists(copy))
  end)

  it("loads in place from a game that is a folder", function()
    put(home .. "/game/lib/cull/bin/" .. system.binary, BYTES)
    plays { base = home, source = home .. "/game", save = save }
    assert.is_false(files.exists(copy))
  end)

  for name, place in pairs {
    ["beside the .love"] = { base = "", core = "" },
    ["in an .app's Resources"] = { base = "/G.app/Contents/Resources", core = "/G.app/Contents/Resources" },
    ["in an .app's Frameworks"] = { base = "/G.app/Contents/Resources", core = "/G.app/Contents/Frameworks" },
    ["beside an .app"] = { base = "/G.app/Contents/Resources", core = "" },
    ["in an AppImage's lib"] = { base = "/mounted/bin", core = "/mounted/lib" },
    ["beside an AppImage"] = { base = "/mounted/bin", core = "/games" },
  } do
    it("finds a C part " .. name, function()
      put(home .. place.core .. "/cull/" .. system.core_file, BYTES)
      plays {
        base = home .. place.base, without_binaries = true,
        environment = { APPDIR = home .. "/mounted", APPIMAGE = home .. "/games/G.AppImage" },
      }
    end)
  end

  it("ignores an AppImage that only started the game", function()
    put(home .. "/games/cull/" .. system.core_file, BYTES)
    local environment = { APPDIR = home .. "/mounted", APPIMAGE = home .. "/games/Launcher.AppImage" }
    refuses({ base = home, without_binaries = true, environment = environment }, "no binary for this system")
  end)

  it("says so on the web, and on systems that it has no binary for", function()
    refuses({ base = home, save = save, os = "Web", jit = false }, "on the web")
    refuses({ base = home, save = save, os = "Android" }, "no binary for this system %(Android%)")
    refuses({ base = home, save = save, os = "iOS" }, "no binary for this system %(iOS%)")
    refuses({ base = home, save = save, jit = { os = "Windows", arch = "x86" } }, "%(Windows x86%)")
  end)
end)
