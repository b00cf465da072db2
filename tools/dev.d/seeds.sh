# shellcheck shell=bash disable=SC2154
# seeds: write seeds/bmp anew from fuzz/seeds
need build test
build release make_seeds
rm -rf "$root/seeds/bmp"
"$root/build/release/fuzzers/make_seeds" "$root/seeds/bmp"
