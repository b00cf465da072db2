# zig is a Clang that brings the C and C++ libraries of many systems. The toolchain
# file that includes this one sets `target`.
get_filename_component(zig ${CMAKE_CURRENT_LIST_DIR}/../../../build/conda/zig/bin/zig ABSOLUTE)
foreach(language IN ITEMS C CXX)
  set(CMAKE_${language}_ARCHIVE_CREATE "${zig} ar qcs <TARGET> <OBJECTS>")
  set(CMAKE_${language}_ARCHIVE_FINISH "")
  # Speed does not matter here, and zig adds debug information unless told not to.
  set(CMAKE_${language}_FLAGS_RELEASE "-O1 -g0 -DNDEBUG" CACHE STRING "")
  # zig builds those libraries anew for each set of flags that it links with, which
  # takes minutes. So every link has none, as in CMake's first test of the compiler.
  set(CMAKE_${language}_LINK_EXECUTABLE
    "<CMAKE_${language}_COMPILER> <LINK_FLAGS> <OBJECTS> -o <TARGET> <LINK_LIBRARIES>")
  set(CMAKE_${language}_LINK_PIE_SUPPORTED NO CACHE BOOL "")
  set(CMAKE_${language}_LINK_NO_PIE_SUPPORTED NO CACHE BOOL "")
endforeach()
set(CMAKE_C_COMPILER ${zig} cc -target ${target})
set(CMAKE_CXX_COMPILER ${zig} c++ -target ${target})
include(${CMAKE_CURRENT_LIST_DIR}/cross.cmake)
