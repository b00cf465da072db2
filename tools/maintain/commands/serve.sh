# serve [OPTION...]: build bmpsan-server and run it; see docs/server.md
need build
build release bmpsan_server
exec "$root/build/release/bin/bmpsan-server" "$@"
