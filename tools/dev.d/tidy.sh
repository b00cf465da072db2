# shellcheck shell=bash disable=SC2154
# tidy [FILE...]: run clang-tidy on these files, or on all that is built
need build test lint
configure release
run-clang-tidy -quiet -j "$jobs" -p "$root/build/release" \
  -extra-arg=-Wno-unknown-warning-option "${@:-^$root/(?!build/)}" 2>&1 |
  sed -E '/^(\x1b\[0m)?(clang-tidy(-[0-9]+)? |[0-9]+ warnings? generated)/d'
