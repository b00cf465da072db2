# test [CTEST-OPTION...]: build and run the tests
need build test icap gateway
build release
ctest --test-dir "$root/build/release" -j "$jobs" --output-on-failure \
  --no-tests=error --progress "$@"
