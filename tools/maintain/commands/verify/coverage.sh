# verify coverage: measure how much of lib/src the fuzzers' corpus alone reaches
need build test clang icap
out=$root/build/coverage
build coverage bmpsan_fuzzers
rm -rf "$out/profiles"
LLVM_PROFILE_FILE=$out/profiles/%m.profraw ctest --test-dir "$out" -j "$jobs" \
  -L corpus --output-on-failure --no-tests=error --progress
llvm-profdata merge -sparse "$out"/profiles/*.profraw -o "$out/all.profdata"

programs=()
for program in "$out"/fuzzers/*_fuzzer; do programs+=(-object "$program"); done
cover() {
  llvm-cov "$@" -instr-profile "$out/all.profdata" "${programs[@]:1}" "$root/lib/src"
}
cover show -format=html -show-branches=count -show-instantiations=false -output-dir "$out/html"
echo "Each line is in $out/html/index.html"
cover export -format=lcov >"$out/lines.lcov"
cover export -skip-functions >"$out/branches.json"
run_module corpus_coverage "$root" "$out"
