# shellcheck shell=bash disable=SC2154
# mutants [NAME...]: remove checks from lib/ one at a time; each must be caught
# Group: Checks
need build test clang
CMAKE_BUILD_PARALLEL_LEVEL=$jobs exec python3 "$root/fuzz/mutants/run.py" "$@"
