# bench [memory|processes|FOLDER]: measure speed beside other libraries and programs
part=${1:-all}
if [[ ! $part =~ ^(all|memory|processes)$ ]]; then
  [[ -d $part ]] || die "bench takes memory, processes or a folder of BMP files"
  need build bench
  build release on_folder
  exec "$root/build/release/bench/on_folder" "$part"
fi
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
