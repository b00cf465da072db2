# shellcheck shell=bash disable=SC2154
# The wheel for every CPython from 3.10, built against glibc 2.28. It brings the
# static program as the sandbox's worker, in place of the one that pip would build.

pack_wheel() {
  local tools=$root/build/conda/manylinux/bin package
  build_programs x86_64
  need_conda manylinux {gcc,gxx}_impl_linux-64=12 sysroot_linux-64=2.28 \
    python=3.11 pip setuptools wheel auditwheel patchelf
  local -x WORK=$root/build/manylinux PATH=$PATH:$tools CFLAGS=$hardened_c
  local -x CC=$tools/x86_64-conda-linux-gnu-gcc CXX=$tools/x86_64-conda-linux-gnu-g++
  local -x PKG_CONFIG_LIBDIR=$WORK/c_libraries CXXFLAGS=$anonymous
  local -x LDFLAGS="-static-libstdc++ -static-libgcc -s"
  build_codec_libraries

  rm -rf "$WORK/wheel"
  # Its own tree, since pip's usual one may have been made with another compiler.
  printf '[build]\nbuild_base = %s\n' "$WORK/setuptools" >"$WORK/setup.cfg"
  DIST_EXTRA_CONFIG=$WORK/setup.cfg CMAKE_ARGS="${pinned[*]@Q} -DBMPSAN_CODECS=ON -DBMPSAN_PNG=ON -DBMPSAN_SANDBOX=OFF" \
    "$tools/python" -m pip wheel --quiet --no-index --no-build-isolation --no-deps \
    --wheel-dir "$WORK/wheel" "$root"
  expect_traps "$WORK"/setuptools/temp.*

  "$tools/wheel" unpack --dest "$WORK/wheel" "$WORK"/wheel/*.whl >/dev/null
  package=$WORK/wheel/bmpsan-$version
  install -D "$programs/bmpsan" "$package/bmpsan/bin/bmpsan"
  cp -r "$programs/licences" "$package/bmpsan"
  rm -r "$package/bmpsan/licences/libmicrohttpd"
  # conda's compiler writes its own folder there.
  patchelf --remove-rpath "$package/bmpsan/_core.abi3.so"
  "$tools/wheel" pack --dest-dir "$WORK/wheel" "$package" >/dev/null
  rm -f "$dist"/*.whl
  auditwheel repair --plat manylinux_2_28_x86_64 --wheel-dir "$dist" "$WORK"/wheel/*.whl
}
