# test-package portability [i386|arm64|musl|macos]: build for them, and test what can run here
need build test clang cross
(($#)) || set -- i386 arm64 musl macos
for system; do
  [[ $system =~ ^(i386|arm64|musl|macos)$ ]] || die "the systems are i386, arm64, musl and macos"
done
for script in release/pinned release/programs portability/systems; do
  # shellcheck source=/dev/null
  source "$root/tools/maintain/$script.sh"
done
answers=$root/build/portability
rm -rf "$answers"

# answer NAME PROGRAM: keeps what this build makes of every seed.
answer() {
  local options folder
  for options in "" "--salvage --defuse=false" "--salvage --spare-alpha" "--salvage --direct" \
    "--salvage --dib" "--decode-embedded --apply-profile"; do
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
try_emulated() {
  local architecture=$1 toolchain tree
  toolchain=$root/tools/maintain/portability/$architecture.cmake
  tree=$root/build/$architecture
  "$root/tools/maintain/portability/sysroot.sh" "$architecture" "$root/build/sysroot-$architecture" \
    "${libraries[@]}"
  configure release -B "$tree" --toolchain "$toolchain" -DBMPSAN_WERROR=ON \
    -DBMPSAN_BUILD_PYTHON=OFF -DBMPSAN_BUILD_SHARED=OFF -DBMPSAN_INSTALL=OFF
  cmake --build "$tree" -j "$jobs"
  ctest --test-dir "$tree" -j "$jobs" --output-on-failure --no-tests=error --progress
  compare "$architecture" "$tree/bin/bmpsan.emulated"
}

# These two run in subshells, since use_system sets up the environment for another compiler.
try_musl() (
  use_system musl
  build_musl_libraries
  configure_system -DBMPSAN_{BUILD_TESTS,CODECS,PNG,SANDBOX,SERVER}=ON
  cmake --build "$tree"
  ctest --test-dir "$tree" -j "$jobs" --output-on-failure --no-tests=error --progress
  compare musl "$tree/bin/bmpsan"
  compile_python_module x86_64-linux-musl
)

try_macos() (
  use_system "macos-$1"
  configure_system
  cmake --build "$tree" --target bmpsan_cli
  compile_python_module "${1/arm64/aarch64}-macos"
  echo "macos-$1: it compiles and links; nothing was run"
)

for system; do
  case $system in
    musl) try_musl ;;
    macos)
      try_macos arm64
      try_macos x86_64
      ;;
    *) try_emulated "$system" ;;
  esac
done
