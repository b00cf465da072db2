# measure server: measure bmpsan-server with wrk, on loopback
need build load
build release bmpsan_server bmpsan_cli
run_module bench.services load "$root/build/release/bin"
