local cull = require "cull"
local check = require "spec.support.check"
local M = require "spec.support.math3d"
local scenes = require "spec.support.scenes"

local camera = scenes.camera_f()

for _, kind in ipairs(scenes.KINDS) do
  describe("a " .. kind, function()
    local index
    before_each(function()
      index = cull[kind]()
      index:add(1, 0, 0, -5, 2)
      index:add(2, 0, 0, -6, 0x80000000)
    end)

    it("takes no bounds as a point and its layers", function()
      for method, item in pairs { add = 3, update = 1 } do
        check.raises(function() index[method](index, item, -50, -1, -11, 50, 9, -9) end, "cull.box", "cull.world2d")
        check.raises(function() index[method](index, item, 1, 2, 3, 4, 5) end, "cull.box")
        check.raises(function() index[method](index, item, { 0, 0, 0 }, { 1, 1, 1 }) end, "cull.box")
      end
      assert.same({ 2, 2 }, { #index, index:layers(1) })
    end)

    it("says where options go", function()
      local tracker = cull.tracker()
      check.raises(function() index:query(camera, { layers = 2 }) end, "query(volume, out, options)")
      check.raises(function() index:query(camera, { sort = "far", stats = {} }) end, "query(volume, out, options)")
      check.raises(function() index:query(camera, nil, nil, { layers = 2 }) end, "query(volume, out, options)")
      check.raises(function() index:query_lods(camera, { 9 }, { min_size = 0.1 }) end, "outs, options)")
      check.raises(function() index:query_lods(camera, { sizes = { 1 } }) end, "cull.lods")
      check.raises(function() tracker:update(index, camera, {}, { layers = 2 }) end, "takes no out")
      check.raises(function() index:items { layers = 2 } end, "only a query")
      check.raises(function() index:walk(print, { layers = 2 }) end, "only a query")
      check.raises(function() index:raycast_all(0, 0, 0, 0, 0, -1, nil, nil, { layers = 2 }) end, "layers, out)")
    end)

    it("keeps a caller's own fields in out, and ignores harmless extras", function()
      for _, out in ipairs { { name = "seen" }, { layers = {} }, { layers = 2, n = 0 }, { sort = table.sort } } do
        assert.equal(2, select(2, index:query(camera, out)))
      end
      local shared = { layers = 2 }
      assert.equal(1, select(2, index:query(camera, shared, { layers = 2 })))
      assert.equal(0, select(2, index:query({}, shared)))
      assert.equal(2, select(2, index:query(camera, shared)))
      index:move(1, 0, 0, -7, 0.5, 0, 1, 0)
      index:add(3, cull.sphere(0, 0, -9, 1), 1, 99)
      assert.equal(3, #index:query(camera, nil, nil, "extra"))
    end)

    it("drops no volume behind a gap in a list", function()
      local views = { cull.sphere(9, 9, 9, 1) }
      views[40] = camera
      check.raises(function() index:query(views) end, "has a gap")
      check.raises(function() cull.tracker():update(index, views) end, "has a gap")
      assert.equal(2, #index:query { camera, name = "views" })
    end)

    it("takes options that are inherited", function()
      assert.same({ 1 }, (index:query(camera, nil, setmetatable({}, { __index = { layers = 2 } }))))
      assert.same({ 2 }, (index:query(camera, nil, setmetatable({ layers = 2 ^ 31 }, { __index = { layers = 2 } }))))
    end)

    it("takes a 64-bit complement as a mask", function()
      local without_top = -2 ^ 31 - 1
      assert.same({ 1 }, (index:query(camera, nil, { layers = without_top })))
      assert.equal(1, (index:raycast(0, 0, -9, 0, 0, 1, nil, without_top)))
      index:add(3, 0, 0, 0, without_top)
      assert.equal(0x7FFFFFFF, index:layers(3))
      check.raises(function() index:add(4, 0, 0, 0, -2 ^ 32 - 1) end, "32-bit")
    end)

    it("clears stale entries behind holes", function()
      local full = cull[kind]()
      full:set_boxes(scenes.grid(32, 1))
      for _, holes in ipairs { { 1, 2 }, { 3, 1 }, { 513, 1 } } do
        local own = {}
        for i = 1, 1024 do
          own[i] = i
        end
        for _, out in ipairs { own, (full:query(cull.sphere(0, 0, 0, 99), {})) } do
          for i = holes[1], holes[1] == 3 and 514 or 1024, holes[2] do
            out[i] = nil
          end
          index:query(camera, out)
          assert.same({ 1, 2 }, { out[1], out[2] })
          out[1], out[2] = nil, nil
          assert.is_nil(next(out))
        end
      end
    end)
  end)
end

describe("a message", function()
  it("says that z is missing, and what 2D has", function()
    for _, flat in ipairs { { x = 1, y = 2 }, { 1, 2 } } do
      check.raises(function() cull.sphere(flat, 1) end, "z is missing", "cull.world2d")
      check.raises(function() cull.list():add(1, flat) end, "z is missing", "cull.world2d")
      check.raises(function() cull.box_from_points { flat } end, "z is missing")
      check.raises(function() cull.camera { position = flat } end, "z is missing")
    end
    check.raises(function() cull.list():move(1, 5, 5) end, "for z", "cull.world2d")
  end)

  it("says to make a frustum from another camera", function()
    for _, other in ipairs { { position = {}, fov = 1 }, { x = 0, y = 0, scale = 1 }, M.scaling(1), io.stdout } do
      check.raises(function() cull.list():query(other) end, "make a cull.frustum")
      check.raises(function() cull.list():query { camera, other } end, "make a cull.frustum")
    end
  end)

  it("says to use a dot, for every constructor", function()
    for name, call in pairs(cull) do
      if type(call) == "function" and not name:find("kernel") then
        check.raises(function() call(cull) end, "with a dot")
      end
    end
  end)

  it("counts the numbers that a shape takes", function()
    check.raises(function() cull.sphere(100, 100, 16) end, "centre takes three numbers")
    check.raises(function() cull.box(0, 0, 10, 10) end, "cull.rect")
  end)
end)

describe("an object in place of a list", function()
  local triangle = { 0, 0, 0, 1, 0, 0, 0, 1, 0 }

  for name, object in pairs {
    ["keeps its entries in a field"] = { length = 1, buffer = { { 1, 2, 3 } } },
    ["keeps them deeper down"] = { store = { list = { 1, 2, 3 } } },
    ["keeps them in a userdata, such as a Data"] = { length = 1, data = io.stdout },
    ["has a length of its own"] = setmetatable({ data = "123" }, { __len = function() return 3 end }),
    ["hands them out through __index"] = setmetatable({}, { __index = function(_, key) return tonumber(key) end }),
  } do
    it("is refused if it " .. name, function()
      check.raises(function() cull.occluder { vertices = triangle, indices = object } end, "indices must be a plain")
      check.raises(function() cull.occluder { vertices = object } end, "vertices must be a plain list")
      check.raises(function() cull.list():set_boxes(object) end, "data must be a plain list")
    end)
  end

  it("is not an empty list with a count of its own", function()
    local index = cull.list()
    index:set_boxes(setmetatable({ n = 0 }, { __index = table }))
    assert.equal(0, #index)
  end)
end)

describe("a matrix", function()
  local moved = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1 }

  it("that is row-major gets advice that world:place can follow", function()
    local rows = { 1, 0, 0, 5, 0, 1, 0, 6, 0, 0, 1, 0, 0, 0, 0, 1 }
    check.raises(function() cull.world2d():place(1, 2, 2, rows) end, "transpose it")
  end)

  it("with an entry past the limit is refused, though a flat box would cancel it", function()
    local index, flat, vast = cull.list(), cull.box(-1, -1, 0, 1, 1, 0), check.list_of(moved)
    vast[11] = 1e100
    index:add(1, flat)
    check.raises(function() index:place(1, flat, vast) end, "entry 11 of matrix")
    check.raises(function() index:place_all(flat, vast) end, "out of range")
  end)

  if jit then
    local ffi = require "ffi"
    local asked = {}
    local function entry(self, key)
      asked[key] = true
      return self.e[key - 1]
    end
    local struct = ffi.metatype(ffi.typeof "struct { double e[16]; }", { __index = entry })

    it("may be an FFI struct that counts from 1, of which nothing else is read", function()
      local value, point = struct { moved }, cull.sphere(0, 0, 0, 0)
      for _, matrix in ipairs { value, ffi.cast(ffi.typeof("$ *", struct), value)[0] } do
        assert.same({ 5, 6, 7 }, { point:transformed(matrix):center() })
      end
      for key in pairs(asked) do
        assert.truthy(moved[key], key)
      end
      check.no_garbage(function() point:transformed(value, nil, point) end)
    end)

    it("may be a union, or const", function()
      local union = ffi.metatype(ffi.typeof "union { double e[16]; }", { __index = entry })
      local other = ffi.metatype(ffi.typeof "struct { float e[16]; }", { __index = entry })
      for _, matrix in ipairs { union { moved }, ffi.typeof("const $", other) { moved } } do
        assert.same({ 5, 6, 7 }, { cull.sphere(0, 0, 0, 0):transformed(matrix):center() })
      end
    end)

    it("may not be an FFI array or a pointer to one, which counts from 0", function()
      local array = ffi.new("double[17]", 0, unpack(moved))
      for _, matrix in ipairs { array, ffi.cast("double *", array) } do
        check.raises(function() cull.sphere(0, 0, 0, 0):transformed(matrix) end, "must be a matrix")
      end
    end)
  end
end)

describe("a vector that is refused", function()
  it("is said to lack z only if it does", function()
    assert.truthy(select(2, pcall(cull.sphere, { 1, 2 }, 1)):find("z is missing"))
    assert.falsy(select(2, pcall(cull.sphere, { 1, 2, 3, 4 }, 1)):find("z is missing"))
  end)
end)
