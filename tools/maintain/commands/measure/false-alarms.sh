# measure false-alarms [MEGABYTES]: scan generated pictures for chance signatures
need build
build release false_alarms
"$root/build/release/bench/false_alarms" "$@"
