#!/usr/bin/env bash
# run_fuzzer.sh SECONDS CORPORA FUZZER: runs a fuzzer on its seeds and its own folder in
# CORPORA, with the options and the dictionary that lie beside it. Its log and any
# finding go there too. Prints one line.
set -euo pipefail

seconds=$1 fuzzer=$3
name=$(basename "$fuzzer" _fuzzer)
corpus=$2/$name

run_libfuzzer() {
  mapfile -t flags < <(sed -n 's/^\(.*\) = /-\1=/p' "$fuzzer.options")
  [[ ! -f $fuzzer.dict ]] || flags+=("-dict=$fuzzer.dict")
  flags+=(-entropic=0) # It costs a fifth of the speed.
  "$fuzzer" "${flags[@]}" -max_total_time="$seconds" -artifact_prefix="$fuzzer-" "$corpus" || return
  result=$(awk '$2 == "DONE" { print substr($1, 2), "runs,", $4, "edges" }' "$fuzzer.log")
}

run_afl() {
  flags=(-V "$seconds" -G 4096 -t 25000)
  [[ ! -f $fuzzer.dict ]] || flags+=(-x "$fuzzer.dict")
  rm -rf "$fuzzer-afl"
  # AFL++ would only skip a seed that crashes. The others ask for no change to
  # the machine's settings.
  AFL_EXIT_ON_SEED_ISSUES=1 AFL_NO_UI=1 AFL_NO_AFFINITY=1 \
    AFL_SKIP_CPUFREQ=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 \
    afl-fuzz "${flags[@]}" -i "$corpus" -o "$fuzzer-afl" -- "$fuzzer" || return
  result=$(awk '$1 == "execs_done" { print $3, "runs" }' "$fuzzer-afl/default/fuzzer_stats")
  ! find "$fuzzer-afl"/default/{crashes,hangs} -name 'id*' | grep .
}

mkdir -p "$corpus"
unzip -qoj "${fuzzer}_seed_corpus.zip" -d "$corpus"
if ! "run_${BMPSAN_ENGINE:-libfuzzer}" >"$fuzzer.log" 2>&1; then
  tail -n 60 "$fuzzer.log" >&2
  echo "$name failed; see $fuzzer.log"
  exit 1
fi
printf '%-16s %s s, %s\n' "$name" "$seconds" "$result"
