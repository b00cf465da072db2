# shellcheck shell=bash disable=SC2154
# asan [CTEST-OPTION...]: run the tests under ASan and UBSan
# Group: Checks
need build test clang
build asan
ctest --test-dir "$root/build/asan" -j "$jobs" --output-on-failure \
  --no-tests=error --progress "$@"
