#!/bin/bash
# build.sh [TARGET...]: builds the C libraries in SRC, with CC and CFLAGS, into
# WORK. pkg-config then finds them in WORK/c_libraries.
set -euo pipefail

configure() {
  cmake -S "$1" -B "$WORK/${1##*/}" -G Ninja --log-level=WARNING -Wno-deprecated \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$CFLAGS" "${@:2}"
}
configure "$(cd "$(dirname "$0")" && pwd)"
cmake --build "$WORK/c_libraries" --target "${@:-all}"
configure "$SRC/libjpeg-turbo" -DCMAKE_INSTALL_PREFIX="$WORK/jpeg" \
  -DCMAKE_INSTALL_MESSAGE=NEVER -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
  -DCMAKE_INSTALL_LIBDIR="$WORK/jpeg/lib" \
  -DENABLE_SHARED=OFF -DWITH_SIMD=OFF -DWITH_{TURBOJPEG,TOOLS,TESTS}=OFF
cmake --build "$WORK/libjpeg-turbo" --target install
# Debian's patch names a second folder of headers, which only its own package has.
sed 's/^\(Cflags: [^ ]*\).*/\1/' "$WORK/jpeg/lib/pkgconfig/libjpeg.pc" \
  >"$WORK/c_libraries/libjpeg.pc"
