# tidy [FOLDER...]: run clang-tidy on these folders or on all, and look for unchecked indexing
need build test lint bench tidy
# Sources are compiled in batches. Clang's analyzer looks into a batch only if
# its path has this word in it.
tree=$root/build/UnifiedSource
configure release -B "$tree"
folders=$(IFS='|' && echo "${*:-.*}")

status=0
run_module unsafe_buffers "$root" "$tree" "$jobs" || status=1
run_tidy() {
  run-clang-tidy -quiet -j "$jobs" -p "$tree" \
    -extra-arg=-Wno-{unknown-warning-option,unused-command-line-argument} "$@" 2>&1 |
    sed -E '/^(\x1b\[0m)?(clang-tidy(-[0-9]+)? |[0-9]+ warnings? generated)/d' ||
    status=1
}
# The analyzer's default budget is for a function of any size; ours are short.
budget=(-extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=10000})
# The fuzz targets have one batch for all, in place of one each.
run_tidy "${budget[@]}" "^($tree|$root)/(?!tests/|build/|.*_fuzzer\\.dir/)($folders)/"
# Following every path through GoogleTest's macros takes longer than all else.
run_tidy -checks='-clang-analyzer-*' "^($tree|$root)/(?=tests/)($folders)/"
# These belong to other projects.
if (($# == 0)); then
  include=(-I"$root"/lib/include)
  clang-tidy -quiet "$root"/examples/*/*.c "$root"/tests/packaging/*/*.c -- \
    -std=c99 "${include[@]}" || status=1
  clang-tidy -quiet "$root"/examples/*/*.cc -- \
    -std=c++20 "${include[@]}" -isystem /usr/include/stb || status=1
fi
exit "$status"
