# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by the commands that run fuzzers. Builds `target`, or all, into OUT.
engine=${BMPSAN_ENGINE:-libfuzzer}
sanitizers=${BMPSAN_SANITIZERS:-address,undefined}
[[ $target == all || -f $root/fuzz/targets/$target.cc ]] ||
  die "no target named $target; there are: $(basename -s .cc "$root"/fuzz/targets/*.cc | xargs)"

# The variables that OSS-Fuzz gives to build.sh.
need build test clang
home=$root/build/$engine-${sanitizers//,/-}
export SRC=$home/src WORK=$home/work OUT=$home/out CMAKE_BUILD_PARALLEL_LEVEL=$jobs
CFLAGS="-O2 -fno-omit-frame-pointer -gline-tables-only"
CFLAGS+=" -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION"
[[ $sanitizers == none ]] || CFLAGS+=" -fsanitize=$sanitizers -fno-sanitize-recover=all"
case $engine in
  libfuzzer)
    export CC=clang CXX=clang++ LIB_FUZZING_ENGINE=-fsanitize=fuzzer
    CFLAGS+=" -fsanitize=fuzzer-no-link"
    # With their checks, the smallest functions would no longer be inlined.
    CFLAGS+=" -mllvm -inline-threshold=700 -Wno-unused-command-line-argument"
    # Most comparisons would be UBSan's own, and tracing them is slow.
    [[ $sanitizers != *undefined* ]] || CFLAGS+=" -fno-sanitize-coverage=trace-cmp"
    ;;
  afl)
    need afl
    export CC=afl-clang-fast CXX=afl-clang-fast++ AFL_QUIET=1
    export LIB_FUZZING_ENGINE=/usr/lib/afl/libAFLDriver.a
    ;;
  *) die "BMPSAN_ENGINE must be libfuzzer or afl" ;;
esac
export CFLAGS CXXFLAGS=$CFLAGS
mkdir -p "$SRC" "$WORK" "$OUT"
ln -sfn "$root" "$SRC/bmpsan"
if [[ $target == all ]]; then
  "$root/fuzz/oss-fuzz/build.sh"
else
  "$root/fuzz/oss-fuzz/build.sh" "$target"
fi

# A large quarantine and deep traces of each allocation cost a fifth of the speed
# each. To run a finding again gives the whole traces.
export ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=2:${ASAN_OPTIONS:-}

# for_each_fuzzer FUNCTION: calls it with FUZZER CORPUS, and sets `name`.
for_each_fuzzer() {
  local fuzzer corpus
  for fuzzer in "$OUT"/*_fuzzer; do
    name=$(basename "$fuzzer" _fuzzer)
    [[ $target == all || $target == "$name" ]] || continue
    corpus=$root/build/corpus/$name
    mkdir -p "$corpus"
    unzip -qoj "${fuzzer}_seed_corpus.zip" -d "$corpus"
    printf '%-16s' "$name"
    "$1" "$fuzzer" "$corpus" || die "$name failed; see $fuzzer.log"
  done
}
