# fuzz [TARGET...|all] [SECONDS|--keep|--quick]: fuzz each target for so long (60); see docs/fuzzing.md
mapfile -t known < <(basename -s .cc "$root"/fuzz/targets/*.cc)
seconds=60 mode='' targets=()
for word; do
  if [[ $word =~ ^[1-9][0-9]*$ ]]; then
    seconds=$word
  elif [[ $word == --keep || $word == --quick ]]; then
    mode=$word
  elif [[ -f $root/fuzz/targets/$word.cc ]]; then
    targets+=("$word")
  elif [[ $word != all ]]; then
    die "$word is neither a time in whole seconds nor a target; there are: ${known[*]}"
  fi
done
((${#targets[@]})) || targets=("${known[@]}")

# The variables that OSS-Fuzz gives to build.sh.
need build test clang
engine=${BMPSAN_ENGINE:-libfuzzer}
sanitizers=${BMPSAN_SANITIZERS:-address,undefined}
home=$root/build/$engine-${sanitizers//,/-}
[[ $mode != --quick ]] || home=$root/build/libfuzzer-quick engine=libfuzzer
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
# The build that takes least time. It also leaves out the check of time in `work`.
[[ $mode != --quick ]] || CFLAGS="-fsanitize-coverage=inline-8bit-counters,pc-table"
export CFLAGS CXXFLAGS=$CFLAGS
mkdir -p "$SRC" "$WORK" "$OUT"
ln -sfn "$root" "$SRC/bmpsan"
"$root/fuzz/oss-fuzz/build.sh" "${targets[@]}"

# A large quarantine and deep traces of each allocation cost a fifth of the speed
# each. To run a finding again gives the whole traces.
export ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=2:${ASAN_OPTIONS:-}
corpora=$root/build/corpus
if [[ ! $mode ]]; then
  printf '%s\n' "${targets[@]}" | xargs -P "$jobs" -I '{}' \
    "$root/tools/maintain/run_fuzzer.sh" "$seconds" "$corpora" "$OUT/{}_fuzzer" |
    tee -a "$home/runs.txt"
  exit
fi

# unpack_seeds FUZZER FOLDER: without the corpus, whose names are SHA-1s.
found='.*/[0-9a-f]{40}'
unpack_seeds() {
  rm -rf "$2"
  unzip -qoj "$1_seed_corpus.zip" -d "$2"
  find "$2" -regextype posix-extended -regex "$found" -delete
}

if [[ $mode == --quick ]]; then
  for name in "${targets[@]}"; do
    fuzzer=$OUT/${name}_fuzzer
    unpack_seeds "$fuzzer" "$home/seeds"
    # Every tenth seed, so that most of the runs are mutations.
    some=$(printf '%s\n' "$home"/seeds/* | sed -n 1~10p | paste -sd,)
    "$fuzzer" -seed=1 -runs=100 -max_len=4096 -timeout=60 -seed_inputs="$some" \
      -artifact_prefix="$fuzzer-" 2>"$fuzzer.log" ||
      die "$name failed: $(tail -n 60 "$fuzzer.log")"
    printf '%-16s %s\n' "$name" "$(grep ^Done "$fuzzer.log")"
  done
  exit
fi

# Keeps the smallest inputs that reach an edge which the seeds do not.
for name in "${targets[@]}"; do
  fuzzer=$OUT/${name}_fuzzer kept=$home/kept/$name
  mkdir -p "$kept" "$corpora/$name"
  unpack_seeds "$fuzzer" "$kept"
  unzip -qoj "${fuzzer}_seed_corpus.zip" -d "$corpora/$name"
  "$fuzzer" -merge=1 -use_counters=0 -timeout=25 "$kept" "$corpora/$name" 2>"$fuzzer.log" ||
    die "$name failed; see $fuzzer.log"
  find "$kept" -regextype posix-extended -type f ! -regex "$found" -delete
  tar -cJf "$root/seeds/corpus/$name.tar.xz" -C "$kept" \
    --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner .
done
bytes=$(for archive in "$root"/seeds/corpus/*; do tar -xOf "$archive"; done | wc -c)
echo "seeds/corpus unpacks to $bytes bytes"
((bytes <= 3000000)) || die "that is over 3 MB"
