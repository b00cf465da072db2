# verify exhaustive [rle|headers|masks]: try every small case; see docs/evidence.md
need build
(($#)) || set -- rle headers masks
build release exhaust
cd "$root/build/release" || exit
printf '%s\n' "$@" | xargs -P "$jobs" -I '{}' tests/exhaust '{}' 1
