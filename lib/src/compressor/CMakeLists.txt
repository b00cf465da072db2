# bmpsan::png: the compressor that PNG output needs, which the core never links.

bmpsan_find_optional(BMPSAN_PNG "PNG output" bmpsan_png_libraries libdeflate>=1.8 zlib)
if(NOT bmpsan_png_libraries_FOUND)
  return()
endif()

add_library(bmpsan_png STATIC ../c_api/png.cc compressor.cc)
add_library(bmpsan::png ALIAS bmpsan_png)
set_target_properties(bmpsan_png PROPERTIES EXPORT_NAME png)
target_include_directories(bmpsan_png PRIVATE ..)
target_compile_definitions(bmpsan_png PUBLIC BMPSAN_HAVE_PNG)
target_link_libraries(bmpsan_png
  PUBLIC bmpsan::bmpsan
  PRIVATE absl::cleanup PkgConfig::bmpsan_png_libraries)

if(BMPSAN_BUILD_SHARED)
  bmpsan_add_shared_library(png_shared FROM bmpsan_png)
endif()
