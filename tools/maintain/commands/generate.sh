# generate [codes|manuals|samples|seeds]...: write the generated files anew, by default all
(($#)) || set -- codes manuals samples seeds
need build test
tree=$root/build/release
for part; do
  case $part in
    codes)
      build release bmpsan_cli
      "$tree/bin/bmpsan" explain --markdown >"$root/docs/codes.md"
      ;;
    manuals) # The options, in the docs, the man pages and the bindings.
      build release make_manuals
      "$tree/maintain/make_manuals" write "$root"
      ;;
    samples)
      build release make_samples
      "$tree/tests/make_samples" "$root/samples"
      ;;
    seeds)
      build release make_seeds make_worker_seeds
      rm -rf "$root/seeds/bmp" "$root/seeds/worker"
      "$tree/fuzzers/make_seeds" "$root/seeds/bmp"
      "$tree/fuzzers/make_worker_seeds" "$root/seeds/worker"
      ;;
    *) die "the parts are codes, manuals, samples and seeds" ;;
  esac
done
