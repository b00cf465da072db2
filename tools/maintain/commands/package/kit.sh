# package kit: build the fuzzing kit for other decoders into build/kit
need build kit
build release bmpsan_python
version=$(sed -n 's/^  VERSION //p' "$root/CMakeLists.txt")
kit=bmpsan-$version-fuzzing-kit
rm -rf "$root/build/kit"
mkdir -p "$root/build/kit/$kit/"{bmpsan,example}
cd "$root/build/kit/$kit" || exit

run_module kit_seeds "$root/seeds/bmp" .
cp "$root/fuzz/bmp.dict" .
cp "$root"/examples/fuzz/*.[ch] example
cp -r "$root/examples/fuzz/oss-fuzz" .
cp "$root/lib/include/bmpsan/mutator.h" bmpsan
# The page's links lead to the rest of the manual, which is not in the kit.
sed -E 's/\[([^]]*)\]\([^):]*\)/\1/g' "$root/docs/fuzzing-kit.md" >README.md

sed '/^#include "/d' bmpsan/mutator.h "$root"/fuzz/{harness/rng.h,mutator/mutator.cc} \
  >bmpsan_mutator.cc
# The object shows only its entry points. Without section groups, no linker takes its
# hidden copy of a template for a C++ harness's own.
g++ -std=c++20 -O2 -fPIC -fno-exceptions -r -nostdlib -Wl,--force-group-allocation \
  bmpsan_mutator.cc -o bmpsan_mutator.o
objcopy --keep-global-symbol={bmpsan_mutate,LLVMFuzzerCustomMutator} bmpsan_mutator.o

cd .. || exit
tar -czf "$kit.tar.gz" "$kit" --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner
ls "$PWD/$kit.tar.gz"
