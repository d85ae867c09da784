-- The loader and the Android binary, under a stand-in for LÖVE on a phone. SCRATCH names an empty directory.

local stand_in = require "spec.dist.stand_in"
local files, plays, put, refuses = stand_in.files, stand_in.plays, stand_in.put, stand_in.refuses

local BYTES = files.read("build/dist/cull/bin/cull-android-arm64.so")

describe("the loader on Android", function()
  local game, packaged
  before_each(function()
    game = {
      os = "Android", disk = stand_in.new_home(), base = "", source = "ASET.AASSET",
      save = "/data/user/0/org.game/files/save/game",
    }
    packaged = game.disk .. "/lib/libcull.so"
  end)

  it("takes libcull.so from the app's package, with or without a binary in the game", function()
    put(packaged, BYTES)
    assert.equal(packaged, plays(game))
    game.binary = false
    assert.equal(packaged, plays(game))
  end)

  it("unpacks its own if the package has none, or one that does not load", function()
    local copy = plays(game)
    assert.equal(game.disk .. game.save .. "/cull-native", copy:match("^(.*)/"))
    assert.is_true(files.read(copy) == BYTES)
    put(packaged, "not a library")
    assert.equal(copy, plays(game))
  end)

  it("unpacks from a game that is a folder in shared storage", function()
    game.source = "/storage/emulated/0/Android/data/org.game/files/games/lovegame"
    put(game.disk .. game.source .. "/lib/cull/bin/cull-android-arm64.so", BYTES)
    assert.truthy(plays(game):find(game.save, 1, true))
  end)

  for volume, user in pairs { ["emulated/0"] = 0, ["emulated/10"] = 10, sdcard0 = 0 } do
    it("keeps one copy in the app's own directory, when it saves to /storage/" .. volume, function()
      game.save = ("/storage/%s/Android/data/org.game/files/save/game"):format(volume)
      local copy = ("%s/data/user/%d/org.game/files/cull-native.so"):format(game.disk, user)
      put(copy, "an earlier release")
      assert.equal(copy, plays(game))
      assert.is_true(files.read(copy) == BYTES)
    end)
  end

  it("says to put the library in the package, if no copy can be written or loaded", function()
    local advice = "put lib/cull/bin/cull%-android%-arm64%.so in the app's package as libcull%.so\n"
    game.read_only = true
    refuses(game, advice .. "No copy can be written")
    game.read_only, game.save = false, "/storage/elsewhere"
    refuses(game, advice .. "not accessible for the namespace")
  end)

  for _, arch in ipairs { "arm", "x64" } do
    it("tries only the package on " .. arch, function()
      game.jit = setmetatable({ arch = arch }, { __index = jit })
      assert.same({ packaged }, refuses(game, "no binary for this system %(Android " .. arch .. "%)"))
      put(packaged, BYTES)
      assert.equal(packaged, plays(game))
    end)
  end
end)
