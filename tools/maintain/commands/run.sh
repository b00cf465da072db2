# shellcheck shell=bash disable=SC2154
# run ARGUMENT...: build bmpsan and run it
# Group: Everyday
need build
build release bmpsan_cli 2> >(grep --line-buffered -v '^ninja: no work' >&2)
wait $! || true
exec "$root/build/release/bin/bmpsan" "$@"
