# fuzzers campaign [OPTION...]: fuzz every target in rounds that resume, and write the table
target=all
# shellcheck source=/dev/null
source "$root/tools/maintain/fuzzers.sh"
for_each_fuzzer true >/dev/null
run_module campaign "$root" "$OUT" --jobs "$jobs" "$@"
