# measure server [FOLDER]: measure bmpsan-server with wrk, beside the build in FOLDER
need build load
build release bmpsan_server bmpsan_cli
run_module bench.services load "$root/build/release/bin" "$@"
