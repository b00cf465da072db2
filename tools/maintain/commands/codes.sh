# codes: make docs/codes.md anew from the catalogue
need build
build release bmpsan_cli
"$root/build/release/bin/bmpsan" explain --markdown >"$root/docs/codes.md"
