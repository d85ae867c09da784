-- Encodes a picture as a Windows bitmap, which any viewer opens.

local bitmap = {}

---@param number integer
---@return string bytes Four, the lowest first.
local function word(number)
  return string.char(number % 256, math.floor(number / 2 ^ 8) % 256, math.floor(number / 2 ^ 16) % 256,
    math.floor(number / 2 ^ 24))
end

---@param red number From 0 to 1, as the others are.
---@param green number
---@param blue number
---@return string pixel
function bitmap.pixel(red, green, blue)
  return string.char(math.floor(255 * blue), math.floor(255 * green), math.floor(255 * red))
end

---@param pixels string[] In rows from the top left.
---@param width integer
---@return string
function bitmap.encode(pixels, width)
  local height, rows = math.floor(#pixels / width), {}
  for row = 1, height do
    rows[height + 1 - row] = table.concat(pixels, "", (row - 1) * width + 1, row * width) .. ("\0"):rep(width % 4)
  end
  local body, planes_and_bits = table.concat(rows), "\1\0\24\0"
  return "BM" .. word(54 + #body) .. word(0) .. word(54) .. word(40) .. word(width) .. word(height) .. planes_and_bits
    .. word(0) .. word(#body) .. word(0):rep(4) .. body
end

return bitmap
