# shellcheck shell=bash disable=SC2154
# bmpsan.exe, with the codecs. The library's tests run under Wine first.

# A subshell, since use_system sets up the environment for another compiler.
pack_windows() (
  use_system windows
  CFLAGS=${hardened_c/ -fstack-clash-protection/} LDFLAGS=-fstack-protector-strong \
    build_codec_libraries
  CXXFLAGS=$anonymous configure_system -DBMPSAN_{BUILD_TESTS,CODECS,PNG}=ON
  cmake --build "$tree" --target bmpsan_cli bmpsan_tests >&2
  # Wine sets itself up on its first start, and fails if two programs do that at once.
  /usr/lib/wine/wine64 cmd /c exit </dev/null >&2
  ctest --test-dir "$tree" -j "$jobs" --output-on-failure --no-tests=error

  local name=bmpsan-$version-windows-x86_64
  local folder=$WORK/$name
  rm -rf "$folder" "$dist/$name.zip"
  add_licences "$folder/licences" abseil-cpp highway json lcms2 libjpeg-turbo libspng zlib \
    libdeflate
  mkdir "$folder"/licences/{mingw-w64,gcc}
  cp /usr/share/doc/mingw-w64-common/copyright "$folder/licences/mingw-w64"
  cp /usr/share/{doc/gcc-mingw-w64-base/copyright,common-licenses/GPL-3} "$folder/licences/gcc"
  cp "$tree/bin/bmpsan.exe" "$folder"
  cd "$WORK" && zip -qrX "$dist/$name.zip" "$name"
)
