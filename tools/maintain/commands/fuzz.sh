# fuzz [TARGET|all] [SECONDS]: fuzz each target for so long (60); see docs/fuzzing.md
target=${1:-all}
seconds=${2:-60}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || die "the time must be a whole number of seconds, from 1"
# shellcheck source=/dev/null
source "$root/tools/maintain/fuzzers.sh"

# Both take FUZZER CORPUS, and fail on a finding.
run_libfuzzer() {
  if "$root/tools/maintain/run_libfuzzer.sh" "$1" "$2" "$seconds" 2>"$1.log"; then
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

for_each_fuzzer "run_$engine"
