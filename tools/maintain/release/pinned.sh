# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by the commands that build from the pinned sources alone.
export SRC=$root/build/sources CMAKE_BUILD_PARALLEL_LEVEL=$jobs
need sources
"$root/tools/maintain/debian_sources.sh" "$SRC" libseccomp
version=$(sed -n 's/^  VERSION //p' "$root/CMakeLists.txt")
# No file that is shipped names the folder that it was built in.
anonymous=-ffile-prefix-map=$root=.

copies=(--no-warn-unused-cli)
for name in ABSL=abseil-cpp HIGHWAY=highway NLOHMANN_JSON=json GTEST=googletest STB=stb; do
  copies+=("-DFETCHCONTENT_SOURCE_DIR_${name/=/=$SRC/}")
done
pinned=(-G Ninja --log-level=WARNING -Wno-deprecated -DCMAKE_BUILD_TYPE=Release
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 -DBMPSAN_FETCH_ALL=ON
  -DBMPSAN_{BUILD_TESTS,BUILD_SHARED,INSTALL,ICAP}"=OFF" "${copies[@]}")

# For the C libraries, what cmake/CompilerFlags.cmake gives our own code.
hardened_c="-O2 -D_FORTIFY_SOURCE=2 -fstack-protector-strong -fstack-clash-protection $anonymous"

build_codec_libraries() {
  mkdir -p "$WORK"
  "$root/cmake/c_libraries/build.sh" lcms2 libdeflate libspng >"$WORK/codecs.log" 2>&1 ||
    die "the codecs failed; see $WORK/codecs.log"
}

# add_licences FOLDER NAME...: copies those of these sources.
add_licences() {
  local name
  for name in "${@:2}"; do
    mkdir -p "$1/$name"
    find "$SRC/$name" -maxdepth 1 -type f \( -iname 'licen[sc]e*' -o -name 'COPYING*' \
      -o -name README.ijg \) -exec cp -t "$1/$name" {} +
    [[ -n $(ls "$1/$name") ]] || die "$name has no licence to copy"
  done
}

# expect_traps TREE [EMULATOR...]: shows that the flags and the Abseil of this build
# tree stop an index that is out of bounds.
expect_traps() {
  cmake --build "$1" --target out_of_bounds >&2
  "$root/tests/hardening/expect_traps.sh" "${@:2}" "$1/tests/out_of_bounds"
}
