# test-package portability [i386|arm64]: run the tests there, and compare the output bytes
need build test clang cross
(($#)) || set -- i386 arm64
for architecture; do
  [[ $architecture =~ ^(i386|arm64)$ ]] || die "the architectures are i386 and arm64"
done
answers=$root/build/portability
rm -rf "$answers"

# answer NAME PROGRAM: keeps what this build makes of every seed.
answer() {
  local options folder
  for options in "" "--salvage --spare-alpha" "--salvage --direct" "--salvage --dib" \
    "--decode-embedded --apply-profile"; do
    folder=$answers/$1/with${options// /}
    mkdir -p "$folder"
    # A status up to 3 is a verdict.
    # shellcheck disable=SC2086
    (cd "$folder" && "$2" sanitize --json --no-sandbox $options --out-dir . \
      "$root"/seeds/bmp/*/* >reports.json) || (($? <= 3))
  done
}

compare() {
  answer "$@"
  diff -r "$answers/gcc" "$answers/$1" || die "$1 gives other bytes than GCC does here"
  echo "$1: all $(find "$answers/$1" -type f ! -name reports.json | wc -l) files" \
    "and $(cat "$answers/$1"/*/reports.json | wc -l) reports are the same"
}

build release bmpsan_cli
answer gcc "$root/build/release/bin/bmpsan"
build asan bmpsan_cli
compare clang "$root/build/asan/bin/bmpsan"

# The sandbox cannot run under qemu-user, nor can the services that need it.
mapfile -t libraries < <(packages_in build | grep -- '-dev$' |
  grep -Ev 'seccomp|microhttpd|icap|ssl')
for architecture; do
  toolchain=$root/tools/maintain/portability/$architecture.cmake
  tree=$root/build/$architecture
  "$root/tools/maintain/portability/sysroot.sh" "$architecture" "$root/build/sysroot-$architecture" \
    "${libraries[@]}"
  configure release -B "$tree" --toolchain "$toolchain" -DBMPSAN_WERROR=ON \
    -DBMPSAN_BUILD_PYTHON=OFF -DBMPSAN_BUILD_SHARED=OFF -DBMPSAN_INSTALL=OFF
  cmake --build "$tree" -j "$jobs"
  ctest --test-dir "$tree" -j "$jobs" --output-on-failure --no-tests=error --progress
  compare "$architecture" "$tree/bin/bmpsan.emulated"
done
