-- Runs indexes and strategies over a camera path, and checks each against the exact answer.

local root = (...):gsub("%.lab%.compare$", "")
local cull = require(root)
local check_options = require(root .. ".options")
local core = require(root .. ".native")
local printable = require(root .. ".lab.fields").printable

local KINDS = { list = true, quadtree = true, octree = true }
-- A fast query is repeated for this long, since os.clock is coarse.
local LEAST_SECONDS = 0.02

---@class cull.lab.CompareOptions
---@field path cull.Volume[] One volume for each frame.
---@field boxes? cull.Data The level, for indexes given by kind.
---@field indexes? table Kinds or filled indexes, in a list or by name. Default: the three kinds.
---@field strategies? table Strategies or "default", in a list or by name. Default: "default".
---@field occlusion? cull.Occlusion Applied to every row.
---@field progress? boolean|fun(done: integer, total: integer) Default: shown on a terminal.

---@class cull.lab.Row
---@field index string
---@field strategy string
---@field time number Seconds of processor time for each frame.
---@field visible number This and the next three are means for a frame.
---@field nodes number
---@field items number
---@field plane_tests number
---@field occluded? number The mean that the occlusion removed.
---@field false_positives integer This and `lost` are totals over the path.
---@field lost integer

---The listed entries in order, then the named ones by name.
---@param entries table
---@return {name: string, value: any}[]
local function in_order(entries)
  local ordered, names = {}, {}
  for position, value in ipairs(entries) do
    local name = tostring(value):gsub("^cull%.strategy", ""):gsub("^cull%.(%a+)%(.*", "%1")
    ordered[position] = { name = name, value = value }
  end
  for name in pairs(entries) do
    names[#names + 1] = type(name) == "string" and name or nil
  end
  table.sort(names)
  for _, name in ipairs(names) do
    ordered[#ordered + 1] = { name = name, value = entries[name] }
  end
  return ordered
end

---@param value any
---@return string?
local function cull_type(value)
  local metatable = type(value) == "userdata" and getmetatable(value)
  return type(metatable) == "table" and tostring(metatable.__name):match("^cull%.(.*)") or nil
end

---@param wanted boolean|function|nil
---@return fun(done: integer, total: integer)
local function make_progress(wanted)
  if type(wanted) == "function" then
    return wanted
  end
  local enabled = wanted or (wanted == nil and core.stderr_is_terminal())
  local next_time, shown = os.clock() + 0.5, false
  return function(done, total)
    if done == total and shown then
      io.stderr:write("\r", (" "):rep(24), "\r")
    elseif enabled and done < total and os.clock() >= next_time then
      io.stderr:write(("\rlab.compare: %3d%%"):format(math.floor(100 * done / total)))
      next_time, shown = os.clock() + 0.1, true
    end
  end
end

---@param index cull.Index
---@param path cull.Volume[]
---@param options cull.QueryOptions
---@param out table|cull.Buffer
---@param tick function
---@return number seconds For each frame.
local function time_path(index, path, options, out, tick)
  local frames, start = 0, os.clock()
  repeat
    for _, volume in ipairs(path) do
      index:query(volume, out, options)
      -- Only slow queries report from here: reading the clock would distort the fast ones.
      if options.strategy and frames == 0 then
        tick(0)
      end
    end
    frames = frames + #path
  until os.clock() - start >= LEAST_SECONDS
  return (os.clock() - start) / frames
end

---@param index cull.Index
---@param path cull.Volume[]
---@param strategy cull.Strategy?
---@param occlusion cull.Occlusion?
---@param tick function
---@return cull.lab.Row
local function check_path(index, path, strategy, occlusion, tick)
  local row = { visible = 0, nodes = 0, items = 0, plane_tests = 0, false_positives = 0, lost = 0 }
  local stats, exact, found, visible_in = {}, {}, {}, {}
  local options, means = { strategy = strategy, occlusion = occlusion, stats = stats }, {
    "visible", "nodes", "items", "plane_tests", occlusion and "occluded",
  }
  for frame, volume in ipairs(path) do
    local _, exact_count = index:query(volume, exact, { occlusion = occlusion })
    for i = 1, exact_count do
      visible_in[exact[i]] = frame
    end
    local _, count = index:query(volume, found, options)
    local right = 0
    for i = 1, count do
      right = right + (visible_in[found[i]] == frame and 1 or 0)
    end
    row.false_positives = row.false_positives + count - right
    row.lost = row.lost + exact_count - right
    stats.visible = count
    for _, key in ipairs(means) do
      row[key] = (row[key] or 0) + stats[key]
    end
    tick(1)
  end
  for _, key in ipairs(means) do
    row[key] = row[key] / #path
  end
  return row
end

---A buffer where the items allow one, so that the times show culling and not table writes.
---@param index cull.Index
---@return table|cull.Buffer
local function output_for(index)
  local buffer = cull.buffer()
  return pcall(index.items, index, buffer) and buffer or {}
end

---@param options cull.lab.CompareOptions
---@return cull.lab.Row[]
local function compare(options)
  check_options("lab.compare", options, {
    path = "table", boxes = "table, string or userdata", indexes = "table", strategies = "table",
    occlusion = "userdata", progress = "boolean or function",
  }, { "path" })
  local path, occlusion = options.path, options.occlusion
  local indexes = in_order(options.indexes or { "list", "quadtree", "octree" })
  local strategies = in_order(options.strategies or { "default" })
  if #path == 0 then
    error("lab.compare: path must be a list of one or more cameras", 2)
  end
  for _, entry in ipairs(indexes) do
    if not (KINDS[cull_type(entry.value)] or KINDS[entry.value] and options.boxes) then
      error("lab.compare: index " .. printable(entry.name) .. ' must be a filled index, or "list", "quadtree"'
        .. ' or "octree" with boxes given', 2)
    end
  end
  for _, entry in ipairs(strategies) do
    if entry.value ~= "default" and cull_type(entry.value) ~= "strategy" then
      error("lab.compare: strategy " .. printable(entry.name) .. ' must be "default" or a cull.strategy', 2)
    end
  end

  local rows, progress, done = {}, make_progress(options.progress), 0
  local function tick(frames)
    done = done + frames
    progress(done, #indexes * #strategies * #path)
  end
  for _, index_entry in ipairs(indexes) do
    local index = index_entry.value
    if KINDS[index] then
      index = cull[index]()
      index:set_boxes(options.boxes)
    end
    local out = output_for(index)
    for _, entry in ipairs(strategies) do
      local strategy = entry.value ~= "default" and entry.value or nil
      local time = time_path(index, path, { strategy = strategy, occlusion = occlusion }, out, tick)
      local row = check_path(index, path, strategy, occlusion, tick)
      row.index, row.strategy, row.time = index_entry.name, entry.name, time
      rows[#rows + 1] = row
    end
  end
  return rows
end

local COLUMNS = {
  { "index", "index" }, { "strategy", "strategy" }, { "time", "ms/frame" },
  { "visible", "visible" }, { "nodes", "nodes" }, { "items", "items" },
  { "plane_tests", "plane tests" }, { "false_positives", "false pos." }, { "lost", "lost" },
  { "occluded", "occluded" },
}

---@param text string
---@return integer
local function width_of(text)
  return #text:gsub("[\128-\191]", "")
end

---Prints the rows as an aligned table, and returns the text.
---@param rows cull.lab.Row[]
---@param file? file*|false Default: standard output. False prints nothing.
---@return string
local function report(rows, file)
  if type(rows) ~= "table" then
    error("lab.report: rows must be what lab.compare returned, got " .. type(rows), 2)
  end
  local lines = {}
  for position = 1, #COLUMNS - (type(rows[1]) == "table" and rows[1].occluded and 0 or 1) do
    local column = COLUMNS[position]
    local key, cells, width = column[1], { column[2] }, #column[2]
    for i, row in ipairs(rows) do
      local value = type(row) == "table" and row[key]
      if type(value) ~= (position <= 2 and "string" or "number") then
        error(("lab.report: row %d has no %s; pass what lab.compare returned"):format(i, key), 2)
      end
      cells[i + 1] = position <= 2 and printable(value)
        or key == "time" and ("%.3f"):format(value * 1000) or ("%.0f"):format(value)
      width = math.max(width, width_of(cells[i + 1]))
    end
    for i, cell in ipairs(cells) do
      local padding = (" "):rep(width - width_of(cell))
      cell = position <= 2 and cell .. padding or padding .. cell
      lines[i] = lines[i] and lines[i] .. "  " .. cell or cell
    end
  end
  for i, row in ipairs(rows) do
    lines[i + 1] = lines[i + 1] .. (row.lost > 0 and "  LOSES VISIBLE ITEMS" or "")
  end
  local text = table.concat(lines, "\n") .. "\n"
  if file ~= false then
    (file or io.stdout):write(text)
  end
  return text
end

return { compare = compare, report = report }
