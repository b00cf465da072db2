# shellcheck shell=bash disable=SC2154
# bench [memory|processes]: measure speed beside other libraries and programs
# Group: Measurements
part=${1:-all}
[[ $part =~ ^(all|memory|processes)$ ]] || die "bench takes memory or processes"
if [[ $part != processes ]]; then
  need build bench
  build release in_memory
  "$root/build/release/bench/in_memory" --benchmark_min_time=0.02 \
    --benchmark_repetitions=10 --benchmark_enable_random_interleaving "${@:2}"
fi
if [[ $part != memory ]]; then
  need build bench-processes
  build release bmpsan_cli
  run_module bench.processes "$root/build/release/bin/bmpsan" "${@:2}"
fi
