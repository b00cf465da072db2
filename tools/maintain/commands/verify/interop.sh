# verify interop [NAME...]: trade files with nine other decoders
need build interop
build release bmpsan_cli
run_module interop "$root/build/release/bin/bmpsan" "$root/build/interop" "$@"
