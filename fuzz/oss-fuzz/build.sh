#!/bin/bash
# Builds the fuzzers for OSS-Fuzz, ClusterFuzzLite and `tools/dev fuzz`. The
# compilers and their flags come from CC, CXX, CFLAGS and CXXFLAGS. An argument
# names the one target to build.
set -euo pipefail

prefix=$WORK/prefix

# cmake_build SOURCE TARGET [OPTION...]. The build type adds no flags of its own.
cmake_build() {
  local folder=$WORK/$1
  cmake -S "$SRC/$1" -B "$folder" -G Ninja --log-level=WARNING \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_STANDARD=20 \
    -DCMAKE_C_FLAGS="$CFLAGS" -DCMAKE_CXX_FLAGS="$CXXFLAGS" \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_PREFIX_PATH="$prefix;$SRC/stb" "${@:3}"
  cmake --build "$folder" --target "$2"
}

# In the container, dependencies must be static and have the same flags, so the
# Dockerfile fetches their source. Elsewhere the system's are used.
options=()
if [[ -d $SRC/abseil-cpp ]]; then
  cmake_build abseil-cpp install -DABSL_PROPAGATE_CXX_STD=ON -DBUILD_TESTING=OFF \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON
  cmake_build highway install -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF \
    -DHWY_ENABLE_TESTS=OFF -DBUILD_TESTING=OFF
  options=(-DBMPSAN_CODECS=OFF -DBMPSAN_ICAP=OFF)
fi

target=${1:+$1_fuzzer}
cmake_build bmpsan "${target:-bmpsan_fuzzers}" -DBMPSAN_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
  -DBMPSAN_BUILD_TESTS=OFF -DBMPSAN_BUILD_PYTHON=OFF -DBMPSAN_INSTALL=OFF \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 "${options[@]}"
# shellcheck disable=SC2086
cp --remove-destination "$WORK"/bmpsan/fuzzers/${target:-*_fuzzer}* "$OUT"
