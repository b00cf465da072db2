# bench [presets|memory|processes|costly|FOLDER]: measure speed beside other libraries and programs
part=${1:-all}
if [[ ! $part =~ ^(all|presets|memory|processes|costly)$ ]]; then
  [[ -d $part ]] || die "bench takes presets, memory, processes, costly or a folder of BMP files"
  need build bench
  build release on_folder
  exec "$root/build/release/bench/on_folder" "$part"
fi
if [[ $part == all || $part == presets ]]; then
  need build python bench-processes
  build release bmpsan_cli bmpsan_python
  # As in a process that has run for a while, malloc keeps freed memory. Otherwise
  # Pillow would take three times as long, most of it in page faults.
  GLIBC_TUNABLES=glibc.malloc.mmap_threshold=0x2000000:glibc.malloc.trim_threshold=0x10000000 \
    PATH=$root/build/release/bin:$PATH \
    PYTHONPATH=$root/build/release/python:$root/tools/maintain \
    /usr/bin/python3 -B -m bench.presets "${@:2}"
fi
if [[ $part == all || $part == memory ]]; then
  need build bench
  build release in_memory
  "$root/build/release/bench/in_memory" --benchmark_min_time=0.02 \
    --benchmark_repetitions=10 --benchmark_enable_random_interleaving "${@:2}"
fi
if [[ $part == all || $part == processes ]]; then
  need build bench-processes
  build release bmpsan_cli
  run_module bench.processes "$root/build/release/bin/bmpsan" "${@:2}"
fi
if [[ $part == all || $part == costly ]]; then
  need build test bench-processes
  build release bmpsan_cli costly_files
  run_module bench.costly "$root/build/release/bin/bmpsan" \
    "$root/build/release/bench/costly_files" "${@:2}"
fi
