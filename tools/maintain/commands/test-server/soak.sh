# test-server soak [SECONDS|--quick]: load bmpsan-server for so long (3600), and kill its workers
need build
build release bmpsan_server bmpsan_cli
run_module bench.soak "$root/build/release/bin" "$@"
