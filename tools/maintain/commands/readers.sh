# shellcheck shell=bash disable=SC2154
# readers [--quick] [--old-php PATH]: try defused files on PHP, unzip and others
# Group: Checks
need build readers
[[ " $* " == *" --quick "* ]] || need browser
build release bmpsan_cli
run_module readers "$root/build/release/bin/bmpsan" "$@"
