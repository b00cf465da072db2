#!/bin/bash
# Builds the fuzzers for OSS-Fuzz, ClusterFuzzLite and `tools/dev`. The compilers
# and their flags come from CC, CXX, CFLAGS and CXXFLAGS. An argument names the
# one target to build.
set -euo pipefail

# cmake_build SOURCE TARGET [OPTION...]. The build type adds no flags of its own.
cmake_build() {
  local folder=$WORK/${1##*/}
  cmake -S "$SRC/$1" -B "$folder" -G Ninja --log-level=WARNING -Wno-deprecated \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$CFLAGS" "${@:3}"
  cmake --build "$folder" --target "$2"
}

# In the container, dependencies must be static and have the same flags, so the
# Dockerfile fetches their source. Without it the system's are used.
options=()
if [[ -d $SRC/abseil-cpp ]]; then
  here=bmpsan/fuzz/oss-fuzz
  cmake_build $here/c_libraries all
  cmake_build libjpeg-turbo install -DCMAKE_INSTALL_PREFIX="$WORK/jpeg" \
    -DCMAKE_INSTALL_MESSAGE=NEVER -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
    -DCMAKE_INSTALL_LIBDIR="$WORK/jpeg/lib" \
    -DENABLE_SHARED=OFF -DWITH_SIMD=OFF -DWITH_TURBOJPEG=OFF
  export PKG_CONFIG_LIBDIR=$WORK/c_libraries:$WORK/jpeg/lib/pkgconfig
  options=(-DCMAKE_PROJECT_bmpsan_INCLUDE="$SRC/$here/cxx_libraries.cmake")
fi

target=${1:+$1_fuzzer}
cmake_build bmpsan "${target:-bmpsan_fuzzers}" -DCMAKE_CXX_FLAGS="$CXXFLAGS" \
  -DCMAKE_CXX_STANDARD=20 -DBMPSAN_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
  -DBMPSAN_BUILD_TESTS=OFF -DBMPSAN_BUILD_PYTHON=OFF -DBMPSAN_INSTALL=OFF \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 "${options[@]}"
# shellcheck disable=SC2086
cp --remove-destination "$WORK"/bmpsan/fuzzers/${target:-*_fuzzer}* "$OUT"
