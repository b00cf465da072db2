find_package(GTest REQUIRED)
find_package(Threads REQUIRED)

if(NOT TARGET bmpsan_builder)
  add_subdirectory(support)
endif()

# Test code runs briefly and is slow to optimize. The library keeps its flags.
add_compile_options(-O0 -U_FORTIFY_SOURCE)

# Builds the programs that bmpsan_add_test makes, and nothing that they do not need.
add_custom_target(bmpsan_tests)
add_dependencies(bmpsan_tests out_of_bounds)

# bmpsan_add_test(NAME SOURCES file... [LIBRARIES target...])
#
# One program and one ctest entry, linked with GoogleTest and the builder.
function(bmpsan_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE
    ${arg_LIBRARIES} bmpsan_builder GTest::gmock GTest::gtest_main)
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_dependencies(bmpsan_tests ${name})
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
  if(CMAKE_CROSSCOMPILING_EMULATOR)
    set_tests_properties(${name} PROPERTIES TIMEOUT 3600)
  endif()
endfunction()

# For the tests in Python, which import support/project.py.
set(python_test_environment
  BMPSAN_BUILD=${PROJECT_BINARY_DIR}
  PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_BINARY_DIR}/python)

# support/expect.h: holds a file to the promises and to what a test expects.
add_library(bmpsan_expect STATIC support/expect.cc)
target_link_libraries(bmpsan_expect PUBLIC bmpsan::bmpsan bmpsan_builder GTest::gtest)

# The library through its public interface alone.
bmpsan_add_test(library_test
  SOURCES
    api/decode_into_test.cc
    api/failures_test.cc
    api/lending_test.cc
    api/probe_test.cc
    api/promises_test.cc
    api/sniff_test.cc
    decode/direct_colour_test.cc
    decode/embedded_test.cc
    decode/huffman_test.cc
    decode/icon_test.cc
    decode/rle_test.cc
    inspect/inspect_test.cc
    options/table_test.cc
    options/values_test.cc
    parse/array_test.cc
    parse/foreign_format_test.cc
    parse/habits_test.cc
    parse/headers_test.cc
    parse/limits_test.cc
    parse/masks_test.cc
    parse/overlap_test.cc
    parse/palette_test.cc
    parse/pixel_layout_test.cc
    parse/placement_test.cc
    parse/profile_test.cc
    parse/real_length_test.cc
    parse/text_damage_test.cc
    parse/text_transfers_test.cc
    parse/windows_icon_test.cc
    parse/work_test.cc
    report/catalogue_test.cc
    report/explain_test.cc
    report/policy_test.cc
    scan/scan_test.cc
    support/builder_test.cc
    write/canonical_test.cc
    write/defuse_test.cc
    write/fourth_byte_test.cc
    write/indexed_test.cc
  LIBRARIES bmpsan_expect Threads::Threads)
set_target_properties(library_test PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

# What cannot be reached through that interface.
if(WIN32)
  set(system windows)
else()
  set(system posix)
endif()
bmpsan_add_test(internals_test
  SOURCES
    bytes/bytes_test.cc
    decode/icc_profile_test.cc
    os/${system}_test.cc
    parse/stages_test.cc
    report/findings_test.cc
    report/sentences_test.cc
    scan/scanner_test.cc
    simd/kernels_test.cc
    write/header_test.cc
    write/plan_test.cc
  LIBRARIES bmpsan_expect Threads::Threads)
target_include_directories(internals_test PRIVATE ../lib/src)

# It goes through 2^28 sizes, which needs the optimizer and no sanitizer.
if(NOT BMPSAN_SANITIZE AND CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT CMAKE_CROSSCOMPILING)
  bmpsan_add_test(sizes_test SOURCES write/sizes_test.cc LIBRARIES bmpsan::bmpsan)
  target_include_directories(sizes_test PRIVATE ../lib/src)
  target_compile_options(sizes_test PRIVATE -O2)
endif()

if(TARGET bmpsan::codecs)
  add_subdirectory(codecs)
endif()
if(TARGET bmpsan::png AND TARGET bmpsan::codecs)
  add_subdirectory(png)
endif()
if(TARGET bmpsan::sandbox AND TARGET bmpsan_common)
  add_subdirectory(sandbox)
endif()
if(TARGET bmpsan_cli AND bmpsan_on_linux)
  add_subdirectory(cli)
endif()
if(TARGET bmpsan_server AND TARGET bmpsan_cli)
  add_subdirectory(server)
endif()
if(TARGET bmpsan_common)
  bmpsan_add_test(multipart_test
    SOURCES common/multipart_test.cc LIBRARIES bmpsan_common)
endif()
if(bmpsan_on_linux)
  add_subdirectory(exhaustive)
  add_subdirectory(fuzz)
endif()

if(TARGET bmpsan_cli AND BMPSAN_HARDEN AND CMAKE_BUILD_TYPE STREQUAL "Release"
   AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT BMPSAN_SANITIZE AND bmpsan_on_linux)
  add_test(NAME hardening
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/hardening/check.sh $<TARGET_FILE:bmpsan_cli>)
endif()
if(TARGET bmpsan::json)
  bmpsan_add_test(c_api_test SOURCES c_api/c_api_test.cc
    LIBRARIES bmpsan::json $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
endif()
if(TARGET bmpsan_python AND TARGET bmpsan::shared AND TARGET bmpsan_cli AND bmpsan_on_linux)
  add_subdirectory(bindings)
endif()
if(TARGET bmpsan_icap_parts)
  add_subdirectory(icap)
endif()
