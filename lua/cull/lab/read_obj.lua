-- Reads a Wavefront OBJ file: its triangles, and a box for each object or group.

local root = (...):gsub("%.lab%.read_obj$", "")
local fields = require(root .. ".lab.fields")
local read_lines = require(root .. ".lab.lines")
local triangulate = require(root .. ".lab.polygon")

local MAX_VERTICES, MAX_TRIANGLES, MAX_CORNERS, MAX_STATEMENT_BYTES = 16777216, 16777216, 4096, 65536
local TOO_MANY_VERTICES = "the file is over the limit of 16,777,216 vertices"
local TOO_MANY_TRIANGLES = "the file is over the limit of 16,777,216 triangles"

---@class cull.lab.Level
---@field boxes number[] Six numbers for each part.
---@field names string[] One for each box.
---@field vertices number[] Three numbers each.
---@field indices integer[] Three for each triangle, counting from 1.

---Each takes the rest of a line, and returns a complaint or nothing.
---@type table<string, fun(reader: table, rest: string): string?>
local statements = {}

function statements.v(reader, rest)
  local vertices, count = reader.vertices, 0
  if #vertices == 3 * MAX_VERTICES then
    return TOO_MANY_VERTICES
  end
  -- A weight or a colour may follow.
  for word in rest:gmatch("[^ \t]+") do
    local number = fields.number(word)
    if not (number and math.abs(number) <= 1e60) then
      return ("%s is not a finite number"):format(fields.quoted(word))
    end
    count = count + 1
    vertices[#vertices + 1] = count <= 3 and number or nil
  end
  return count < 3 and "a vertex needs x, y and z" or nil
end

function statements.f(reader, rest)
  local corners, known, indices = {}, #reader.vertices / 3, reader.indices
  for word in rest:gmatch("[^ \t]+") do
    local number = tonumber(word:match("^[-+]?[0-9]+$") or word:match("^([-+]?[0-9]+)/[-+]?[0-9]*/?[-+]?[0-9]*$") or "")
    if not number then
      return ("%s is not a corner such as 7, 7/2, 7//3 or 7/2/3"):format(fields.quoted(word))
    elseif number == 0 or number < -known or number > MAX_VERTICES then
      return ("there is no vertex %s; they count from 1, or back from -1"):format(fields.quoted(word))
    end
    corners[#corners + 1] = math.floor(number < 0 and known + 1 + number or number)
    if corners[#corners] > math.max(known, reader.highest) then
      reader.highest, reader.highest_line = corners[#corners], reader.line
    end
  end
  reader.triangle_count = reader.triangle_count + #corners - 2
  if #corners < 3 or #corners > MAX_CORNERS then
    return #corners < 3 and "a face needs three corners or more" or "the face is over the limit of 4,096 corners"
  elseif reader.triangle_count > MAX_TRIANGLES then
    return TOO_MANY_TRIANGLES
  end
  local part = reader.part_named[reader.name] or { name = reader.name, corners = {} }
  if not reader.part_named[reader.name] then
    reader.part_named[reader.name], reader.parts[#reader.parts + 1] = part, part
  end
  for _, corner in ipairs(corners) do
    part.corners[#part.corners + 1] = corner
  end
  if #corners == 3 then
    indices[#indices + 1], indices[#indices + 2], indices[#indices + 3] = corners[1], corners[2], corners[3]
  elseif reader.highest <= known then
    triangulate(reader.vertices, corners, indices)
  else
    reader.waiting[#reader.waiting + 1] = corners
  end
end

-- The older word for a face.
statements.fo = statements.f

function statements.o(reader, rest)
  reader.object = fields.trim(rest)
  reader.name = reader.object
  -- Objects that share a name are still apart.
  reader.part_named = {}
end

function statements.g(reader, rest)
  local group = fields.trim(rest)
  reader.name = group ~= "" and group or reader.object
end

---Counts vertices and triangles without reading their numbers. It may miss some on continued lines, but adds none.
---@param reader table
---@param lines string
local function skim(reader, lines)
  local vertices, triangles = reader.least_vertices, reader.least_triangles
  -- $ to ~ has all that a number is made of, and no #.
  for word, more in lines:gmatch("[\r\n][ \t]*([vf]o?)[ \t]+[$-~]+[ \t]+[$-~]+[ \t]+[$-~]+([$-~ \t]*)") do
    if word == "v" then
      vertices = vertices + 1
    elseif word ~= "vo" then
      triangles = triangles + 1 + (#more > 1 and select(2, more:gsub("[ \t][-+0-9][$-~]*", "")) or 0)
    end
  end
  reader.least_vertices, reader.least_triangles = vertices, triangles
end

---@param reader table
---@param line string
---@param number integer
---@return string? complaint
---@return integer? line_number
local function read_line(reader, line, number)
  -- A backslash never swallows a statement that we read.
  if reader.continued and statements[line:match("[^ \t]+")] then
    local complaint = read_line(reader, "", number)
    if complaint then
      return complaint, reader.line
    end
  end
  local after_backslash = reader.after_backslash
  reader.line = reader.continued and reader.line or number
  line, reader.continued = (reader.continued or "") .. line, nil
  local _, stop, word = line:find("^[ \t]*([^ \t#\\]*)")
  local names = word == "o" or word == "g"
  if line:find("#", 1, true) then
    -- "Wall #1" is a name, and "1.#INF" is no 1.
    line = line:sub(1, ((" " .. line .. " "):find(names and "[ \t]#+[ \t]" or "[ \t]#") or 0) - 1)
  end
  local handler, backslash = statements[word], line:find("\\", 1, true) and line:find("\\[ \t]*$")
  -- A skipped statement may go on over the next line, or just end in a path.
  reader.after_backslash = not handler and backslash
  if #line > MAX_STATEMENT_BYTES then
    return "the continued line is over the limit of 64 KiB", reader.line
  elseif handler and backslash and (not names or line:find("^[ \t]", backslash - 1)) then
    reader.continued = line:sub(1, backslash - 1) .. " "
  elseif handler then
    return handler(reader, line:sub(stop + 1)), reader.line
  elseif not (word == "" or after_backslash or word:find("^[a-z][A-Za-z0-9_]*$") and not word:find("^[vf][0-9]")) then
    -- Tools add statements of their own, but to skip "v1 2 3" would renumber the vertices.
    return ("%s is not an OBJ statement"):format(fields.quoted(word)), reader.line
  end
end

---@param indices integer[]
---@return {name: string, corners: integer[]}[]
local function connected_parts(indices)
  local leaders, parts, part_of = {}, {}, {}
  local function leader_of(vertex)
    while leaders[vertex] do
      leaders[vertex] = leaders[leaders[vertex]] or leaders[vertex]
      vertex = leaders[vertex]
    end
    return vertex
  end
  for at, vertex in ipairs(indices) do
    local own, first = leader_of(vertex), leader_of(indices[at - (at - 1) % 3])
    leaders[own] = own ~= first and first or nil
  end
  for _, vertex in ipairs(indices) do
    local leader = leader_of(vertex)
    if not part_of[leader] then
      parts[#parts + 1] = { name = ("part %d"):format(#parts + 1), corners = {} }
      part_of[leader] = parts[#parts].corners
    end
    table.insert(part_of[leader], vertex)
  end
  return parts
end

---@param reader table
---@return cull.lab.Level
local function finish(reader)
  local level, named = { boxes = {}, names = {}, vertices = reader.vertices, indices = reader.indices }, false
  for _, corners in ipairs(reader.waiting) do
    triangulate(level.vertices, corners, level.indices)
  end
  for _, part in ipairs(reader.parts) do
    named = named or part.name ~= ""
  end
  for number, part in ipairs(named and reader.parts or connected_parts(level.indices)) do
    local box = { math.huge, math.huge, math.huge, -math.huge, -math.huge, -math.huge }
    for _, corner in ipairs(part.corners) do
      for axis = 1, 3 do
        local value = level.vertices[3 * corner - 3 + axis]
        box[axis], box[axis + 3] = math.min(box[axis], value), math.max(box[axis + 3], value)
      end
    end
    level.names[number] = part.name ~= "" and part.name or "default"
    for i = 1, 6 do
      level.boxes[6 * number - 6 + i] = box[i]
    end
  end
  return level
end

---@param path string
---@return cull.lab.Level
return function(path)
  local reader = {
    vertices = {}, indices = {}, parts = {}, part_named = {}, waiting = {}, object = "", name = "", highest = 0,
    triangle_count = 0, least_vertices = 0, least_triangles = 0,
  }
  -- In a polygon, two bytes can add a triangle.
  read_lines("lab.read_obj", path, 2 * MAX_TRIANGLES, function(lines) skim(reader, lines) end, function(line, number)
    if reader.least_vertices > MAX_VERTICES or reader.least_triangles > MAX_TRIANGLES then
      return reader.least_vertices > MAX_VERTICES and TOO_MANY_VERTICES or TOO_MANY_TRIANGLES, 0
    end
    return read_line(reader, line, number)
  end, function()
    local complaint, number = read_line(reader, "", reader.line)
    if complaint then
      return complaint, number
    elseif reader.highest > #reader.vertices / 3 then
      return ("there is no vertex %d; the file has %.0f"):format(reader.highest, #reader.vertices / 3),
        reader.highest_line
    end
    return #reader.parts == 0 and "there are no faces; each is a line such as f 1 2 3" or nil, reader.line
  end)
  return finish(reader)
end
