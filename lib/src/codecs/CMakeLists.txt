# bmpsan::codecs: the third-party parsers, which the core never links.

# libspng's Meson build installs spng.pc, and its CMake build libspng.pc.
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_search_module(bmpsan_spng QUIET spng>=0.7 libspng>=0.7)
endif()
if(NOT bmpsan_spng_MODULE_NAME)
  set(bmpsan_spng_MODULE_NAME spng)
endif()
set(BMPSAN_SPNG_MODULE ${bmpsan_spng_MODULE_NAME} CACHE INTERNAL "libspng's name in pkg-config")

bmpsan_find_optional(BMPSAN_CODECS "JPEG, PNG and ICC support" bmpsan_codec_libraries
  libjpeg>=2.0 ${BMPSAN_SPNG_MODULE}>=0.7 lcms2>=2.9 zlib)
if(NOT bmpsan_codec_libraries_FOUND)
  return()
endif()

add_library(bmpsan_codecs STATIC ../c_api/codecs.cc embedded.cc icc.cc icc_stages.cc
  jpeg.cc png.cc png_chunks.cc)
add_library(bmpsan::codecs ALIAS bmpsan_codecs)
set_target_properties(bmpsan_codecs PROPERTIES EXPORT_NAME codecs)
target_include_directories(bmpsan_codecs PRIVATE ..)
target_compile_definitions(bmpsan_codecs PUBLIC BMPSAN_HAVE_CODECS)
target_link_libraries(bmpsan_codecs
  PUBLIC bmpsan::bmpsan
  PRIVATE absl::cleanup absl::str_format PkgConfig::bmpsan_codec_libraries)

if(BMPSAN_BUILD_SHARED)
  bmpsan_add_shared_library(codecs_shared FROM bmpsan_codecs)
endif()
