# shellcheck shell=bash disable=SC2154
# mutants [NAME...]: remove chosen checks from lib/ one at a time; each must be caught
# Group: Checks
need build test clang
CMAKE_BUILD_PARALLEL_LEVEL=$jobs exec python3 -B "$root/fuzz/mutants/picked.py" "$@"
