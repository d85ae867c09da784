-- Comparisons of sets of items, which say what differs.

local check = require "spec.support.check"

local agree = {}

-- `is_close_call(item)`, if given, excuses an item that rounding may decide either way.
function agree.sets(expected, actual, what, is_close_call)
  for _, case in ipairs { { expected, actual, "lacks" }, { actual, expected, "wrongly has" } } do
    for item in pairs(case[1]) do
      if not case[2][item] and not (is_close_call and is_close_call(item)) then
        error(("%s %s item %s"):format(what, case[3], tostring(item)), 0)
      end
    end
  end
end

-- Applies a tracker's news to the set of items that it has told of.
function agree.follow(tracked, entered, left)
  local gone = check.set_of(left)
  for item in pairs(check.set_of(entered)) do
    assert(not tracked[item], "an item entered that was in view")
    assert(not gone[item], "an item both entered and left")
    tracked[item] = true
  end
  for item in pairs(gone) do
    assert(tracked[item], "an item left that was not in view")
    tracked[item] = nil
  end
end

return agree
