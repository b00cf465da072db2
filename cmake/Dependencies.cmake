# Finds what the build cannot do without, and fetches the release in sources.txt
# where that is missing. FETCHCONTENT_SOURCE_DIR_<NAME> names a local copy.

include(FetchContent)
option(BMPSAN_FETCH_ALL "Use the pinned releases even where others are installed" OFF)

# bmpsan_fetch(NAME FOLDER [OPTION...]): FOLDER is the first word of its line.
macro(bmpsan_fetch name folder)
  file(STRINGS ${PROJECT_SOURCE_DIR}/cmake/sources.txt line REGEX "^${folder} ")
  string(REGEX MATCH "([^ ]+) +([^ ]+)$" line ${line})
  message(STATUS "Building with ${CMAKE_MATCH_1} ${CMAKE_MATCH_2}")
  FetchContent_Declare(${name} GIT_REPOSITORY https://github.com/${CMAKE_MATCH_1}
    GIT_TAG ${CMAKE_MATCH_2} ${ARGN})
  FetchContent_MakeAvailable(${name})
endmacro()

# Later calls of find_package(NAME) find the one that this has chosen.
function(bmpsan_need_package name folder)
  if(NOT BMPSAN_FETCH_ALL)
    find_package(${name} ${ARGN} QUIET)
  endif()
  if(NOT ${name}_FOUND)
    set(CMAKE_UNITY_BUILD OFF)
    set(CMAKE_POSITION_INDEPENDENT_CODE ON)
    set(ABSL_PROPAGATE_CXX_STD ON CACHE BOOL "")
    # An installed bmpsan needs the Abseil that it was built with.
    set(ABSL_ENABLE_INSTALL ${BMPSAN_INSTALL} CACHE BOOL "")
    set(INSTALL_GTEST OFF CACHE BOOL "")
    bmpsan_fetch(${name} ${folder} SYSTEM OVERRIDE_FIND_PACKAGE)
  endif()
endfunction()

# Sets VARIABLE to the folder that has HEADER. Nothing of it is built.
function(bmpsan_need_headers variable header folder)
  if(NOT BMPSAN_FETCH_ALL)
    find_path(${variable} ${header} PATH_SUFFIXES ${folder})
  endif()
  if(NOT ${variable})
    bmpsan_fetch(${folder} ${folder} SOURCE_SUBDIR headers-alone)
    set(${variable} ${${folder}_SOURCE_DIR} PARENT_SCOPE)
  endif()
endfunction()

bmpsan_need_package(absl abseil-cpp)
# The pinned release uses off64_t, which musl has only on request.
if(TARGET absl_malloc_internal)
  target_compile_definitions(absl_malloc_internal PRIVATE _LARGEFILE64_SOURCE)
endif()
# To name the functions in a stack trace it would load dbghelp.dll, which Windows looks
# for beside the program first.
if(WIN32 AND TARGET absl_symbolize)
  file(CONFIGURE OUTPUT no_symbolize.cc CONTENT [[
#include "absl/debugging/symbolize.h"
#include "absl/debugging/symbolize_unimplemented.inc"
]])
  set_property(TARGET absl_symbolize PROPERTY SOURCES ${PROJECT_BINARY_DIR}/no_symbolize.cc)
endif()
# Its headers alone; lib/src/simd/vector.cc says why.
bmpsan_need_headers(BMPSAN_HIGHWAY_DIR hwy/highway.h highway)
# Another project that wants no JSON is spared the download.
if(PROJECT_IS_TOP_LEVEL)
  bmpsan_need_package(nlohmann_json json 3.9)
endif()
if(BMPSAN_BUILD_TESTS)
  bmpsan_need_package(GTest googletest)
endif()
if(BMPSAN_BUILD_TESTS OR BMPSAN_FUZZ_ENGINE)
  bmpsan_need_headers(BMPSAN_STB_DIR stb_image.h stb)
endif()
