# format: apply clang-format to all C and C++
need lint
sources '*.c' '*.cc' '*.h' | xargs -0 clang-format -i
