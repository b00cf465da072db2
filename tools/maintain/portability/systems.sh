# shellcheck shell=bash disable=SC2154,SC2034
# Builds for other systems, from the pinned sources. Source release/pinned.sh first.

# use_system NAME: installs the tools for portability/NAME.cmake, and sets `tree`.
use_system() {
  export WORK=$root/build/system-$1 CMAKE_TOOLCHAIN_FILE=$root/tools/maintain/portability/$1.cmake
  export PKG_CONFIG_LIBDIR=$WORK/c_libraries
  tree=$WORK/bmpsan
  if [[ $1 == windows ]]; then
    need windows wine
    # Wine's debugger would attach to a program that traps, and may lose its exit status.
    export WINEPREFIX=$WORK/wine WINEDEBUG=fixme-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe='
    export LC_ALL=C.UTF-8
  else
    need_conda zig zig=0.15
  fi
}

# configure_system [CMAKE-OPTION...]
configure_system() {
  cmake -S "$root" -B "$tree" "${pinned[@]}" -DBMPSAN_WERROR=ON -DBMPSAN_BUILD_PYTHON=OFF \
    -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@"
}

# The C libraries that the sandbox, the server and the codecs need. It takes
# release/programs.sh too.
build_musl_libraries() {
  need release
  local -x CFLAGS="-O1 -g0"
  build_codec_libraries
  CC="$root/build/conda/zig/bin/zig cc -target x86_64-linux-musl" \
    build_service_libraries x86_64-linux-musl
}

# compile_python_module ZIG-TARGET: with the headers of this system's Python, which
# declare the same stable ABI. It is neither linked nor run.
compile_python_module() {
  local python=$WORK/python source driver
  rm -rf "$python"
  cp -rL /usr/include/python3.11 "$python"
  cp /usr/include/x86_64-linux-gnu/python3.11/pyconfig.h "$python"
  for source in gil.c module.cc; do
    driver=(cc)
    [[ $source == *.c ]] || driver=(c++ -std=c++20)
    "$root/build/conda/zig/bin/zig" "${driver[@]}" -target "$1" -c -g0 -Wall -Werror \
      -Wno-unknown-pragmas -DPy_LIMITED_API=0x030B0000 -I"$root/lib/include" \
      -isystem "$python" -isystem "$SRC/abseil-cpp" "$root/lib/python/$source" -o "$python/$source.o"
  done
}
