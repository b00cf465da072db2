# fuzzers campaign [OPTION...]: fuzz every target in rounds that resume, and write the table
target=all
# shellcheck source=/dev/null
source "$root/tools/maintain/fuzzers.sh"
"$root/tools/dev" fuzzers oss-fuzz memory >&2
for_each_fuzzer true >/dev/null
run_module campaign "$root" "$OUT" "$root/build/oss-fuzz/memory/out" --jobs "$jobs" "$@"
