#!/bin/bash
# Builds bmp_fuzzer for OSS-Fuzz or ClusterFuzzLite, with bmpsan's fuzzing kit.
# shellcheck disable=SC2086  # Each variable of flags holds several words.
set -euo pipefail

kit=$SRC/project/bmpsan-kit

# Put your decoder in place of decoder.c.
$CC $CFLAGS -c "$kit/example/decoder.c" -o "$WORK/decoder.o"
$CC $CFLAGS -c "$kit/example/fuzz.c" -o "$WORK/fuzz.o"

# From source, because MSan must see all code that writes memory. The mutator's
# own branches are no progress, so they are not counted.
$CXX $CXXFLAGS -std=c++20 -O2 -fno-sanitize=fuzzer-no-link \
  -c "$kit/bmpsan_mutator.cc" -o "$WORK/mutator.o"
$CXX $CXXFLAGS "$WORK"/{decoder,fuzz,mutator}.o $LIB_FUZZING_ENGINE -o "$OUT/bmp_fuzzer"

zip -qj "$OUT/bmp_fuzzer_seed_corpus.zip" "$kit"/seeds/*/*
cp "$kit/bmp.dict" "$OUT/bmp_fuzzer.dict"
printf '[libfuzzer]\nmax_len = 65536\n' >"$OUT/bmp_fuzzer.options"
