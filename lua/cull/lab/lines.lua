-- Reads a text file line by line, whatever its encoding and line ends.

local root = (...):gsub("%.lab%.lines$", "")
local printable = require(root .. ".lab.fields").printable

local CHUNK_BYTES = 65536
local MAX_LINE_BYTES = 65536
local MAX_FILE_BYTES = 2 ^ 31

---A UTF-16 unit in UTF-8. Each half of a surrogate pair becomes "?".
---@param low string
---@param high string
---@return string
local function narrow(low, high)
  local code = low:byte() + 256 * high:byte()
  if code < 128 then
    return low
  elseif code == 0x2212 then
    return "-" -- the minus sign
  elseif code < 2048 then
    return string.char(192 + math.floor(code / 64), 128 + code % 64)
  elseif code >= 0xD800 and code < 0xE000 then
    return "?"
  end
  return string.char(224 + math.floor(code / 4096), 128 + math.floor(code / 64) % 64, 128 + code % 64)
end

---A table for gsub, which reads one much faster than it calls a function.
---@param low integer Where a unit has its low byte: 1 or 2.
---@return table<string, string>
local function narrower_for(low)
  return setmetatable({}, { __index = function(known, unit)
    known[unit] = narrow(unit:sub(low, low), unit:sub(3 - low, 3 - low))
    return known[unit]
  end })
end

---@param start string The file's first bytes.
---@return integer skipped The length of the byte order mark.
---@return table? narrower For UTF-16.
local function detect_encoding(start)
  if start:sub(1, 3) == "\239\187\191" then
    return 3
  elseif start:sub(1, 2) == "\255\254" then
    return 2, narrower_for(1)
  elseif start:sub(1, 2) == "\254\255" then
    return 2, narrower_for(2)
  elseif start:byte(2) == 0 then
    return 0, narrower_for(1)
  elseif start:byte(1) == 0 then
    return 0, narrower_for(2)
  end
  return 0
end

---Returns a complaint, and its line if that is an earlier one, or 0 if it is about the whole file.
---@alias cull.lab.Visit fun(line: string, number: integer): string?, integer?

---Drops the NUL or Ctrl-Z that some tools end a file with. A run of them after text stays: that is a damaged file.
---@param line string
---@return string
local function without_end_mark(line)
  return line:find("[\1-\25\27-\255]") and (line:gsub("[^\1-\25\27-\255]$", "")) or ""
end

---Calls `use` on each piece of the file, as UTF-8, until it returns a complaint.
---@param file file*
---@param size integer
---@param use fun(text: string): string?, integer?
---@return string? complaint
---@return integer? line_number 0 if it is about the whole file.
local function each_chunk(file, size, use)
  file:seek("set")
  local chunk, fault = file:read(CHUNK_BYTES)
  local total, skipped, narrower = 0, detect_encoding(chunk or "")
  while chunk do
    total = total + #chunk
    if math.max(total, size) > MAX_FILE_BYTES then
      return "the file is over the limit of 2 GiB", 0
    end
    local text = chunk:sub(skipped + 1)
    local complaint, number = use(narrower and text:gsub("..", narrower) or text)
    if complaint then
      return complaint, number
    elseif narrower and #chunk % 2 == 1 then
      return "the file ends in the middle of a UTF-16 character"
    end
    skipped, chunk, fault = 0, file:read(CHUNK_BYTES)
  end
  return fault, 0
end

---Calls `count` on runs of whole lines, each with a line end before it. Faults are left for `each_line` to find.
---@param file file*
---@param size integer
---@param count fun(lines: string)
local function each_run(file, size, count)
  local pending = "\n"
  each_chunk(file, size, function(chunk)
    local text = pending .. chunk
    local last = text:match("^.*()[\r\n]")
    count(text:sub(1, last - 1))
    pending = text:sub(last)
    return #pending > MAX_LINE_BYTES + 1 and "a long line" or nil
  end)
  count(pending)
end

---Calls `visit` on each line, until it returns a complaint.
---@param file file*
---@param size integer
---@param visit cull.lab.Visit
---@return string? complaint
---@return integer? line_number
local function each_line(file, size, visit)
  local number, pending, after_return = 0, "", false
  local complaint, earlier = each_chunk(file, size, function(chunk)
    -- A CR LF can straddle two chunks.
    local text = (after_return and chunk:byte() == 10) and chunk:sub(2) or chunk
    after_return = chunk:byte(-1) == 13
    text = pending .. text:gsub("\r\n?", "\n")
    local start, marked = 1, text:find("\0", 1, true) or text:find("\26", 1, true)
    while true do
      local stop = text:find("\n", start, true)
      if (stop or #text + 1) - start > MAX_LINE_BYTES then
        return "the line is over the limit of 64 KiB"
      elseif not stop then
        break
      end
      local line = text:sub(start, stop - 1)
      local complaint, earlier = visit(marked and without_end_mark(line) or line, number + 1)
      if complaint then
        return complaint, earlier
      end
      number, start = number + 1, stop + 1
    end
    pending = text:sub(start)
  end)
  if not complaint then
    complaint, earlier = visit(without_end_mark(pending), number + 1)
  end
  return complaint, earlier or number + 1
end

---Calls `visit` on each line of the file, and then `finish`. Raises the first complaint of either, with its line.
---@param caller string The reader's name, for messages.
---@param path any
---@param safe_bytes number A file of this size or less cannot hold too much.
---@param count fun(lines: string) Skims a larger file first, so that `visit` can refuse it early.
---@param visit cull.lab.Visit
---@param finish fun(): string?, integer?
return function(caller, path, safe_bytes, count, visit, finish)
  if type(path) ~= "string" then
    error(("%s: path must be a string, got %s"):format(caller, type(path)), 3)
  end
  local file, fault = io.open(path, "rb")
  if not file then
    error(("%s: cannot open %s"):format(caller, printable(tostring(fault))), 3)
  end
  local size = file:seek("end") or 0
  if size > safe_bytes then
    each_run(file, size, count)
  end
  local complaint, number = each_line(file, size, visit)
  file:close()
  if not complaint then
    complaint, number = finish()
  end
  if complaint then
    local place = (number or 0) > 0 and ("%s, line %d"):format(path, number) or path
    error(("%s: %s: %s"):format(caller, printable(place), complaint), 3)
  end
end
