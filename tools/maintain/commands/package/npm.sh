# package npm: build the npm package and the page into build/js; needs micromamba
need build
need_node
need_conda emscripten emscripten=4.0.9
# The pinned Highway looks bytes up one at a time in WebAssembly.
need_conda highway libhwy=1.4.0
# shellcheck source=/dev/null
source "$root/tools/maintain/release/pinned.sh"
tools=$root/build/conda/emscripten
out=$root/build/js

# pkg-config would find this machine's own libraries.
PKG_CONFIG_LIBDIR=/nonexistent micromamba run --prefix "$tools" \
  emcmake cmake -S "$root" -B "$root/build/wasm" "${pinned[@]}" \
  -DFETCHCONTENT_SOURCE_DIR_HIGHWAY="$root/build/conda/highway/include" \
  -DCMAKE_C_FLAGS="-w $anonymous" -DCMAKE_C_FLAGS_RELEASE=-Os \
  -DCMAKE_CXX_FLAGS="-msimd128 -w $anonymous" -DBMPSAN_BUILD_{TOOLS,PYTHON}=OFF >/dev/null
micromamba run --prefix "$tools" cmake --build "$root/build/wasm" --target bmpsan_wasm out_of_bounds >&2
"$root/tests/hardening/expect_traps.sh" node "$root/build/wasm/tests/out_of_bounds.cjs"

rm -rf "$out"
add_licences "$out/package/licences" abseil-cpp highway json lcms2 libdeflate libspng zlib
runtime=$(echo "$tools"/lib/emscripten-*/system/lib)
mkdir "$out/package/licences/"{emscripten,musl,libc++}
cp "$runtime/../../LICENSE" "$out/package/licences/emscripten"
cp "$runtime/libc/musl/COPYRIGHT" "$out/package/licences/musl"
cp "$runtime/libcxx/LICENSE.TXT" "$out/package/licences/libc++"
node "$root/tools/maintain/release/pack_js.js" "$root/build/wasm/bin/bmpsan.wasm" "$out" "$version"
