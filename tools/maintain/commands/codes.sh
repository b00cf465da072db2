# shellcheck shell=bash disable=SC2154
# codes: make docs/codes.md anew from the catalogue
# Group: Generated files
need build
build release bmpsan_cli
"$root/build/release/bin/bmpsan" explain --markdown >"$root/docs/codes.md"
