-- What could go wrong where cull's copy of Lua meets love.js's. The page's memory is capped at 256 MB.

local cull = require "cull"
local check = require "spec.support.check"
local core = require "cull.core"
require "spec.dist.harness"

local MEGABYTE = 2 ^ 20
-- Enough to overflow the C stack, if each left a few hundred bytes on it.
local ERRORS = 30000
local everything = cull.sphere(0, 0, 0, 1e6)

local function new_index()
  local index = cull.octree()
  index:add("only", 0, 0, 0)
  return index
end

-- A query that was cut short would still hold the index against changes.
local function check_usable(index)
  index:add("another", 1, 1, 1)
  assert.same({ "another", "only" }, check.sorted(index:query(everything)))
  index:remove("another")
  check.sound(index)
end

describe("the core", function()
  it("is on the vector kernel, and leaves LÖVE's search path as it was", function()
    assert.same({ "sse2", "??" }, { cull.kernel(), love.filesystem.getCRequirePath() })
  end)

  it("reads and writes LÖVE's own objects", function()
    local index, buffer, gathered = cull.list(), cull.buffer(), love.data.newByteData(2)
    index:set_spheres(love.data.newByteData(check.packed { 0, 0, 5, 1, 0, 0, -5, 1 }))
    index:query(cull.camera(), buffer)
    buffer:gather("aabb", 2, gathered)
    assert.equal("bb", gathered:getString())
  end)

  it("is not given out for another C module", function()
    love.filesystem.setCRequirePath "main.lua"
    check.raises(function() require "other" end, "incompatible")
    love.filesystem.setCRequirePath "??"
  end)
end)

describe("an error", function()
  it("in cull reaches xpcall's handler, with its line", function()
    local _, trace = xpcall(function() cull.sphere "wrong" end, debug.traceback)
    assert.matches("^main%.lua:%d+: cull%.sphere.*stack traceback", trace)
  end)

  it("comes out of a callback as it is, whichever Lua raised it", function()
    local index, token = new_index(), {}
    assert.equal(token, select(2, pcall(index.walk, index, function() error(token) end)))
    check.raises(function() index:walk(function() return token.missing.field end) end, "attempt to index")
    check.raises(function() index:walk(function() cull.sphere "wrong" end) end, "cull.sphere")
    check_usable(index)
  end)

  it("that is caught inside a callback lets the query go on", function()
    local found = new_index():walk(function()
      return not pcall(cull.sphere, "wrong") and not pcall(error) and "accept"
    end)
    assert.same({ "only" }, found)
  end)

  it("from a C++ exception in a callback is a Lua error", function()
    local index = new_index()
    check.raises(function() index:walk(function() love.data.decompress("string", "zlib", "wrong") end) end, "LÖVE")
    check_usable(index)
  end)

  it("leaves nothing on the C stack", function()
    local index, caught = new_index(), 0
    index:walk(function()
      for _ = 1, ERRORS do
        caught = caught + (pcall(index.walk, index, error) and 0 or 1) + (pcall(cull.camera, { fov = -1 }) and 0 or 1)
      end
      return "skip"
    end)
    assert.equal(2 * ERRORS, caught)
    check_usable(index)
  end)

  it("ends endless recursion, in Lua and through C", function()
    local index = new_index()
    local function in_lua() return 1 + in_lua() end
    local function through_c() return (("x"):gsub(".", through_c)) end
    local function through_cull() index:walk(through_cull) end
    check.raises(function() index:walk(in_lua) end, "stack overflow")
    check.raises(function() index:walk(through_c) end, "stack overflow")
    check.raises(through_cull, "nested past the limit")
    check_usable(index)
  end)
end)

describe("a coroutine", function()
  it("queries between its yields, and dies of cull's error", function()
    local index = new_index()
    local thread = coroutine.create(function()
      coroutine.yield(index:query(everything)[1])
      index:move("absent", 0, 0, 0)
    end)
    assert.same({ true, "only" }, { coroutine.resume(thread) })
    assert.matches("not in the index", (select(2, coroutine.resume(thread))))
    check_usable(index)
  end)

  it("is resumed from a callback, but does not yield out of one", function()
    local index = new_index()
    assert.same({ "only" }, (index:walk(coroutine.wrap(function() coroutine.yield "accept" end))))
    check.raises(coroutine.wrap(function() index:walk(coroutine.yield) end), "yield")
    check_usable(index)
  end)
end)

describe("the collector", function()
  it("frees what dropped objects hold", function()
    collectgarbage()
    local before = core.native_bytes()
    coroutine.wrap(function() cull.list():set_boxes(("\0"):rep(24 * 10000)) end)()
    assert.is_true(core.native_bytes() > before + 200000)
    collectgarbage()
    collectgarbage()
    assert.is_true(core.native_bytes() <= before)
  end)

  it("runs a script's finalisers and LÖVE's from inside cull", function()
    local index, found = new_index(), nil
    local weak = setmetatable({ love.data.newByteData(16) }, { __mode = "v" })
    getmetatable(newproxy(true)).__gc = function() found = index:query(everything) end
    -- Only cull allocates here, so its copy of Lua does the collecting.
    for _ = 1, 1e6 do
      cull.box(0, 0, 0, 1, 1, 1)
      if found and not weak[1] then
        break
      end
    end
    assert.same({ { "only" } }, { found, weak[1] })
  end)

  it("passes on a finaliser's error", function()
    check.raises(function()
      getmetatable(newproxy(true)).__gc = function() error "from a finaliser" end
      for _ = 1, 1e6 do
        cull.box(0, 0, 0, 1, 1, 1)
      end
    end, "from a finaliser")
    check_usable(new_index())
  end)
end)

describe("memory", function()
  it("grows in the middle of a query", function()
    local index, large = new_index(), cull.list()
    local found = index:walk(function()
      large:set_boxes(("\0"):rep(24 * MEGABYTE))
      return "accept"
    end)
    assert.same({ { "only" }, MEGABYTE }, { found, select(2, large:query(everything, cull.buffer())) })
    assert.is_true(large:memory() > 24 * MEGABYTE)
  end)

  it("runs out in cull with an error, and the index holds what it held", function()
    collectgarbage()
    local index, boxes, batches = cull.list(), ("\0"):rep(24 * 100000), 0
    check.raises(function()
      while true do
        index:set_boxes(boxes, 100000 * batches + 1)
        batches = batches + 1
      end
    end, "not enough memory")
    assert.is_true(batches > 10)
    assert.equal(100000 * batches, #index)
  end)

  it("runs out in a callback's Lua with an error", function()
    collectgarbage()
    local index = new_index()
    check.raises(function()
      index:walk(function()
        local text = "x"
        while true do
          text = text .. text
        end
      end)
    end, "not enough memory")
    collectgarbage()
    check_usable(index)
  end)
end)

print "done"
