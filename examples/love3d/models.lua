-- The triangles of each kind of thing, within 1 of its centre. The same ones are drawn and picked.

---A ring of `sides` corners at height `waist`, joined to a tip above and, if lower, one below.
---@param sides integer
---@param waist number
---@return number[][]
local function spindle(sides, waist)
  local vertices = {}
  for side = 1, sides do
    for _, tip in ipairs(waist > -1 and { 1, -1 } or { 1 }) do
      for _, corner in ipairs { side, side + 1 } do
        local angle = 2 * math.pi * corner / sides
        vertices[#vertices + 1] = { math.cos(angle), waist, math.sin(angle) }
      end
      vertices[#vertices + 1] = { 0, tip, 0 }
    end
  end
  return vertices
end

---@return number[][]
local function ground_tile()
  local vertices = {}
  for quad = 0, 3 do
    for _, corner in ipairs { 0, 1, 2, 1, 3, 2 } do
      vertices[#vertices + 1] = { quad % 2 + corner % 2 - 1, 0, math.floor(quad / 2) + math.floor(corner / 2) - 1 }
    end
  end
  return vertices
end

---@type table<string, number[][]>
return { tree = spindle(5, -1), rock = spindle(5, 0.1), bird = spindle(3, 0), ground = ground_tile() }
