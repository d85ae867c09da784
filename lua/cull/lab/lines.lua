-- Reads a text file line by line, whatever its encoding and line ends.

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

---@param high string
---@param low string
---@return string
local function narrow_big_endian(high, low)
  return narrow(low, high)
end

---@param start string The file's first bytes.
---@return integer skipped The length of the byte order mark.
---@return function? narrower For UTF-16.
local function detect_encoding(start)
  if start:sub(1, 3) == "\239\187\191" then
    return 3
  elseif start:sub(1, 2) == "\255\254" then
    return 2, narrow
  elseif start:sub(1, 2) == "\254\255" then
    return 2, narrow_big_endian
  elseif start:byte(2) == 0 then
    return 0, narrow
  elseif start:byte(1) == 0 then
    return 0, narrow_big_endian
  end
  return 0
end

---Calls `visit` on each line, until it returns a complaint.
---@param file file*
---@param visit fun(line: string, number: integer): string?, integer?
---@return string? complaint
---@return integer? line_number
local function each_line(file, visit)
  local size = file:seek("end")
  file:seek("set")
  local chunk, fault = file:read(CHUNK_BYTES)
  local total, number, pending, after_return = 0, 0, "", false
  local skipped, narrower = detect_encoding(chunk or "")
  while chunk do
    total = total + #chunk
    if math.max(total, size or 0) > MAX_FILE_BYTES then
      return "the file is over the limit of 2 GiB"
    end
    local cut_short = narrower and #chunk % 2 == 1
    chunk, skipped = chunk:sub(skipped + 1), 0
    if narrower then
      chunk = chunk:gsub("(.)(.)", narrower)
    end
    -- A CR LF can straddle two chunks.
    local text = (after_return and chunk:byte() == 10) and chunk:sub(2) or chunk
    after_return = chunk:byte(-1) == 13
    text = pending .. text:gsub("\r\n?", "\n")
    local start = 1
    while true do
      local stop = text:find("\n", start, true)
      if (stop or #text + 1) - start > MAX_LINE_BYTES then
        return "the line is over the limit of 64 KiB", number + 1
      elseif not stop then
        break
      end
      number = number + 1
      local complaint, earlier = visit(text:sub(start, stop - 1), number)
      if complaint then
        return complaint, earlier or number
      end
      start = stop + 1
    end
    if cut_short then
      return "the file ends in the middle of a UTF-16 character", number + 1
    end
    pending = text:sub(start)
    chunk, fault = file:read(CHUNK_BYTES)
  end
  if fault then
    return fault
  end
  local complaint, earlier = visit(pending, number + 1)
  return complaint, earlier or number + 1
end

---Calls `visit` on each line of the file, and then `finish`. Raises the first complaint of either, with its line.
---@param caller string The reader's name, for messages.
---@param path any
---@param visit fun(line: string, number: integer): string?, integer?
---@param finish fun(): string?, integer?
return function(caller, path, visit, finish)
  if type(path) ~= "string" then
    error(("%s: path must be a string, got %s"):format(caller, type(path)), 3)
  end
  local file, fault = io.open(path, "rb")
  if not file then
    error(("%s: cannot open %s"):format(caller, fault), 3)
  end
  local complaint, number = each_line(file, visit)
  file:close()
  if not complaint then
    complaint, number = finish()
  end
  if complaint then
    error(("%s: %s: %s"):format(caller, number and ("%s, line %d"):format(path, number) or path, complaint), 3)
  end
end
