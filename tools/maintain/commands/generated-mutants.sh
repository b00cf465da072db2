# shellcheck shell=bash disable=SC2154
# generated-mutants [OPTION...]: mutate every comparison and guard of the parser
# Group: Checks
need build test clang
CMAKE_BUILD_PARALLEL_LEVEL=$jobs exec python3 -B "$root/fuzz/mutants/generated.py" "$@"
