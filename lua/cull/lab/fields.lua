-- Splits a line into fields, and reads numbers from them. Patterns spell out their character
-- classes, because %a and %s change with the locale.

local fields = {}

---In the order they are tried. A space stands for any run of spaces and tabs.
fields.separators = { ";", "\t", ",", " " }

---@param text string
---@return string
function fields.trim(text)
  local first = text:find("[^ \t]")
  return first and text:match("^.*[^ \t]", first) or ""
end

---@param line string
---@param at integer Where the opening quote is.
---@return string? content
---@return integer? after
local function read_quoted(line, at)
  local quote, stop = line:sub(at, at), at
  repeat
    stop = line:find(quote, stop + 1, true)
    if not stop then
      return nil
    end
    stop = stop + 1
  until line:sub(stop, stop) ~= quote
  return line:sub(at + 1, stop - 2), stop
end

---@param line string
---@param separator string
---@return string[]? list Nil if the quotes do not fit this separator.
function fields.split(line, separator)
  local list, at = {}, 1
  local stops = separator == " " and "[ \t]" or separator
  local filled = separator == "\t" and "[^ ]" or "[^ \t]"
  while true do
    at = line:find(filled, at)
    if not at then
      return list
    end
    local content, after
    if line:find("^[\"']", at) then
      content, after = read_quoted(line, at)
      if not content then
        return nil
      end
    end
    local stop = line:find(stops, after or at) or #line + 1
    local rest = fields.trim(line:sub(after or at, stop - 1))
    if content and rest ~= "" then
      return nil
    end
    list[#list + 1] = content and fields.trim(content) or rest
    at = stop + 1
  end
end

---@param text string
---@return string
function fields.quoted(text)
  return '"' .. text:sub(1, 40):gsub("[^ -~]", "?") .. '"'
end

---Valid UTF-8 that neither steers a terminal nor breaks a line, and that XML allows.
---@param text string
---@return string
function fields.printable(text)
  return (text:gsub("[^ -~\128-\255]", " "):gsub("[\128-\255][\128-\191]*", function(bytes)
    -- The upper control codes, line separators, and marks that reverse what follows them.
    if bytes:find("^\194[\128-\159]") or bytes:find("^\226\128[\168-\174]") or bytes:find("^\226\129[\166-\169]") then
      return " "
    end
    local whole = bytes:find("^[\194-\223].$") or bytes:find("^[\225-\236\238]..$")
      or bytes:find("^\224[\160-\191].$") or bytes:find("^\237[\128-\159].$")
      or bytes:find("^\239[\128-\190].$") or bytes:find("^\239\191[\128-\189]$")
      or bytes:find("^\240[\144-\191]..$") or bytes:find("^[\241-\243]...$")
    return whole and bytes or "?"
  end))
end

local INFINITIES = { inf = true, Inf = true, INF = true, infinity = true, Infinity = true }

---@param text string
---@return number? value
---@return string? decimal_mark
function fields.number(text)
  local sign, rest = text:match("^([+-]?)(.*)$")
  if INFINITIES[rest] then
    return sign == "-" and -math.huge or math.huge
  end
  local whole, mark, fraction, tail = rest:match("^([0-9]*)([.,]?)([0-9]*)(.*)$")
  local exponent = tail == "" and "0" or tail:match("^[eE]([+-]?[0-9][0-9]?[0-9]?[0-9]?)$")
  if not exponent or #whole + #fraction == 0 then
    return nil
  end
  -- Without a decimal mark, no locale can change what tonumber makes of it.
  local value = tonumber(("%s%s%se%d"):format(sign, whole, fraction, tonumber(exponent) - #fraction))
  if not value or math.abs(value) == math.huge then
    return nil
  end
  return value, mark ~= "" and mark or nil
end

return fields
