-- Works out from a header line which column holds which bound.

local root = (...):gsub("%.lab%.header$", "")
local fields = require(root .. ".lab.fields")

---@class cull.lab.Header
---@field columns integer[] The columns of min x, y, z and max x, y, z.
---@field width integer

local AXES = { x = 1, y = 2, z = 3 }
local ENDS = {
  min = 0, minimum = 0, mins = 0, lo = 0, low = 0, lower = 0, from = 0, start = 0,
  max = 3, maximum = 3, maxs = 3, hi = 3, high = 3, upper = 3, to = 3, ["end"] = 3,
}
local MEASURES = {
  w = true, h = true, width = true, height = true, depth = true, length = true, radius = true,
  left = true, right = true, top = true, bottom = true, front = true, back = true,
}
-- Words that, with an axis, name something other than a bound.
local OTHER_STEMS = {
  "c", "s", "e", "d", "p", "h", "center", "centre", "pos", "position", "size", "half", "extent",
  "extents", "scale", "dim", "origin",
}

---@param text string
---@return string
local function lower_case(text)
  return (text:gsub("[A-Z]", function(letter)
    return string.char(letter:byte() + 32)
  end))
end

---Splits "bounds.MinX (m)" into bounds, min and x.
---@param name string
---@return string[]
local function words_of(name)
  local spaced = name:sub(1, 80):gsub("%b()", " "):gsub("%b[]", " "):gsub("([a-z])([A-Z])", "%1 %2")
  local words = {}
  for word in lower_case(spaced):gsub("([a-z])([0-9])", "%1 %2"):gmatch("[a-z0-9]+") do
    if ENDS[word:sub(2)] and AXES[word:sub(1, 1)] then
      words[#words + 1], words[#words + 2] = word:sub(1, 1), word:sub(2)
    elseif ENDS[word:sub(1, -2)] and AXES[word:sub(-1)] then
      words[#words + 1], words[#words + 2] = word:sub(1, -2), word:sub(-1)
    else
      words[#words + 1] = word
    end
  end
  return words
end

---@param word string
---@return boolean
local function names_other_measure(word)
  for _, stem in ipairs(OTHER_STEMS) do
    if word:find("^" .. stem .. "[xyz]$") or word:find("^[xyz]" .. stem .. "$") then
      return true
    end
  end
  return MEASURES[word] or false
end

---@param name string
---@return integer? axis
---@return integer|string|nil side 0 or 3 for min or max, or a corner's digit.
---@return boolean geometric Whether it names any part of a shape.
local function read_name(name)
  local axis, side, geometric
  for _, word in ipairs(words_of(name)) do
    axis = AXES[word] or axis
    side = ENDS[word] or side or word:match("^[012]$")
    geometric = geometric or AXES[word] or ENDS[word] or names_other_measure(word)
  end
  return axis, side, geometric ~= nil and geometric ~= false
end

---@param names string[]
---@return cull.lab.Header? header
---@return integer geometric How many of the names speak of a shape.
local function match_names(names)
  local found, geometric_count, lowest_digit = {}, 0, "9"
  for column, name in ipairs(names) do
    local axis, side, geometric = read_name(name)
    geometric_count = geometric_count + (geometric and 1 or 0)
    if axis and side then
      found[#found + 1] = { column = column, axis = axis, side = side }
      if type(side) == "string" and side:byte() < lowest_digit:byte() then
        lowest_digit = side
      end
    end
  end
  local columns = {}
  for _, entry in ipairs(found) do
    local side = entry.side
    if type(side) == "string" then
      side = side == lowest_digit and 0 or 3
    end
    if #found ~= 6 or columns[entry.axis + side] then
      return nil, geometric_count
    end
    columns[entry.axis + side] = entry.column
  end
  return #found == 6 and { columns = columns, width = #names } or nil, geometric_count
end

---@param line string
---@return cull.lab.Header? header
---@return boolean unusable Whether it looks like a header, but not one of six bounds.
return function(line)
  local unusable = false
  -- The second form makes one name of "min x".
  for _, text in ipairs { line, (lower_case(line):gsub("(m[ia][nx]) ([xyz])%f[^a-z]", "%1%2")) } do
    for _, separator in ipairs(fields.separators) do
      local names = fields.split(text, separator) or {}
      local header, geometric = match_names(names)
      if header then
        return header, false
      end
      unusable = unusable or (geometric >= 3 and geometric * 2 >= #names)
    end
  end
  return nil, unusable
end
