# The C interface as one WebAssembly module, with no JavaScript of Emscripten's.

file(STRINGS ../include/bmpsan/c_api.h declarations REGEX "^[a-z].* bmpsan_[a-z_]+\\(")
string(REGEX MATCHALL "bmpsan_[a-z_]+\\(" exports "${declarations}")
list(TRANSFORM exports REPLACE "(.*)\\(" "_\\1")
# It has no files or processes, and its parsers are named like any other option.
list(FILTER exports EXCLUDE REGEX "_fd$|sandbox|embedded|profile")
list(JOIN exports , exports)

# Little CMS, libdeflate, libspng and zlib, from the sources in the folder $SRC.
set(CMAKE_UNITY_BUILD OFF)
add_subdirectory(${PROJECT_SOURCE_DIR}/cmake/c_libraries c_libraries EXCLUDE_FROM_ALL SYSTEM)

set(codecs embedded.cc icc.cc icc_stages.cc png.cc png_chunks.cc)
list(TRANSFORM codecs PREPEND ../src/codecs/)
add_executable(bmpsan_wasm module.cc ${codecs}
  ../src/c_api/png.cc ../src/compressor/compressor.cc)
target_include_directories(bmpsan_wasm PRIVATE ../src)
set_target_properties(bmpsan_wasm PROPERTIES OUTPUT_NAME bmpsan SUFFIX .wasm)
target_link_libraries(bmpsan_wasm PRIVATE
  bmpsan::json absl::cleanup absl::str_format lcms2 libdeflate libspng zlib)
target_link_options(bmpsan_wasm PRIVATE --no-entry -sSTANDALONE_WASM -sFILESYSTEM=0
  -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sSTACK_SIZE=1MB -Wl,--stack-first
  -sEXPORTED_FUNCTIONS=_malloc,_free,_bmpsan_wasm_add_parsers,_bmpsan_wasm_is_too_large,${exports})
# Higher levels run wasm-opt, and conda-forge's is too old for its own Emscripten.
target_link_options(bmpsan_wasm PRIVATE -O1 LINKER:--strip-all)
