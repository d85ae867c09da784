local cull = require "cull"
local check = require "spec.support.check"
local scenes = require "spec.support.scenes"

-- A wrong call must raise a clear error. If one crashed, the run would end here.

local core = require "cull.core"
local surface = require "spec.support.surface"

local function call(entry, arguments, count)
  local succeeded, message = pcall(entry.call, check.unpack(arguments, 1, count or arguments.n))
  if not succeeded and not (message:find("cull%.[%w_]+: ") or message:find("%a:[%a_]+: ")) then
    error(("%s gave an error that names no function: %s"):format(entry.name, message))
  end
  for i = 1, 2 do
    local is_index, fault = pcall(core.validate, arguments[i])
    assert(not (is_index and fault), fault)
  end
  return succeeded
end

describe("every function", function()
  for _, entry in ipairs(surface.functions) do
    it(entry.name .. " survives wrong and missing arguments", function()
      -- Only LÖVE can make the Data that gather needs.
      assert.equal(entry.name ~= "buffer:gather", call(entry, entry.arguments()))
      local arguments, round = entry.arguments(), 0
      local junk = surface.junk(function()
        local target = arguments[1]
        round = round + 1
        collectgarbage("step")
        if type(target) == "userdata" then
          pcall(round % 3 == 0 and getmetatable(target).__gc or target.clear, target)
        end
      end)
      for position = 1, arguments.n + 1 do
        call(entry, entry.arguments(), position - 1)
        for _, value in ipairs(junk) do
          arguments = entry.arguments()
          arguments[position] = value
          call(entry, arguments, math.max(arguments.n, position))
        end
      end
      if entry.name:find(":") and entry.name ~= "buffer:__index" then
        arguments = entry.arguments()
        arguments[1] = io.stdout
        assert.is_false(call(entry, arguments))
        check.raises(function() entry.call(check.unpack(arguments, 1, arguments.n)) end, "self must be")
      end
    end)
  end
end)

describe("a script", function()
  it("cannot pass off another userdata as ours", function()
    local impostor, real = io.tmpfile(), getmetatable(io.stdout)
    debug.setmetatable(impostor, getmetatable(cull.box(0, 0, 0, 1, 1, 1)))
    check.raises(function() impostor:min() end, "self must be a cull box")
    check.raises(function() scenes.camera_f():intersects(impostor) end, "target must be")
    debug.setmetatable(impostor, real)
    impostor:close()
  end)

  it("gets an error from a finalised object, and may finalise it twice", function()
    local index, buffer, tracker, camera = cull.octree(), cull.buffer(), cull.tracker(), scenes.camera_f()
    index:add(1, 0, 0, -5)
    for _, object in ipairs { buffer, buffer, tracker, tracker } do
      getmetatable(object).__gc(object)
    end
    check.raises(function() index:query(camera, buffer) end, "finalised")
    check.raises(function() return buffer[1] end, "finalised")
    check.raises(function() tracker:update(index, camera) end, "finalised")
    check.raises(function()
      index:walk(function()
        getmetatable(index).__gc(index)
        return "descend"
      end)
    end, "finalised")
    check.raises(function() index:move(1, 0, 0, 0) end, "finalised")
  end)

  it("cannot overflow the C stack through callbacks or metamethods", function()
    local index = cull.list()
    index:add(1, 0, 0, 0)
    local function again() index:walk(again) end
    check.raises(again, "limit of 16")
    local endless = setmetatable({}, { __index = function(self) return cull.sphere(self, 1) end })
    check.raises(function() cull.sphere(endless, 1) end, "limit of 16")
    assert.is_true(index:remove(1))
  end)

  it("may use and change an index from finalisers, at any allocation", function()
    local index, camera, runs, active = cull.quadtree { capacity = 2 }, scenes.camera_f(), 0, true
    local function plant()
      local function meddle()
        if active then
          runs = runs + 1
          pcall(index.query, index, cull.sphere(0, 0, 0, 1e3))
          pcall(index.clear, index)
          plant()
        end
      end
      local carrier = newproxy and newproxy(true) or setmetatable({}, { __gc = meddle })
      getmetatable(carrier).__gc = meddle
    end
    for _ = 1, 50 do
      plant()
    end
    local data, rounds = scenes.grid(6, 3), 0
    while runs < 300 do
      rounds = rounds + 1
      index:set_boxes(data)
      index:add({}, { x = 0, y = 0, z = -5 })
      local found, count = index:query(camera, nil, { stats = {}, sort = "far" })
      assert(#found == count)
      index:query_lods(camera, { 5, 50 })
      cull.tracker():update(index, camera)
      check.sound(index)
      if rounds % 20 == 0 then
        index:clear()
      end
    end
    active = false
  end)

  it("is refused past each limit", function()
    local stages, volumes, distances = {}, {}, {}
    for i = 1, 257 do
      stages[i], volumes[i], distances[i] = "sphere", cull.sphere(0, 0, 0, 1), i
    end
    check.raises(function() cull.strategy(stages) end, "limit of 32 stages")
    check.raises(function() cull.list():query(volumes) end, "limit of 256 volumes")
    check.raises(function() cull.list():query_lods(scenes.camera_f(), distances) end, "1 to 63")
    check.raises(function() cull.octree { max_depth = 65 } end, "0 to 64")
    check.raises(function() cull.octree { capacity = 65537 } end, "1 to 65536")
  end)
end)
