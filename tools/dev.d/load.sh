# shellcheck shell=bash disable=SC2154
# load: measure bmpsan-server with wrk, on loopback
need build load
build release bmpsan_server
python3 "$root/tools/bench/services.py" load "$root/build/release/bin"
