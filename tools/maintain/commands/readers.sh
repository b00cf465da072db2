# readers [--quick] [--old-php PATH]: try defused files on PHP, unzip and others
need build readers
[[ " $* " == *" --quick "* ]] || need browser
build release bmpsan_cli
run_module readers "$root/build/release/bin/bmpsan" "$@"
