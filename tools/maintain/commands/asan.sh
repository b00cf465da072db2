# asan [CTEST-OPTION...]: run the tests under ASan and UBSan
need build test clang
build asan
ctest --test-dir "$root/build/asan" -j "$jobs" --output-on-failure \
  --no-tests=error --progress "$@"
