# shellcheck shell=bash disable=SC2154
# load: measure bmpsan-server with wrk, on loopback
# Group: Measurements
need build load
build release bmpsan_server bmpsan_cli
run_module bench.services load "$root/build/release/bin"
