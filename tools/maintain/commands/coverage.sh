# shellcheck shell=bash disable=SC2154
# coverage: measure how much of lib/ the tests and the seeds reach
# Group: Checks
need build test clang
out=$root/build/coverage
build coverage
rm -rf "$out/profiles"
LLVM_PROFILE_FILE=$out/profiles/%m.profraw ctest --test-dir "$out" -j "$jobs" \
  --output-on-failure --no-tests=error --progress
llvm-profdata merge -sparse "$out"/profiles/*.profraw -o "$out/all.profdata"

programs=()
for program in "$out"/tests/*_test "$out"/fuzzers/*_fuzzer; do
  programs+=(-object "$program")
done
cover() {
  llvm-cov "$@" -instr-profile "$out/all.profdata" "${programs[@]:1}" \
    -ignore-filename-regex='(^|/)(tests|tools|samples|fuzz/(harness|mutator|seeds|targets))/|^/usr/'
}
cover show -format=html -show-branches=count -show-instantiations=false -output-dir "$out/html"
echo "Each line is in $out/html/index.html"
cover report -show-region-summary=false | awk '
  NF == 10 { printf "%-40s lines %8s   branches %8s\n", $1, $7, $10 }
  $1 == "TOTAL" { enough = $7 + 0 >= 97 && $10 + 0 >= 93 }
  END { exit !enough }' || die "lib/ needs 97% of its lines and 93% of its branches covered"
