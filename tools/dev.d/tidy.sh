# shellcheck shell=bash disable=SC2154
# tidy [FILE...]: run clang-tidy on these files, or on all that is built
need build test lint
# It needs a compile command for each file, which batched tests lack.
configure release -B "$root/build/tidy" -DBMPSAN_BATCH_TESTS=OFF
run-clang-tidy -quiet -j "$jobs" -p "$root/build/tidy" \
  -extra-arg=-Wno-unknown-warning-option "${@:-^$root/(?!build/)}" 2>&1 |
  sed -E '/^(\x1b\[0m)?(clang-tidy(-[0-9]+)? |[0-9]+ warnings? generated)/d'
