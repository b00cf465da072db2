# shellcheck shell=bash disable=SC2154
# survivors: show what a rewrite keeps, by bmpsan, ImageMagick, Pillow and FFmpeg
# Group: Measurements
need build readers rewriters
build release bmpsan_cli
run_module readers.survivors "$root/build/release/bin/bmpsan"
