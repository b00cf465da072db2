#!/bin/bash
# Builds the fuzzers for OSS-Fuzz, ClusterFuzzLite and `tools/dev`. The compilers
# and their flags come from CC, CXX, CFLAGS and CXXFLAGS. Arguments name the
# targets to build, if not all.
set -euo pipefail

# In the container, dependencies must be static and have the same flags, so the
# Dockerfile fetches their source. Without it the system's are used.
options=()
if [[ -d $SRC/abseil-cpp ]]; then
  "$SRC/bmpsan/cmake/c_libraries/build.sh"
  export PKG_CONFIG_LIBDIR=$WORK/c_libraries
  options=(-DBMPSAN_FETCH_ALL=ON)
  for name in ABSL=abseil-cpp HIGHWAY=highway NLOHMANN_JSON=json STB=stb; do
    options+=("-DFETCHCONTENT_SOURCE_DIR_${name/=/=$SRC/}")
  done
fi

targets=("${@/%/_fuzzer}")
# The build type adds no flags of its own.
cmake -S "$SRC/bmpsan" -B "$WORK/bmpsan" -G Ninja --log-level=WARNING -Wno-deprecated \
  -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="$CFLAGS" -DCMAKE_CXX_FLAGS="$CXXFLAGS" \
  -DCMAKE_CXX_STANDARD=20 -DBMPSAN_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
  -DBMPSAN_BUILD_TESTS=OFF -DBMPSAN_BUILD_PYTHON=OFF -DBMPSAN_INSTALL=OFF \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 "${options[@]}"
cmake --build "$WORK/bmpsan" --target "${targets[@]:-bmpsan_fuzzers}"
cp --remove-destination "$WORK"/bmpsan/fuzzers/*_fuzzer* "$OUT"
