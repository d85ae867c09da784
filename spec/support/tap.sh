# shellcheck shell=sh
# Shared by the shell checks: each prints a TAP line, and the script fails if any did.

work=$(mktemp -d)
failures=0
trap 'status=$?; rm -rf "$work"; [ $failures = 0 ] || status=1; exit $status' EXIT
unset LUA_PATH LUA_CPATH LUA_PATH_5_4 LUA_CPATH_5_4

# check NAME COMMAND...
check() {
  name=$1
  shift
  if "$@" >"$work/output" 2>&1; then
    echo "ok - $name"
  else
    echo "not ok - $name"
    sed 's/^/# /' "$work/output"
    failures=$((failures + 1))
  fi
}

# says TEXT COMMAND...   succeeds if the command's output has the text
says() {
  text=$1
  shift
  "$@" >"$work/said" 2>&1
  cat "$work/said"
  grep -qF -- "$text" "$work/said"
}

# example NUMBER FILE   prints that block of Lua in a Markdown file
example() {
  awk -v wanted="$1" '/^```/ { on = /^```lua/ && ++count == wanted; next } on' "$2"
}
