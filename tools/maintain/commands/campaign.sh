# shellcheck shell=bash disable=SC2034,SC2154
# campaign [OPTION...]: fuzz every target in rounds that resume, and write the table
# Group: Checks
target=all
# shellcheck source=/dev/null
source "$root/tools/maintain/fuzzers.sh"
"$root/tools/dev" oss-fuzz memory >&2
for_each_fuzzer true >/dev/null
run_module campaign "$root" "$OUT" "$root/build/oss-fuzz/memory/out" --jobs "$jobs" "$@"
