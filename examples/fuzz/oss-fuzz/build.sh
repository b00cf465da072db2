#!/bin/bash
# Builds bmp_fuzzer for OSS-Fuzz or ClusterFuzzLite, with bmpsan's fuzzing kit.
# shellcheck disable=SC2086  # Each variable of flags holds several words.
set -euo pipefail

cd "$SRC/project"
kit=bmpsan-kit

# Put your decoder's C files in place of decoder.c, and add its -I and -D flags.
sources=("$kit/example/decoder.c")
flags=(-I"$kit")

objects=()
for source in "${sources[@]}" "$kit/example/fuzz.c"; do
  object=$WORK/${source//\//_}.o
  $CC $CFLAGS "${flags[@]}" -c "$source" -o "$object"
  objects+=("$object")
done

# From source, because MSan must see all code that writes memory. The mutator's
# own branches are no progress, so they are not counted.
$CXX $CXXFLAGS -std=c++20 -O2 -fno-sanitize=fuzzer-no-link \
  -c "$kit/bmpsan_mutator.cc" -o "$WORK/mutator.o"
$CXX $CXXFLAGS "${objects[@]}" "$WORK/mutator.o" $LIB_FUZZING_ENGINE -o "$OUT/bmp_fuzzer"

zip -qj "$OUT/bmp_fuzzer_seed_corpus.zip" "$kit"/seeds/*/*
cp "$kit/bmp.dict" "$OUT/bmp_fuzzer.dict"
printf '[libfuzzer]\nmax_len = 65536\n' >"$OUT/bmp_fuzzer.options"
