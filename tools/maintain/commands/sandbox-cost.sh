# shellcheck shell=bash disable=SC2154
# sandbox-cost: time the program with and without --sandbox
# Group: Measurements
need build load
build release bmpsan_cli
run_module bench.services sandbox-cost "$root/build/release/bin"
