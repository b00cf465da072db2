# run ARGUMENT...: build bmpsan and run it
need build
build release bmpsan_cli 2> >(grep --line-buffered -Ev '^ninja: no work|Re-checking globbed' >&2)
wait $! || true
exec "$root/build/release/bin/bmpsan" "$@"
