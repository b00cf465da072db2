# shellcheck shell=bash disable=SC2154
# serve [OPTION...]: build bmpsan-server and run it; see docs/server.md
# Group: Everyday
need build
build release bmpsan_server
exec "$root/build/release/bin/bmpsan-server" "$@"
