-- A generated town: blocks of houses, with small things in the streets and yards.

local new_random = require "examples.support.random"

local town = { BLOCK = 48 }

local FACES = { 1, 5, 7, 3, 2, 4, 8, 6, 1, 2, 6, 5, 3, 7, 8, 4, 1, 3, 4, 2, 5, 6, 8, 7 }

---@param list number[]
---@param ... number
local function append(list, ...)
  for _, number in ipairs { ... } do
    list[#list + 1] = number
  end
end

---@param level cull.lab.Level
local function add_house(level, x0, z0, x1, z1, height)
  local base = #level.vertices / 3
  for corner = 0, 7 do
    append(level.vertices, corner % 2 == 0 and x0 or x1, corner % 4 < 2 and 0 or height, corner < 4 and z0 or z1)
  end
  for at = 0, #FACES - 4, 4 do
    for _, corner in ipairs { 1, 2, 3, 1, 3, 4 } do
      append(level.indices, base + FACES[at + corner])
    end
  end
  append(level.boxes, x0, 0, z0, x1, height, z1)
  level.names[#level.names + 1] = "house"
end

---@param blocks integer Along each side.
---@return cull.lab.Level level Each box is named "house" or "thing".
function town.generate(blocks)
  local level, random, inner = { boxes = {}, names = {}, vertices = {}, indices = {} }, new_random(1), 38
  for block = 0, blocks * blocks - 1 do
    local x, z = block % blocks * town.BLOCK + 5, math.floor(block / blocks) * town.BLOCK + 5
    for _, plot in ipairs { { 0, 0, inner, 11 }, { 0, 11, 11, 27 }, { 27, 11, inner, 27 }, { 0, 27, inner, inner } } do
      if random:number() < 0.85 then
        add_house(level, x + plot[1], z + plot[2], x + plot[3], z + plot[4], random:number(6, 22))
      end
    end
    for _ = 1, 40 do
      local along, aside = random:number(0, inner), random:pick { -1.2, inner + 1.2, 14, 24 }
      local size, turned = random:number(0.2, 0.8), random:number() < 0.5
      local cx, cz = x + (turned and aside or along), z + (turned and along or aside)
      append(level.boxes, cx - size, 0, cz - size, cx + size, random:number(0.3, 1.2) / size, cz + size)
      level.names[#level.names + 1] = "thing"
    end
  end
  return level
end

return town
