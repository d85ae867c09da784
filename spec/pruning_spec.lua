-- Upper bounds on the work of a query, from the boxes of the tree's nodes.

local cull = require "cull"
local M = require "spec.support.math3d"
local reference = require "spec.support.reference"
local scenes = require "spec.support.scenes"

local below = reference.below

describe("a query looks into no more than the nodes that its boundary may cut,", function()
  local index, data, random = cull.octree { capacity = 16 }, {}, scenes.random(1)
  for at = 0, 4 * 6000 - 1, 4 do
    data[at + 1], data[at + 2], data[at + 3], data[at + 4] =
      random:number(-100, 100), random:number(-100, 100), random:number(-100, 100), 0.01
  end
  index:set_spheres(data)

  -- The nodes that a walk asks about, and the items that it takes from those that `is_cut`.
  local function most_work(is_cut)
    local nodes = 0
    local _, items = index:walk(function(box)
      nodes = nodes + 1
      return is_cut(box:grown(0.01)) and "descend" or "skip"
    end, cull.buffer())
    return nodes, items
  end

  local function check_work(volume, options, is_cut)
    local nodes, items = most_work(is_cut)
    options.stats = {}
    index:query(volume, cull.buffer(), options)
    below(items, 0.7 * #index, "the bound")
    below(options.stats.items, items + 1, "items tested")
    -- A node's own items are one more branch to test.
    below(options.stats.nodes, 1.1 * nodes + 1, "nodes tested")
  end

  local by_planes = cull.strategy { "box_pn" }
  local cuts = {
    sphere = function() return cull.sphere(random:vector(40), 80) end,
    box = function() return scenes.to_cull { center = random:vector(20), half = { 50, 60, 70 } } end,
    plane = function() return cull.plane(random:vector(40), random:vector(1)) end,
    camera = function() return cull.camera { position = random:vector(90), target = { 0, 0, 0 }, far = 150 } end,
  }
  for name, make in pairs(cuts) do
    it("for a " .. name, function()
      for _ = 1, 4 do
        local volume = make()
        check_work(volume, {}, function(box)
          return volume:classify(box, name == "camera" and by_planes or nil) == "intersect"
        end)
      end
    end)
  end

  it("for a cone, which takes each node as the sphere around it", function()
    for _, angle in ipairs { 0.2, 0.7, 1.3, 2.4 } do
      local cone = cull.cone(random:vector(30), random:vector(1), angle, 90)
      check_work(cone, {}, function(box)
        local sphere = box:bounding_sphere()
        local offset, axis = M.sub({ sphere:center() }, { cone:apex() }), { cone:axis() }
        local beyond = M.length(M.cross(offset, axis)) * math.cos(angle) - M.dot(offset, axis) * math.sin(angle)
        return math.abs(math.max(beyond, M.length(offset) - 90)) <= sphere:radius()
      end)
    end
  end)

  it("for max_distance", function()
    local eye = random:vector(30)
    check_work(cull.sphere(eye, 1000), { max_distance = 80 }, function(box)
      return cull.sphere(eye, 80):classify(box) == "intersect"
    end)
  end)
end)
