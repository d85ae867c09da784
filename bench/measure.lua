-- Timing and printing.

local now = require("peers").now

-- QUICK=1 gives rougher figures in a tenth of the time.
local PATIENCE = os.getenv("QUICK") == "1" and 0.1 or 1

local measure = {}

---@param values number[] Sorted in place.
---@return number median
---@return number worst
function measure.spread(values)
  table.sort(values)
  return values[math.ceil(#values / 2)], values[#values]
end

---The median of several runs, after one to warm up. Slow ones get fewer runs.
---@param run fun(): number Returns seconds.
---@return number
function measure.median(run)
  local start, times = now(), {}
  run()
  repeat
    times[#times + 1] = run()
  until (#times >= 5 and now() - start > 0.15 * PATIENCE) or now() - start > 1.5 * PATIENCE
  return (measure.spread(times))
end

---Takes turns between the contenders, and gives each one's best round. A shared machine's speed
---drifts, and would otherwise favour whichever was timed at a quiet moment.
---@param ... fun(): number Each returns seconds.
---@return number ...
function measure.in_turns(...)
  local start, best, rounds = now(), {}, 0
  repeat
    for i, run in ipairs { ... } do
      best[i] = math.min(best[i] or math.huge, run())
    end
    rounds = rounds + 1
  until rounds == 7 or now() - start > 8 * PATIENCE
  return (table.unpack or unpack)(best)
end

---@param work function
---@return number seconds
function measure.once(work, ...)
  local start = now()
  work(...)
  return now() - start
end

---The same for changes to a container, with the work that they leave for its next query.
---@param change function
---@param container cull.Container
---@return number seconds
function measure.change(change, container, ...)
  local start = now()
  change(container, ...)
  container:walk(function() return "skip" end)
  return now() - start
end

---Seconds for each frame of setting the camera and querying.
---@param index cull.Index
---@param path table
---@param out table|cull.Buffer
---@param options? table
---@return number
function measure.queries(index, path, out, options)
  local camera, poses = path.camera, path.poses
  return measure.median(function()
    local start = now()
    for i = 1, #poses do
      local pose = poses[i]
      camera:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6])
      index:query(camera, out, options)
    end
    return (now() - start) / #poses
  end)
end

---The same, as a contender for `in_turns`.
---@param index cull.Index
---@param path table
---@param out table|cull.Buffer
---@param options? table
---@return fun(): number
function measure.querying(index, path, out, options)
  return function() return measure.queries(index, path, out, options) end
end

---Seconds for each frame of any other work on the camera.
---@param path table
---@param work fun(camera: cull.Camera)
---@param stride? integer Takes every so many frames, for slow work.
---@return number
function measure.frames(path, work, stride)
  return measure.median(function()
    local start, frames = now(), 0
    for i = stride or 1, #path.poses, stride or 1 do
      local pose = path.poses[i]
      work(path.camera:look_at(pose[1], pose[2], pose[3], pose[4], pose[5], pose[6]))
      frames = frames + 1
    end
    return (now() - start) / frames
  end)
end

---LuaJIT compiles a loop for the types that it first meets, so each contender needs its own.
---@generic F: function
---@param loop F Without upvalues.
---@return F
function measure.own_copy(loop)
  return assert((loadstring or load)(string.dump(loop)))
end

---The bytes of garbage that 1,000 frames make in all, once the compiler has settled.
---@param frame fun(number: integer)
---@return string
function measure.garbage(frame)
  local bytes
  collectgarbage()
  collectgarbage("stop")
  for round = 0, 9 do
    local before = collectgarbage("count")
    for number = 1, 1000 do
      frame(round * 1000 + number)
    end
    bytes = (collectgarbage("count") - before) * 1024
    if bytes == 0 then
      break
    end
  end
  collectgarbage("restart")
  return ("%.0f bytes"):format(bytes)
end

---@param seconds number
---@return string
function measure.time(seconds)
  local scale, unit = 1e3, "ms"
  if seconds < 1e-6 then
    scale, unit = 1e9, "ns"
  elseif seconds < 1e-3 then
    scale, unit = 1e6, "us"
  end
  return (seconds * scale >= 100 and "%.0f %s" or "%.1f %s"):format(seconds * scale, unit)
end

---@param ratio number
---@return string
function measure.ratio(ratio)
  return (ratio >= 20 and "%.0fx" or ratio >= 2 and "%.1fx" or "%.2fx"):format(ratio)
end

---Starts a Markdown table, and returns the function that prints its rows.
---@param title string
---@param columns string[]
---@return fun(...: any)
function measure.table(title, columns)
  local function row(...)
    local cells = { ... }
    for i, cell in ipairs(cells) do
      local text = type(cell) == "number" and ("%.0f"):format(cell) or cell
      cells[i] = ("%" .. math.max(9, #columns[i]) .. "s"):format(text)
    end
    print("| " .. table.concat(cells, " | ") .. " |")
    io.stdout:flush()
  end
  print("\n" .. title .. "\n")
  row((table.unpack or unpack)(columns))
  print(("|--:"):rep(#columns) .. "|")
  return row
end

return measure
