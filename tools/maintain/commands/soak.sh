# shellcheck shell=bash disable=SC2154
# soak [SECONDS|--quick]: load bmpsan-server for so long (3600), and kill its workers
# Group: Checks
need build
build release bmpsan_server bmpsan_cli
run_module bench.soak "$root/build/release/bin" "$@"
