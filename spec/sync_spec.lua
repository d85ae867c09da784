local check = require "spec.support.check"
local cull = require "cull"

local function index_of(...)
  local index = cull.quadtree()
  for _, item in ipairs { ... } do
    index:add(item, cull.sphere(0, 0, 0, 1))
  end
  return index
end

local function center(index, item)
  return { index:shape(item):center() }
end

describe("sync", function()
  it("moves an index's items by their centres, and a world's by their corners", function()
    local item, world = { x = 4, y = 5, z = 6 }, cull.world2d { order = "y", origin = { 9, 9 } }
    local index = index_of(item)
    world:add(item, 0, 50, 2, 2)
    world:add("other", 0, 20, 2, 2)
    index:sync { item }
    world:sync { item }
    assert.same({ 4, 5, 6 }, center(index, item))
    assert.same({ 4, 5, 2, 2 }, { world:rect(item) })
    assert.same({ item, "other" }, (world:items()))
  end)

  it("takes other names and positions, and z by default", function()
    local item = { 7, 8, 9, left = 1, up = 2, back = 3, z = 4 }
    local index = index_of(item)
    for _, case in ipairs {
      { { "left", "up", "back" }, { 1, 2, 3 } }, { { "up", "left" }, { 2, 1, 4 } }, { { 3, 2, 1 }, { 9, 8, 7 } },
    } do
      index:sync({ item }, check.unpack(case[1]))
      assert.same(case[2], center(index, item))
    end
  end)

  it("reads fields that are inherited or computed", function()
    local item = setmetatable({ x = 1 }, { __index = function(_, key) return key == "y" and 2 or 3 end })
    local index = index_of(item)
    index:sync { item }
    assert.same({ 1, 2, 3 }, center(index, item))
  end)

  it("takes a long list, an item twice, one that is far off, and no items", function()
    local items = {}
    for i = 1, 200 do
      items[i] = { x = i, y = i == 77 and 1e40 or 0, z = -i }
    end
    local index = index_of(check.unpack(items))
    items[201] = items[1]
    index:sync(items)
    index:sync {}
    for _, item in ipairs(items) do
      assert.same({ item.x, item.y, item.z }, center(index, item))
    end
    check.sound(index)
  end)

  for words, wrong in pairs {
    ['field "y" of items[2] must be a finite number, within 1e60, got nil'] = { x = 1, z = 1 },
    ['field "z" of items[2] must be a finite number, within 1e60, got NaN'] = { x = 1, y = 1, z = 0 / 0 },
    ['field "x" of items[2] must be a finite number, within 1e60, got "3"'] = { x = "3", y = 1, z = 1 },
    ['field "x" of items[2] must be a finite number, within 1e60, got 1e+61'] = { x = 1e61, y = 1, z = 1 },
    ['reading field "x" of items[2] raised: broken'] = setmetatable({}, {
      __index = function() error("broken", 0) end,
    }),
    ["items[2] must be a table or an object"] = 5,
  } do
    it("moves nothing when " .. words, function()
      local good = { x = 4, y = 5, z = 6 }
      local index = index_of(good, wrong)
      check.raises(function() index:sync { good, wrong } end, words)
      assert.same({ 0, 0, 0 }, center(index, good))
    end)
  end

  it("moves nothing when an item is not there", function()
    local good = { x = 4, y = 5, z = 6 }
    local index = index_of(good)
    check.raises(function() index:sync { good, { x = 1, y = 1, z = 1 } } end, "items[2] is not in the index")
    assert.same({ 0, 0, 0 }, center(index, good))
  end)

  it("refuses a set of items, or one item, in place of a list", function()
    local item = { x = 4, y = 5, z = 6 }
    local index = index_of(item)
    check.raises(function() index:sync { [item] = true } end, "items must be a list", "keys")
    check.raises(function() index:sync(item) end, "items must be a list", "one item")
    index:sync { count = 0 }
  end)

  it("moves nothing when reading a field removes an item", function()
    local first, index, heir = { x = 4, y = 5, z = 6 }, nil, {}
    local second = setmetatable({ x = 1, y = 1 }, { __index = function()
      index:remove(first)
      index:add(heir, 0, 0, 0)
      return 1
    end })
    index = index_of(first, second)
    check.raises(function() index:sync { first, second } end, "an item was removed")
    assert.same({ 0, 0, 0 }, center(index, heir))
  end)

  it("follows a list that changes, and items that come back under other handles", function()
    local a, b = { x = 1, y = 0, z = 0 }, { x = 2, y = 0, z = 0 }
    local index = index_of(a, b)
    -- Numbers for keys take the C path on LuaJIT too.
    local function sync(items)
      for _, item in ipairs(items) do
        item[1], item[2] = item.x, 0
      end
      index:sync(items, 1, 2)
    end
    sync { a, b }
    a.x = 3
    sync { b, a }
    assert.same({ { 3, 0, 0 }, { 2, 0, 0 } }, { center(index, a), center(index, b) })
    index:remove(a)
    check.raises(function() sync { b, a } end, "items[2] is not in the index")
    index:remove(b)
    index:add(a, 0, 0, 0)
    index:add(b, 0, 0, 0)
    sync { b, a }
    assert.same({ { 3, 0, 0 }, { 2, 0, 0 } }, { center(index, a), center(index, b) })
  end)

  it("refuses keys that do not fit, and a call from inside a query", function()
    local item = { x = 4, y = 5, z = 6 }
    local index = index_of(item)
    check.raises(function() index:sync({ item }, "x") end, "y_key must be")
    check.raises(function() cull.world2d():sync({}, "x", "y", "z") end, "takes no z_key")
    check.raises(function() index:walk(function() index:sync { item } end) end, "cannot change")
  end)

  it("makes no garbage", function()
    local items, out = { { x = 4, y = 5, z = 6 }, { x = 1, y = 2, z = 3 } }, {}
    local index, sphere = index_of(items[1], items[2]), cull.sphere(0, 0, 0, 9)
    check.no_garbage(function()
      items[1].x = -items[1].x
      index:sync(items)
      index:query(sphere, out)
    end)
  end)
end)
