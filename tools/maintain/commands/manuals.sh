# shellcheck shell=bash disable=SC2154
# manuals: write the options into the docs, the man pages and the bindings
# Group: Generated files
need build
build release make_manuals
"$root/build/release/maintain/make_manuals" write "$root"
