local cull = require "lib.cull"

local world = cull.octree()
world:add("seen", cull.sphere(0, 0, -5, 1))
world:add("unseen", cull.sphere(0, 0, 5, 1))
io.write(("visible: %s, on a %s kernel\n"):format(table.concat((world:query(cull.camera()))),
  cull.kernel() == "scalar" and "scalar" or "vector"))
