# shellcheck shell=bash disable=SC2154
# samples: make the files in samples/ anew
# Group: Generated files
need build
build release make_samples
"$root/build/release/tests/make_samples" "$root/samples"
