local cull = require "cull"
local check = require "spec.support.check"

-- On LuaJIT a Lua loop fills the table, in pieces, once there are enough items.

local everywhere = cull.sphere(0, 0, 0, 1e6)

local function index_of(count, item_at)
  local index, items = cull.list(), {}
  for i = 1, count do
    items[i] = item_at(i)
    index:add(items[i], i, 0, 0)
  end
  return index, items
end

local function mixed(i)
  local oddities = { false, true, 2 ^ 31 - 1, 2 ^ 31, -1, 0.5 }
  if i <= #oddities then
    return oddities[i]
  end
  return i % 3 == 0 and i or i % 3 == 1 and {} or "item " .. i
end

local function assert_holds(expected, out)
  local entries = 0
  for position, item in pairs(out) do
    assert(rawequal(expected[position], item), "a wrong item")
    entries = entries + 1
  end
  assert.equal(#expected, entries)
end

describe("a query into a table", function()
  it("gives each kind of item, at any count, and clears what was there", function()
    local out = {}
    for _, count in ipairs { 15, 16, 17, 1023, 1024, 1025, 2048, 5000, 1024, 16, 0 } do
      local index, items = index_of(count, mixed)
      assert.equal(count, select(2, index:query(everywhere, out)))
      assert_holds(items, out)
    end
  end)

  it("ignores the table's metamethods", function()
    local index, items = index_of(100, mixed)
    assert_holds(items, (index:query(everywhere, setmetatable({}, { __newindex = error, __index = error }))))
  end)

  it("makes no garbage", function()
    local index, out = index_of(3000, mixed), {}
    check.no_garbage(function() index:query(everywhere, out) end)
  end)

  -- A hook stands in for a finaliser, which can run in the same places but not on demand.
  local function interrupted(meddle, index, options)
    -- Nearly full already, so the hook fires while items are stored and not while it grows.
    local lines, compiled, used = 0, jit.status(), index:query(everywhere)
    used[#used] = nil
    for i = 1, #used do
      used[i] = "stale"
    end
    jit.off()
    jit.flush()
    debug.sethook(function()
      lines = lines + (debug.getinfo(2, "S").source:find("cull[/\\]jit") and 1 or 0)
      if lines == 50 then
        lines = lines + 1
        meddle()
      end
    end, "l")
    local succeeded, out, count = pcall(index.query, index, everywhere, used, options)
    debug.sethook()
    if compiled then
      jit.on()
    end
    assert(lines > 50, "the query was not interrupted")
    assert(succeeded, out)
    assert.equal(#out, count)
    return out
  end

  if jit and jit.status() then
    for _, options in ipairs { false, {} } do
      local with = options and ", with options" or ""

      it("is whole when a finaliser runs another query" .. with, function()
        local index, items = index_of(2000, mixed)
        local other, other_items = index_of(9000, tostring)
        local inner = other:query(everywhere)
        assert_holds(items, interrupted(function() other:query(everywhere, inner) end, index, options or nil))
        assert_holds(other_items, inner)
      end)

      it("is empty when a finaliser clears the index" .. with, function()
        local index = index_of(2000, mixed)
        assert_holds({}, interrupted(function() index:clear() end, index, options or nil))
      end)
    end

    it("has no stray value when a finaliser removes items", function()
      local index, items = index_of(2000, tostring)
      local stats, undisturbed = {}, {}
      local out = interrupted(function()
        for _ = 1, 500 do
          index:remove(table.remove(items))
        end
      end, index, { stats = stats })
      assert_holds(items, out)
      index:query(everywhere, nil, { stats = undisturbed })
      assert.same(undisturbed, stats)
    end)

    it("passes on a finaliser's error, and works afterwards", function()
      local index, items = index_of(100, mixed)
      check.raises(function() interrupted(function() error("meddled") end, index) end, "meddled")
      assert_holds(items, (index:query(everywhere)))
    end)
  end
end)

describe("a reused out", function()
  local function filled_by(counts, between)
    local index, out, sphere = cull.list(), {}, cull.sphere(0, 0, 0, 0)
    for item = 1, 40 do
      index:add(item, item, 0, 0)
    end
    index:query(sphere:set(0, 0, 0, counts[1] + 0.5), out)
    between(out)
    return (index:query(sphere:set(0, 0, 0, counts[2] + 0.5), out))
  end

  it("loses what a script appended to it", function()
    for _, counts in ipairs { { 1, 1 }, { 30, 2 }, { 2, 3 }, { 20, 20 } } do
      local out = filled_by(counts, function(list)
        for _ = 1, 5 do
          table.insert(list, "mine")
        end
      end)
      assert.same(filled_by({ 0, counts[2] }, type), out)
    end
  end)

  it("ends at its count, and keeps an entry that a script put beyond a gap", function()
    assert.same({ 1, [5] = "mine" }, filled_by({ 1, 1 }, function(out) out[5] = "mine" end))
  end)
end)
