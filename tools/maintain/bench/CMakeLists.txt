# Measurements. `tools/dev measure` runs them.

if(NOT TARGET bmpsan_builder)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support support)
endif()
include_directories(.. ${PROJECT_SOURCE_DIR}/lib/src)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)

add_executable(false_alarms EXCLUDE_FROM_ALL false_alarms.cc)
target_link_libraries(false_alarms PRIVATE bmpsan::bmpsan absl::str_format)

if(TARGET bmpsan::codecs AND BMPSAN_BUILD_TESTS)
  add_executable(costly_files EXCLUDE_FROM_ALL costly_files.cc)
  target_link_libraries(costly_files PRIVATE bmpsan_streams absl::str_format)
endif()

find_package(benchmark QUIET)
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(bmpsan_peers QUIET IMPORTED_TARGET sdl2 stb)
endif()
# Debian ships OpenCV's CMake files only with all of its modules.
find_path(BMPSAN_OPENCV_DIR opencv2/imgcodecs.hpp PATH_SUFFIXES opencv4)
if(NOT benchmark_FOUND OR NOT bmpsan_peers_FOUND OR NOT BMPSAN_OPENCV_DIR)
  message(STATUS "The benchmark is left out: it needs Google Benchmark, OpenCV, SDL and stb")
  return()
endif()

add_library(bmpsan_bench_libraries STATIC EXCLUDE_FROM_ALL implementations.cc)
target_include_directories(bmpsan_bench_libraries SYSTEM PRIVATE ${BMPSAN_OPENCV_DIR})
target_link_libraries(bmpsan_bench_libraries
  PUBLIC bmpsan::bmpsan bmpsan_builder absl::str_format
  PRIVATE PkgConfig::bmpsan_peers opencv_core opencv_imgcodecs opencv_imgproc)

add_executable(in_memory EXCLUDE_FROM_ALL in_memory.cc inputs.cc near_misses.cc)
target_link_libraries(in_memory PRIVATE bmpsan_bench_libraries benchmark::benchmark)

add_executable(on_folder EXCLUDE_FROM_ALL on_folder.cc)
target_link_libraries(on_folder PRIVATE bmpsan_bench_libraries)
