# shellcheck shell=bash disable=SC2154
# format: apply clang-format to all C and C++
# Group: Everyday
need lint
sources '*.c' '*.cc' '*.h' | xargs -0 clang-format -i
