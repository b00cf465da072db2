# verify mutants [OPTION...]: remove checks from a copy of lib/src; the tests must notice
need build test
CMAKE_BUILD_PARALLEL_LEVEL=$jobs BMPSAN_JOBS=$jobs \
  exec python3 -B "$root/fuzz/mutants/run.py" "$@"
