# fuzz [TARGET...|all] [SECONDS|--keep]: fuzz each target for so long (60); see docs/fuzzing.md
mapfile -t known < <(basename -s .cc "$root"/fuzz/targets/*.cc)
seconds=60 keep='' targets=()
for word; do
  if [[ $word =~ ^[1-9][0-9]*$ ]]; then
    seconds=$word
  elif [[ $word == --keep ]]; then
    keep=yes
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
"$root/fuzz/oss-fuzz/build.sh" "${targets[@]}"

# A large quarantine and deep traces of each allocation cost a fifth of the speed
# each. To run a finding again gives the whole traces.
export ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=2:${ASAN_OPTIONS:-}
corpora=$root/build/corpus
if [[ ! $keep ]]; then
  printf '%s\n' "${targets[@]}" | xargs -P "$jobs" -I '{}' \
    "$root/tools/maintain/run_fuzzer.sh" "$seconds" "$corpora" "$OUT/{}_fuzzer" |
    tee -a "$home/runs.txt"
  exit
fi

# Keeps the smallest inputs that reach an edge which the seeds do not. libFuzzer names
# an input by its SHA-1.
found='.*/[0-9a-f]{40}'
for name in "${targets[@]}"; do
  fuzzer=$OUT/${name}_fuzzer kept=$home/kept/$name
  rm -rf "$kept"
  mkdir -p "$kept" "$corpora/$name"
  for folder in "$kept" "$corpora/$name"; do unzip -qoj "${fuzzer}_seed_corpus.zip" -d "$folder"; done
  find "$kept" -regextype posix-extended -regex "$found" -delete
  "$fuzzer" -merge=1 -use_counters=0 -timeout=25 "$kept" "$corpora/$name" 2>"$fuzzer.log" ||
    die "$name failed; see $fuzzer.log"
  find "$kept" -regextype posix-extended -type f ! -regex "$found" -delete
  tar -cJf "$root/seeds/corpus/$name.tar.xz" -C "$kept" \
    --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner .
done
bytes=$(for archive in "$root"/seeds/corpus/*; do tar -xOf "$archive"; done | wc -c)
echo "seeds/corpus unpacks to $bytes bytes"
((bytes <= 3000000)) || die "that is over 3 MB"
