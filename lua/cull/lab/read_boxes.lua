-- Reads a level of boxes from a text file. What could be read in two ways is an error.

local root = (...):gsub("%.lab%.read_boxes$", "")
local read_lines = require(root .. ".lab.lines")
local fields = require(root .. ".lab.fields")
local read_header = require(root .. ".lab.header")

local MAX_BOXES = 20000000
local MAX_COORDINATE = 1e60
local MINUS_SIGN = "\226\136\146" -- U+2212, which some locales write
local PLAIN = { columns = { 1, 2, 3, 4, 5, 6 }, width = 6 }
local UNUSABLE_HEADER = "the header must name each bound once, such as min_x, min_y, min_z, max_x,"
  .. " max_y, max_z; centres and sizes are not read"

---@class cull.lab.Reader
---@field data number[]
---@field titles integer
---@field at_least integer How many boxes a first count found. Never too many, once the preamble is taken off.
---@field header? cull.lab.Header
---@field commented? {header: cull.lab.Header?, unusable: boolean, number: integer}
---@field separators? string[] Fixed by the first box.
---@field decimal_mark? string
---@field grouping {first_line: integer?, text: string?, has_whole: boolean?, ruled_out: boolean?}

---@param line string
---@return string? text What follows the mark, if the whole line is a comment.
local function comment_in(line)
  -- A spreadsheet writes "#N/A" or "#REF!" where it has no number.
  if line:find("^#N/A") or line:find("^#[A-Z/0]+[!?]") then
    return nil
  end
  return line:match("^[#%%]+(.*)") or line:match("^//+(.*)") or line:match("^%-%-+%f[^-0-9.](.*)")
end

