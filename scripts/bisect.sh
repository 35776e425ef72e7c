#!/bin/sh
# For `git bisect run`: builds the nimq of this commit, and runs a command with it first on the PATH.
#
#   cp scripts/bisect.sh /tmp/ && git bisect run /tmp/bisect.sh nimq r /tmp/case.nim
#
# It exits 125 (skip) where nimq does not build, 0 (good) if the command succeeds, and 1 (bad) otherwise.
# With --invert before the command, good and bad change places.
set -u

good=0 bad=1
if [ "${1-}" = --invert ]; then
  good=1 bad=0
  shift
fi
# A status above 127 ends the bisection, which is right where no commit could pass.
if [ $# -eq 0 ]; then
  echo "usage: git bisect run $0 [--invert] COMMAND [ARGUMENT...]" >&2
  exit 128
fi
root=$(git rev-parse --show-toplevel) || exit 128
work=$(mktemp -d) || exit 128
trap 'rm -rf "$work"' EXIT

# The last commit's build must not stand in for this one's.
rm -f "$root/dist/nimq.cjs"
build() {
  (cd "$root" && npm run --silent build) && "$root/dist/nimq.cjs" --version >/dev/null
}
# This commit may need other packages than those installed.
install() {
  (cd "$root" && npm install --no-save --no-audit --no-fund)
}
build >"$work/log" 2>&1 || { install && build; } >>"$work/log" 2>&1 || {
  tail -n 20 "$work/log" >&2
  echo "nimq does not build at this commit" >&2
  exit 125
}

ln -s "$root/dist/nimq.cjs" "$work/nimq"
if PATH="$work:$PATH" NIMQ_CACHE="$work/cache" "$@"; then exit $good; fi
exit $bad
