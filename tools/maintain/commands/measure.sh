# measure WHAT [ARGUMENT...]: repeat a measurement that the docs quote; alone, list them
bin=$root/build/release/bin
bench=$root/build/release/bench
what=${1:-}
set -- "${@:2}"
case $what in
  presets | png)
    need build python bench-processes
    build release bmpsan_cli bmpsan_python
    # As in a process that has run for a while, malloc keeps freed memory. Otherwise
    # Pillow would take three times as long, most of it in page faults.
    GLIBC_TUNABLES=glibc.malloc.mmap_threshold=0x2000000:glibc.malloc.trim_threshold=0x10000000 \
      PATH=$bin:$PATH run_module "bench.$what" "$@"
    ;;
  memory)
    need build bench
    build release in_memory
    "$bench/in_memory" --benchmark_min_time=0.02 --benchmark_repetitions=10 \
      --benchmark_enable_random_interleaving "$@"
    ;;
  folder)
    need build bench
    build release on_folder
    "$bench/on_folder" "$@"
    ;;
  processes)
    need build bench-processes
    build release bmpsan_cli
    run_module bench.processes "$bin/bmpsan" "$@"
    ;;
  costly)
    need build test bench-processes
    build release bmpsan_cli costly_files
    run_module bench.costly "$bin/bmpsan" "$bench/costly_files" "$@"
    ;;
  sandbox | server)
    need build load
    build release bmpsan_cli bmpsan_server
    run_module bench.services "$what" "$bin"
    ;;
  false-alarms)
    need build
    build release false_alarms
    "$bench/false_alarms" "$@"
    ;;
  survivors)
    need build readers rewriters
    build release bmpsan_cli
    run_module readers.survivors "$bin/bmpsan"
    ;;
  kit)
    need build clang
    mkdir -p "$root/build/planted" && cd "$root/build/planted" || exit
    compile=(clang++ -std=c++20 -O1 "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)
    "${compile[@]}" -c "$root/fuzz/planted/decoder.cc"
    g++ -std=c++20 -O2 -I"$root"/{fuzz,lib/include} -c "$root/fuzz/mutator/mutator.cc"
    "${compile[@]}" decoder.o -o planted
    "${compile[@]}" decoder.o mutator.o -o planted_with_mutator
    run_module bench.planted "$PWD" "$@"
    ;;
  *) die "measure what? presets [FOLDER], png [PATH...], memory, folder FOLDER, processes," \
    "costly, sandbox, server, false-alarms [MEGABYTES], survivors or kit [--help]" ;;
esac
