-- Fails each allocation of each call in turn. The call must raise and leave the index as it was,
-- or, where only tidying failed, succeed with the same result as ever.

-- A trace that is being compiled allocates at moments of its own.
-- The module loads first, so that it still sets up its LuaJIT paths.
local cull = require "cull"
if jit then
  jit.off()
  jit.flush()
end

local core = require "cull.core"
local scenes = require "spec.support.scenes"
local surface = require "spec.support.surface"

local unpack = table.unpack or unpack

local function contents(index)
  if type(index) == "userdata" and index.depths then
    return #index .. " " .. table.concat(index:depths(cull.camera { far = 99 }), " ")
  end
  if type(index) == "userdata" and index.place_tiles then
    return #index .. " " .. table.concat(cull.sight { walls = index, range = 50 }:polygon(), " ")
  end
  if not pcall(core.validate, index) then
    return ""
  end
  assert(not core.validate(index), core.validate(index))
  local lines = {}
  for i, item in ipairs((index:items())) do
    local shape = index.shape and tostring(index:shape(item)) or table.concat({ i, index:rect(item) }, " ")
    lines[i] = table.concat({ type(item) == "table" and "table" or item, shape, index:layers(item) }, " ")
  end
  table.sort(lines)
  assert(#lines == #index)
  for x = 0, index.pick and 20 or -1 do
    local hit = {}
    index:raycast(x / 2, 0.5, 9, 0, 0, -1, nil, nil, hit)
    lines[#lines + 1] = tostring(hit.triangle) .. " " .. tostring(hit.z)
  end
  return table.concat(lines, "\n")
end

-- Returns how many allocations were failed.
local function starve_each(call, make_arguments)
  local arguments = make_arguments()
  local before = contents(arguments[1])
  pcall(call, unpack(arguments, 1, arguments.n))
  local after, failures = contents(arguments[1]), 0
  for _, keeps_failing in ipairs { true, false } do
    for position = 0, math.huge do
      arguments = make_arguments()
      local starved, succeeded, message = starve(position, keeps_failing, call, unpack(arguments, 1, arguments.n))
      if not starved then
        break
      end
      failures = failures + 1
      assert(contents(arguments[1]) == (succeeded and after or before), "allocation " .. position .. " left it changed")
      if not succeeded then
        assert(message:find("memory"), message)
        call(unpack(arguments, 1, arguments.n))
        assert(contents(arguments[1]) == after, "the call went wrong when tried again")
      end
    end
  end
  return failures
end

local total = 0
local function check(name, call, make_arguments)
  local passed, result = pcall(starve_each, call, make_arguments)
  print(passed and ("ok - %s, %d failed allocations"):format(name, result) or ("not ok - %s: %s"):format(name, result))
  total = total + (passed and result or -math.huge)
end

for _, entry in ipairs(surface.functions) do
  if not entry.name:find("__gc") and entry.name ~= "buffer:gather" then
    check(entry.name, entry.call, entry.arguments)
  end
end

local grid, shifted = scenes.grid(6, 3), {}
for i = 1, 3 * 36 do
  shifted[i] = i % 3 == 2 and 0 or (i * 37) % 50
end

local matrices = {}
for i = 0, 16 * 12 - 1 do
  matrices[i + 1] = ({ 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, i, 0, 0, 1 })[i % 16 + 1]
end

check("a terrain prepared", cull.occluder, function()
  return { { heights = shifted, columns = 9 }, n = 1 }
end)

local function ribbon()
  local vertices = {}
  for i = 0, 3 * 120 - 1 do
    vertices[i + 1] = { i / 40, i % 3, i % 7 / 9 - 3 }
  end
  return cull.mesh { vertices = vertices, two_sided = true }
end

check("a mesh prepared for hiding", core.methods.occlusion.place, function()
  return { cull.occlusion { width = 8, height = 8 }, "wall", ribbon(), n = 3 }
end)

check("a world filled in bulk", core.methods.world2d.set_rects, function()
  return { cull.world2d { order = "y" }, { 0, 0, 1, 1, 2, 2, 1, 1 }, 1e9, n = 3 }
end)

for _, kind in ipairs(scenes.KINDS) do
  local function on(count, ...)
    local rest = { ... }
    return function()
      local index = cull[kind](kind ~= "list" and { capacity = 4 } or nil)
      index:set_boxes { unpack(grid, 1, 6 * count) }
      return { index, n = #rest + 1, unpack(rest) }
    end
  end
  local methods = core.methods[kind]
  check(kind .. " built in bulk", methods.set_boxes, on(0, { 0, 0, 0, 1, 1, math.huge, unpack(grid) }))
  check(kind .. " extended in bulk", methods.set_boxes, on(20, grid, 10))
  check(kind .. " given scattered ids in bulk", methods.set_boxes, on(20, grid, 1e9))
  for _, case in ipairs { { 0, 1 }, { 20, 1 }, { 20, 15 }, { 20, 1e9 } } do
    local cube = cull.box(0, 0, 0, 1, 1, 1)
    check(kind .. " given models in bulk", methods.place_all, on(case[1], cube, matrices, case[2]))
    check(kind .. " given meshes in bulk", methods.place_all, function()
      return on(case[1], ribbon(), matrices, case[2])()
    end)
  end
  check(kind .. " rearranged in bulk", methods.set_positions, on(36, shifted))
  check(kind .. " queried into a table", function(index)
    assert(#index:query(cull.sphere(0, 0, 0, 1e3)) == 36)
  end, on(36))
  check(kind .. " grown by add", methods.add, on(32, "far", { 1e6, 0, 1e6 }))
  check(kind .. " split by add", methods.add, on(4, 1e9, { 1, 0, 1 }))
  check(kind .. " merged by remove", function(index)
    for item = 36, 2, -1 do
      index:remove(item)
    end
  end, on(36))
end
assert(total > 1000, "a check failed, or too few allocations were reached")
