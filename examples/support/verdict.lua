-- Says in one line whether occlusion will pay.

-- What drawing one item is taken to cost, in seconds.
local DRAW_CALL = 5e-6

---All are means for a frame.
---@param inside number The items in the frustum.
---@param hidden number
---@param removed number
---@param extra number The seconds that occlusion adds.
---@return string
return function(inside, hidden, removed, extra)
  if hidden <= 0.1 * inside then
    return "Occlusion will not pay here: little of what is in view is hidden."
  elseif removed <= 0.1 * inside then
    return "Occlusion will not pay here: it removes little of what is in view."
  end
  local each = math.max(extra, 0) / removed
  local answer = each < DRAW_CALL / 2 and "will pay if each item is a draw call"
    or each < 2 * DRAW_CALL and "will about break even" or "will not pay here"
  return ("Occlusion %s: removing an item costs %.2f us, and drawing one is taken as %.0f us."):format(
    answer, each * 1e6, DRAW_CALL * 1e6)
end
