# measure survivors: show what a rewrite keeps, by bmpsan, ImageMagick, Pillow and FFmpeg
need build readers rewriters
build release bmpsan_cli
run_module readers.survivors "$root/build/release/bin/bmpsan"
