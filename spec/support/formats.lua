-- Turns 16 numbers, by columns, into a stand-in with the storage and the quirks of each library's matrices.

local check = require "spec.support.check"
local M = require "spec.support.math3d"

return {
  gl = function(m) return m end,
  cpml = function(m) return setmetatable(check.list_of(m), { __index = {} }) end,
  g3d = M.transpose,
  ["3dream"] = M.transpose,
  menori = function(m) return setmetatable({ e = m }, { __index = function(self, key) return self.e[key] end }) end,
  defold = function(m)
    return setmetatable({}, { __index = function(_, key)
      local row, column = tostring(key):match("^m(%d)(%d)$")
      return m[assert(column, "only m00 to m33") * 4 + row + 1]
    end })
  end,
}
