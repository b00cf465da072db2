# test-package cross-compile: check that the library and the program compile for Windows and macOS
need build windows
need_conda zig zig=0.15
zig=$root/build/conda/zig/bin/zig
folder=$root/build/cross-compile
mkdir -p "$folder"
# These headers are the same on every system.
ln -sfn /usr/include/{absl,hwy,nlohmann} "$folder"
cd "$root" || exit
paths=(-DBMPSAN_VERSION='""' -I. -Ilib{,/include,/src} -Itools -isystem "$folder")
checks=(-std=c++20 -fsyntax-only -Wall -Wextra -Wconversion -Wno-{sign-conversion,unknown-pragmas}
  -Werror)

windows() {
  x86_64-w64-mingw32-g++-posix "${checks[@]}" "${paths[@]}" "$1"
}

# zig insists on an output, so it only preprocesses, and its Clang does the rest.
macos() {
  "$zig" c++ -target aarch64-macos -std=c++20 "${paths[@]}" -E "$1" -o "$1.ii" &&
    "$zig" clang -target arm64-apple-macos13 "${checks[@]}" "$1.ii"
}

# check SYSTEM SOURCE...: as one batch, since most of a compiler's time goes on the headers.
check() {
  printf '#include "%s"\n' "${@:2}" | grep -Ev '/(codecs/|compressor/|simd/vector)|_linux' >"$folder/$1.cc"
  "$1" "$folder/$1.cc" || die "it does not compile for $1"
}

# check_all SYSTEM OWN-SOURCE...
check_all() {
  check "$1" lib/src/*.cc lib/src/{[a-n]*,options,p*}/*.cc
  check "$1" lib/src/[q-z]*/*.cc lib/sandbox/{channel,engine,job_*,messages}.cc \
    lib/sandbox/{output_guard,parent_elsewhere,sandbox,validate_result}.cc
  check "$1" tools/{cli,common}/*.cc "${@:2}"
}

check_all windows lib/src/os/windows.cc tools/cli/os/windows*.cc &
first=$!
check_all macos lib/src/os/posix.cc tools/cli/os/{macos,posix*}.cc &
wait $! || status=$?
wait $first && exit "${status:-0}"
