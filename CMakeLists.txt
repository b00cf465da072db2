cmake_minimum_required(VERSION 3.25)
project(bmpsan
  VERSION 2.0.0
  DESCRIPTION "A fuzz-hardened BMP validator and sanitizer"
  LANGUAGES C CXX)

option(BMPSAN_BUILD_TOOLS "Build the programs" ${PROJECT_IS_TOP_LEVEL})
option(BMPSAN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(BMPSAN_BUILD_SHARED "Build shared libraries too" ${PROJECT_IS_TOP_LEVEL})
option(BMPSAN_BUILD_PYTHON "Build the Python package" ${PROJECT_IS_TOP_LEVEL})
option(BMPSAN_INSTALL "Add install rules and packages" ${PROJECT_IS_TOP_LEVEL})
set(BMPSAN_FUZZ_ENGINE "" CACHE STRING "What to link fuzzers with, such as -fsanitize=fuzzer")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set_property(CACHE CMAKE_BUILD_TYPE PROPERTY VALUE Release)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The sandbox, the fuzzers and the program's tests need Linux.
string(COMPARE EQUAL ${CMAKE_SYSTEM_NAME} Linux bmpsan_on_linux)

include(cmake/Dependencies.cmake)  # First, so that they get none of our flags.
include(cmake/CompilerFlags.cmake)
include(cmake/SharedLibrary.cmake)
include(cmake/OptionalPart.cmake)
include(cmake/StaticRuntime.cmake)

if(BMPSAN_BUILD_TESTS)
  enable_testing()
endif()

add_subdirectory(lib)

# Each release build makes and runs this too, so it does not depend on BMPSAN_BUILD_TESTS.
if(PROJECT_IS_TOP_LEVEL AND EXISTS ${PROJECT_SOURCE_DIR}/tests/hardening)
  add_subdirectory(tests/hardening)
endif()

if(BMPSAN_BUILD_TOOLS)
  # What `tools/dev build` builds. Each program adds itself.
  add_custom_target(bmpsan_programs)
  add_subdirectory(tools/common)
  add_subdirectory(tools/cli)
  add_subdirectory(tools/server)
  add_subdirectory(tools/icap)
  add_subdirectory(tools/maintain/bench)
  add_subdirectory(tools/maintain/manuals)
endif()

if(BMPSAN_BUILD_TESTS)
  add_subdirectory(tests)
endif()

if(BMPSAN_BUILD_TESTS OR BMPSAN_FUZZ_ENGINE OR BMPSAN_INSTALL)
  add_subdirectory(fuzz/mutator)
endif()

if((BMPSAN_BUILD_TESTS AND bmpsan_on_linux) OR BMPSAN_FUZZ_ENGINE)
  add_subdirectory(fuzz)
endif()

if(BMPSAN_INSTALL)
  add_subdirectory(cmake/packaging packaging)
endif()
