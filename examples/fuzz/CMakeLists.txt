# Needs Clang. `cmake --build . --target fuzz` runs the fuzzer for a minute.
cmake_minimum_required(VERSION 3.25)
project(stb_fuzzer LANGUAGES CXX)

find_package(bmpsan 1.0 REQUIRED COMPONENTS mutator)
find_path(STB_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)

add_executable(stb_fuzzer stb_fuzzer.cc)
target_include_directories(stb_fuzzer SYSTEM PRIVATE ${STB_DIR})
target_compile_options(stb_fuzzer PRIVATE -O1 -g -fsanitize=fuzzer,address)
target_link_options(stb_fuzzer PRIVATE -fsanitize=fuzzer,address)
target_link_libraries(stb_fuzzer PRIVATE bmpsan::bmpsan bmpsan::mutator)

set(LIMIT -max_total_time=60 CACHE STRING "When the fuzzer stops")
add_custom_target(fuzz USES_TERMINAL
  COMMAND ${CMAKE_COMMAND} -E make_directory corpus
  COMMAND stb_fuzzer ${LIMIT} -max_len=65536
          -dict=${bmpsan_DICTIONARY} corpus ${bmpsan_SEEDS})
