# measure false-alarms [MEGABYTES]: search generated pictures for signatures that occur by chance
need build
build release false_alarms
"$root/build/release/bench/false_alarms" "$@"
