# What bmpsan uses of the C libraries, for the fuzzers and the releases: static
# and without assembly, which no sanitizer can see into. Their own builds would
# add encoders, programs and other build tools.
cmake_minimum_required(VERSION 3.25)
project(c_libraries C)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
file(READ ../sources.txt releases)

# c_library(MODULE FOLDER HEADERS PATTERN...)
#
# Builds the sources that match in $SRC/FOLDER, whose subfolder HEADERS is public,
# and describes the library to pkg-config as MODULE.
function(c_library module folder headers)
  set(home $ENV{SRC}/${folder})
  list(TRANSFORM ARGN PREPEND ${home}/)
  file(GLOB sources ${ARGN})
  add_library(${folder} STATIC ${sources})
  target_include_directories(${folder} PUBLIC ${home}/${headers})

  string(REGEX MATCH "\n${folder} [^\n]* [a-z]*([0-9.]+)\n" _ "${releases}")
  file(GENERATE OUTPUT ${module}.pc CONTENT "Name: ${module}
Description: Built for bmpsan
Version: ${CMAKE_MATCH_1}
Cflags: -I${home}/${headers} $<$<STREQUAL:${module},spng>:-DSPNG_STATIC>
Libs: -L${PROJECT_BINARY_DIR} -l${folder}
")
endfunction()

c_library(libbrotlidec brotli c/include c/common/*.c c/dec/*.c)
c_library(lcms2 lcms2 include src/*.c)
c_library(libdeflate libdeflate . lib/*32.c lib/deflate_compress.c lib/utils.c lib/*/*.c)
c_library(spng libspng spng spng/spng.c)
c_library(zlib zlib . adler32.c compress.c crc32.c deflate.c inf*.c trees.c zutil.c)
c_library(libzstd zstd lib lib/common/*.c lib/decompress/*.c)
target_link_libraries(libspng PRIVATE zlib)
target_compile_definitions(libspng PRIVATE SPNG_STATIC)
target_compile_definitions(zstd PRIVATE ZSTD_DISABLE_ASM)
target_compile_options(zlib PRIVATE -Wno-deprecated-non-prototype)
# Little CMS calls its interpolators through a pointer of another function type.
if(CMAKE_C_FLAGS MATCHES "-fsanitize=[^ ]*function")
  target_compile_options(lcms2 PRIVATE -fno-sanitize=function)
endif()
# libspng takes SSE2 for granted on i386.
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  target_compile_definitions(libspng PRIVATE SPNG_DISABLE_OPT)
endif()
