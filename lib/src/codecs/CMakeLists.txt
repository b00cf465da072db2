# bmpsan::codecs: the third-party parsers, which the core never links.

set(BMPSAN_CODECS AUTO CACHE STRING
    "Build JPEG, PNG and ICC support: ON, OFF, or AUTO (if its libraries are found)")
set_property(CACHE BMPSAN_CODECS PROPERTY STRINGS AUTO ON OFF)
if(NOT BMPSAN_CODECS)
  return()
endif()

find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(bmpsan_codec_libraries QUIET IMPORTED_TARGET GLOBAL
                    libjpeg>=2.0 spng>=0.7 lcms2>=2.9)
endif()
if(NOT bmpsan_codec_libraries_FOUND)
  set(needs "pkg-config, libjpeg-turbo 2.0, libspng 0.7 and Little CMS 2.9")
  if(NOT BMPSAN_CODECS STREQUAL "AUTO")
    message(FATAL_ERROR "BMPSAN_CODECS=${BMPSAN_CODECS} needs ${needs}")
  endif()
  message(STATUS "Leaving out bmpsan::codecs, which needs ${needs}")
  return()
endif()

add_library(bmpsan_codecs STATIC c_api.cc embedded.cc icc.cc jpeg.cc png.cc)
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