---Fills `values` from a line's fields.
---@param header cull.lab.Header
---@param list string[]?
---@param values number[]
---@return string? complaint
---@return string? decimal_mark
local function read_fields(header, list, values)
  if not list then
    return "a quote is not closed, or text follows it"
  elseif #list ~= header.width then
    return ("expected %d columns, found %d"):format(header.width, #list)
  end
  local marks = ""
  for bound, column in ipairs(header.columns) do
    local value, mark = fields.number(list[column])
    if not value then
      return ("column %d is not a number: %s"):format(column, fields.quoted(list[column]))
    end
    values[bound], marks = value, marks .. (mark or "")
  end
  if marks:find("%.") and marks:find(",") then
    return "decimal points and commas are mixed; remove thousands separators"
  end
  return nil, marks ~= "" and marks:sub(1, 1) or nil
end

---@param values number[]
---@return string? complaint
local function check_box(values)
  for axis = 1, 3 do
    local low, high = values[axis], values[axis + 3]
    if low > high then
      return "min is above max on " .. ("xyz"):sub(axis, axis) .. "; the order is min x, y, z, then"
        .. " max x, y, z, unless a header names the columns"
    elseif math.abs(low) > MAX_COORDINATE and low ~= -math.huge
      or math.abs(high) > MAX_COORDINATE and high ~= math.huge then
      return "a bound is over the limit of 1e60"
    end
  end
end

local TOTALS = { total = true, totals = true, subtotal = true, ["grand total"] = true, sum = true }

---@param list string[]
---@return string? complaint
local function check_label(list)
  for _, text in ipairs(list) do
    if TOTALS[text:match("^[A-Za-z ]*"):lower()] and not text:find("[^A-Za-z :]") then
      return "this is a row of totals, not a box; remove it, or rename " .. fields.quoted(text)
    end
  end
end

---Gathers the evidence on whether "1,234" is a little over one, or over a thousand.
---@param reader cull.lab.Reader
---@param list string[]
---@param number integer
local function note_grouping(reader, list, number)
  local grouping = reader.grouping
  for _, column in ipairs((reader.header or PLAIN).columns) do
    local text = list[column]
    if text:find("^[+-]?[1-9][0-9]?[0-9]?[.,][0-9][0-9][0-9]$") then
      grouping.first_line, grouping.text = grouping.first_line or number, grouping.text or text
    elseif text:find("^[+-]?[0-9][0-9]?[0-9]?$") then
      grouping.has_whole = true
    else
      grouping.ruled_out = true
    end
  end
end

---A point can group thousands only where semicolons separate the columns.
---@param reader cull.lab.Reader
---@return string? complaint
---@return integer? line_number
local function check_grouping(reader)
  local grouping = reader.grouping
  if grouping.first_line and grouping.has_whole and not grouping.ruled_out
    and (reader.decimal_mark == "," or reader.separators[1] == ";") then
    return fields.quoted(grouping.text) .. " could have a decimal mark or a thousands separator; remove the"
      .. " separators, or give every number decimals", grouping.first_line
  end
end

---Tries each separator that may be in use, with and without a trailing comment.
---@param reader cull.lab.Reader
---@param line string
---@param number integer
---@param values number[]
---@return string? complaint
local function read_row(reader, line, number, values)
  local header, best, best_score = reader.header or PLAIN, nil, -1
  local comment_at = line:find("[ \t]#") or line:find("[ \t]//")
  for _, text in ipairs { line, comment_at and line:sub(1, comment_at) } do
    for _, separator in ipairs(reader.separators or fields.separators) do
      local list = fields.split(text, separator)
      local complaint, mark = read_fields(header, list, values)
      if not complaint then
        if mark and mark ~= (reader.decimal_mark or mark) then
          return "the decimal mark differs from earlier lines; remove thousands separators"
        end
        reader.decimal_mark = mark or reader.decimal_mark
        reader.separators = reader.separators
          or (separator:find("[ \t]") and { separator, separator == " " and "\t" or " " })
          or { separator }
        if not reader.grouping.ruled_out then
          note_grouping(reader, list, number)
        end
        return #list > 6 and check_label(list) or check_box(values)
      end
      local score = list and (#list == header.width and math.huge or #list) or 1.5
      if score > best_score then
        best, best_score = complaint, score
      end
    end
  end
  return best
end

---A faulty first box must not pass for a title.
---@param line string
---@return boolean
local function looks_like_numbers(line)
  local words, numbers = 0, 0
  for word in line:gmatch("[^ \t,;\"']+") do
    words = words + 1
    if word:find("^[^A-Za-z0-9]*[0-9]") or word:find("^[+-]?[NnIi][AaNn][NnFf]$") then
      numbers = numbers + 1
    end
  end
  return numbers >= 5 or numbers * 2 > words
end

---Handles a line that comes before the first box.
---@param reader cull.lab.Reader
---@param line string
---@return boolean handled
---@return string? complaint
local function read_preamble(reader, line)
  if reader.header or looks_like_numbers(line) then
    return false
  end
  local header, unusable = read_header(line)
  if unusable then
    return true, UNUSABLE_HEADER
  end
  reader.header = header
  reader.titles = reader.titles + ((header or line:find('^"?sep=')) and 0 or 1)
  return true, reader.titles > 1 and "expected six numbers, or a header that names them" or nil
end

---@param reader cull.lab.Reader
---@param line string
---@param number integer
---@param values number[] Scratch.
---@return string? complaint
---@return integer? line_number Where the fault is, if on an earlier line.
local function read_line(reader, line, number, values)
  line = line:gsub(MINUS_SIGN, "-")
  local data, trimmed = reader.data, fields.trim(line)
  if line:find("[^\t -\255]") then
    return "this is not text: it has a control character"
  elseif not trimmed:find("[^ \t,;]") then
    return nil
  end
  local comment = comment_in(trimmed)
  if comment then
    -- Some exporters write their header as a comment.
    if #data == 0 then
      local header, unusable = read_header(fields.trim(comment))
      if header or unusable then
        reader.commented = { header = header, unusable = unusable, number = number }
      end
    end
    return nil
  end
  if #data == 0 then
    local handled, complaint = read_preamble(reader, trimmed)
    if handled then
      reader.at_least = reader.at_least - 1
      return complaint
    elseif reader.commented and not reader.header then
      if reader.commented.unusable then
        return UNUSABLE_HEADER, reader.commented.number
      end
      reader.header = reader.commented.header
    end
  end
  local complaint = read_row(reader, line, number, values)
  local length = #data
  if complaint then
    return complaint
  elseif length == 6 * MAX_BOXES or reader.at_least > MAX_BOXES then
    return "the file is over the limit of 20,000,000 boxes", 0
  end
  for bound = 1, 6 do
    data[length + bound] = values[bound]
  end
end

---@param lines string
---@return integer count Of those that are surely neither blank nor a comment.
local function count_rows(lines)
  lines = lines:find(MINUS_SIGN, 1, true) and lines:gsub(MINUS_SIGN, "-") or lines
  return (select(2, lines:gsub("[\r\n][ \t,;]*%-?[!\"$&-+.0-:<-\255][ -\255\t]*", "")))
end

---Reads one box a line, as flat data for `set_boxes`.
---@param path string
---@return number[] data Six numbers for each box.
return function(path)
  local reader, values = { data = {}, titles = 0, at_least = 0, grouping = {} }, {}
  read_lines("lab.read_boxes", path, #"0 0 0 0 0 0\n" * MAX_BOXES, function(lines)
    reader.at_least = reader.at_least + count_rows(lines)
  end, function(line, number)
    reader.last_line = number
    return read_line(reader, line, number, values)
  end, function()
    if #reader.data == 0 then
      return "there are no boxes; each is a line of min x, y, z and max x, y, z", reader.last_line
    end
    return check_grouping(reader)
  end)
  return reader.data
end
