# generate seeds: write seeds/bmp and seeds/worker anew from fuzz/seeds
need build test
build release make_seeds make_worker_seeds
rm -rf "$root/seeds/bmp" "$root/seeds/worker"
"$root/build/release/fuzzers/make_seeds" "$root/seeds/bmp"
"$root/build/release/fuzzers/make_worker_seeds" "$root/seeds/worker"
