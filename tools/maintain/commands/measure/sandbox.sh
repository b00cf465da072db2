# measure sandbox: time the program with and without --sandbox
need build load
build release bmpsan_cli
run_module bench.services sandbox-cost "$root/build/release/bin"
