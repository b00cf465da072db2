# shellcheck shell=bash disable=SC2154
# The static programs. They are position-independent, so each zygote has its own layout.

# build_service_libraries HOST: what only the programs need, beside the codecs.
build_service_libraries() {
  local name
  for name in libseccomp libmicrohttpd; do
    [[ ! $WORK/c_libraries/$name.pc -nt $SRC/unpacked ]] || continue
    mkdir -p "$WORK/$name"
    (
      cd "$WORK/$name" || exit
      "$SRC/$name/configure" --quiet --host "$1" --prefix "$WORK/usr" --with-pic \
        --disable-{option-checking,shared,https,doc,examples,curl,bauth,dauth,postprocessor}
      # Debian patches the list of tests, which is no reason to need automake.
      make --silent -j "$jobs" install AUTOMAKE=:
    ) >"$WORK/$name.log" 2>&1 || die "$name failed; see $WORK/$name.log"
    cp "$WORK/usr/lib/pkgconfig/$name.pc" "$WORK/c_libraries"
  done
}

# build_programs PROCESSOR: sets `programs` to a folder that has them, and the licences.
build_programs() {
  local host=$1-linux-gnu
  local -x WORK=$root/build/static-$1 CC=$host-gcc CXX=$host-g++ CFLAGS=$hardened_c
  local -x PKG_CONFIG_LIBDIR=$WORK/c_libraries
  build_codec_libraries
  build_service_libraries "$host"
  # -static-pie must come after CMake's own -pie, and -static-libstdc++ would undo it.
  cmake -S "$root" -B "$WORK/bmpsan" "${pinned[@]}" -DBMPSAN_{CODECS,PNG,SANDBOX,SERVER}=ON \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR="$1" -DBMPSAN_BUILD_PYTHON=OFF \
    -DCMAKE_CXX_FLAGS="$anonymous -Wno-psabi" -DBMPSAN_STATIC_RUNTIME=OFF \
    -DCMAKE_EXE_LINKER_FLAGS="-s -Wl,--gc-sections" -DCMAKE_CXX_STANDARD_LIBRARIES=-static-pie
  cmake --build "$WORK/bmpsan" --target bmpsan_programs >&2
  local emulator=()
  [[ $1 == "$(uname -m)" ]] || emulator=("qemu-$1")
  expect_traps "$WORK/bmpsan" "${emulator[@]}"

  programs=$WORK/bmpsan-$version-linux-$1
  rm -rf "$programs"
  add_licences "$programs/licences" abseil-cpp highway json lcms2 libjpeg-turbo libspng zlib \
    libdeflate libmicrohttpd libseccomp
  mkdir "$programs"/licences/{glibc,gcc}
  cp /usr/share/{doc/libc6/copyright,common-licenses/LGPL-2.1} "$programs/licences/glibc"
  cp /usr/share/{doc/libstdc++6/copyright,common-licenses/GPL-3} "$programs/licences/gcc"
  cp "$WORK"/bmpsan/bin/bmpsan{,-server} "$programs"
}

pack_programs() {
  build_programs "$1"
  tar -czf "$dist/${programs##*/}.tar.gz" -C "${programs%/*}" "${programs##*/}" \
    --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner
}
