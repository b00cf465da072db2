# shellcheck shell=bash disable=SC2154
# test [CTEST-OPTION...]: build and run the tests
# Group: Everyday
need build test icap gateway
build release
ctest --test-dir "$root/build/release" -j "$jobs" --output-on-failure \
  --no-tests=error --progress "$@"
