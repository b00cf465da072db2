#!/usr/bin/env bash
# expect_traps.sh [EMULATOR...] OUT_OF_BOUNDS: fails unless each kind of access works
# at the last element, and stops the program one element further.
set -euo pipefail
ulimit -c 0

status=0
kinds=$("$@" | tr -d '\r')
[[ -n $kinds ]]
for kind in $kinds; do
  if [[ $("$@" "$kind" 0) != survived* ]]; then
    echo "$kind: an access in bounds failed" >&2
    status=1
  elif { "$@" "$kind" 1; } >/dev/null 2>&1; then
    echo "$kind: an access out of bounds was not stopped" >&2
    status=1
  fi
done
((status != 0)) || echo "all $(wc -w <<<"$kinds") kinds of access out of bounds were stopped"
exit "$status"
