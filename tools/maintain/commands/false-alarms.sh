# shellcheck shell=bash disable=SC2154
# false-alarms [MEGABYTES]: scan generated pictures for chance signatures
# Group: Measurements
need build
build release false_alarms
"$root/build/release/bench/false_alarms" "$@"
