-- The loader, under stand-ins for LÖVE and LÖVR. SCRATCH names an empty directory.

local stand_in = require "spec.dist.stand_in"
local files, system = stand_in.files, require "cull.native.system"
local plays, put = stand_in.plays, stand_in.put

local BYTES = files.read("build/dist/cull/bin/" .. system.binary)
local EXTENSION = system.binary:match("%.%a+$")

local function name_of(path)
  return path:match("[^/]*$")
end

local function refuses(game, words)
  assert.same({}, stand_in.refuses(game, words))
end

local first_home = stand_in.new_home()
local COPY = name_of(plays { base = first_home, save = first_home })

for _, engine in ipairs { "LÖVE", "LÖVR" } do
  describe("the loader in " .. engine, function()
    local game, copy
    before_each(function()
      local home = stand_in.new_home()
      game = { engine = engine, base = home, save = home .. "/save" }
      copy = game.save .. "/cull-native/" .. COPY
    end)

    it("unpacks to the save directory, and starts again from that copy", function()
      for _ = 1, 2 do
        assert.equal(COPY, name_of(plays(game)))
        assert.is_true(files.read(copy) == BYTES)
      end
    end)

    it("gives another release's copy another name", function()
      game.binary = BYTES .. "release 2"
      local second = name_of(plays(game))
      assert.not_equal(COPY, second)
      game.binary = BYTES .. "release 3"
      assert.not_equal(second, name_of(plays(game)))
    end)

    it("tries its copy again, since another release may have cleared it away", function()
      game.failed_loads = 1
      assert.equal(COPY, name_of(plays(game)))
    end)

    for name, damaged in pairs { ["cut off"] = BYTES:sub(1, 5000), altered = BYTES:sub(1, -2) .. "x", empty = "" } do
      it("replaces a copy that is " .. name, function()
        put(copy, damaged)
        plays(game)
        assert.is_true(files.read(copy) == BYTES)
      end)
    end

    it("clears away outdated copies and drafts, and nothing else", function()
      local others = { "cull-0123" .. EXTENSION, COPY .. ".7f-1.part", "notes.txt" }
      for _, name in ipairs(others) do
        put(game.save .. "/cull-native/" .. name, "old")
      end
      game.saved = { COPY, unpack(others) }
      plays(game)
      for _, name in ipairs(others) do
        assert.equal(name == "notes.txt", files.exists(game.save .. "/cull-native/" .. name))
      end
      assert.is_true(files.exists(copy))
    end)

    it("uses the temporary directory with no identity, or a save directory that cannot be written", function()
      plays { engine = engine, base = game.base }
      game.read_only = true
      plays(game)
      assert.is_false(files.exists(copy))
    end)

    it("gives the system's reason when a temporary copy does not load", function()
      game.read_only, game.failed_loads = true, math.huge
      stand_in.refuses(game, "does not load.*the system's reason")
    end)

    it("loads in place from a game that is a folder", function()
      game.source = game.base .. "/game"
      put(game.source .. "/lib/cull/bin/" .. system.binary, BYTES)
      plays(game)
      assert.is_false(files.exists(copy))
    end)

    it("finds a C part beside the archive", function()
      put(game.base .. "/cull/" .. system.core_file, BYTES)
      game.binary = false
      assert.equal(system.core_file, name_of(plays(game)))
    end)

    it("finds a C part in the cull folder of a game that is a folder", function()
      game.source, game.binary = game.base .. "/game", false
      put(game.source .. "/cull/" .. system.core_file, BYTES)
      assert.equal(system.core_file, name_of(plays(game)))
    end)
  end)
end

describe("the loader", function()
  local home
  before_each(function()
    home = stand_in.new_home()
  end)

  for name, place in pairs {
    ["in an .app's Resources"] = { base = "/G.app/Contents/Resources", core = "/G.app/Contents/Resources" },
    ["in an .app's Frameworks"] = { base = "/G.app/Contents/Resources", core = "/G.app/Contents/Frameworks" },
    ["in an .app's MacOS"] = { base = "/G.app/Contents/Resources", core = "/G.app/Contents/MacOS" },
    ["beside an .app"] = { base = "/G.app/Contents/Resources", core = "" },
    ["in an AppImage's lib"] = { base = "/mounted/bin", core = "/mounted/lib" },
    ["beside an AppImage"] = { base = "/mounted/bin", core = "/games" },
  } do
    it("finds a C part " .. name, function()
      put(home .. place.core .. "/cull/" .. system.core_file, BYTES)
      plays {
        base = home .. place.base, binary = false,
        environment = { APPDIR = home .. "/mounted", APPIMAGE = home .. "/games/G.AppImage" },
      }
    end)
  end

  it("ignores an AppImage that only started the game", function()
    put(home .. "/games/cull/" .. system.core_file, BYTES)
    local environment = { APPDIR = home .. "/mounted", APPIMAGE = home .. "/games/Launcher.AppImage" }
    for _, base in ipairs { home, home .. "/mounted too" } do
      refuses({ base = base, binary = false, environment = environment }, "no binary for this system")
    end
  end)

  -- Windows cannot remove a library that is loaded.
  if not system.is_windows then
    it("leaves nothing in the temporary directory", function()
      assert.is_false(files.exists(plays { base = home }))
    end)
  end

  it("tells a LÖVR game with no binary to copy the whole folder", function()
    refuses({ base = home, save = home, binary = false, engine = "LÖVR" }, "Copy the whole cull folder")
    refuses({ source = "game.zip", save = home, binary = false, engine = "LÖVR" }, "Copy the whole cull folder")
  end)

  it("says so on the web, and on systems that it has no binary for", function()
    refuses({ base = home, save = home, os = "Web", jit = false }, "on the web")
    refuses({ base = home, save = home, os = "iOS" }, "no binary for this system %(iOS%)")
    refuses({ base = home, save = home, jit = { os = "Windows", arch = "x86" } }, "%(Windows x86%)")
  end)
end)
