# generate samples: make the files in samples/ anew
need build
build release make_samples
"$root/build/release/tests/make_samples" "$root/samples"
