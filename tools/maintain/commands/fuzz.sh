# shellcheck shell=bash disable=SC2154
# fuzz [TARGET|all] [SECONDS]: fuzz each target for so long (60); see docs/fuzzing.md
# Group: Checks
engine=${BMPSAN_ENGINE:-libfuzzer}
sanitizers=${BMPSAN_SANITIZERS:-address,undefined}
target=${1:-all}
seconds=${2:-60}
[[ $target == all || -f $root/fuzz/targets/$target.cc ]] ||
  die "no target named $target; there are: $(basename -s .cc "$root"/fuzz/targets/*.cc | xargs)"
[[ $seconds =~ ^[1-9][0-9]*$ ]] || die "the time must be a whole number of seconds, from 1"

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

# Both take FUZZER CORPUS, and fail on a finding.
run_libfuzzer() {
  local flags
  mapfile -t flags < <(sed -n 's/^\(.*\) = /-\1=/p' "$1.options")
  [[ ! -f $1.dict ]] || flags+=("-dict=$1.dict")
  # A large quarantine and the entropic schedule each cost a fifth of the speed.
  flags+=(-entropic=0)
  export ASAN_OPTIONS=quarantine_size_mb=16:${ASAN_OPTIONS:-}
  if "$1" "${flags[@]}" -max_total_time="$seconds" -artifact_prefix="$1-" "$2" 2>"$1.log"; then
    tail -n 1 "$1.log"
  else
    tail -n 60 "$1.log" >&2
    return 1
  fi
}

run_afl() {
  local flags=(-V "$seconds" -G 4096 -t 25000)
  [[ ! -f $1.dict ]] || flags+=(-x "$1.dict")
  rm -rf "$1-afl"
  # AFL++ would only skip a seed that crashes. The others ask for no change to
  # the machine's settings.
  AFL_EXIT_ON_SEED_ISSUES=1 AFL_NO_UI=1 AFL_NO_AFFINITY=1 \
    AFL_SKIP_CPUFREQ=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 \
    afl-fuzz "${flags[@]}" -i "$2" -o "$1-afl" -- "$1" >"$1.log" || return
  grep execs_done "$1-afl/default/fuzzer_stats"
  ! find "$1-afl"/default/{crashes,hangs} -name 'id*' | grep .
}

for fuzzer in "$OUT"/*_fuzzer; do
  name=$(basename "$fuzzer" _fuzzer)
  [[ $target == all || $target == "$name" ]] || continue
  corpus=$root/build/corpus/$name
  mkdir -p "$corpus"
  unzip -qoj "${fuzzer}_seed_corpus.zip" -d "$corpus"
  printf '%-16s' "$name"
  "run_$engine" "$fuzzer" "$corpus" || die "$name failed; see $fuzzer.log"
done
