# With an engine, the targets become fuzzers, in the layout that OSS-Fuzz asks
# for. Without one they become tests that replay the seeds and past findings.

if(NOT TARGET bmpsan_builder)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support support)
endif()

add_library(bmpsan_harness STATIC
  harness/io.cc
  harness/options.cc
  harness/promises.cc
  harness/generator.cc)
target_include_directories(bmpsan_harness PUBLIC . ../lib/src)
target_link_libraries(bmpsan_harness PUBLIC bmpsan::bmpsan bmpsan_builder)

# Wherever Clang's UBSan is on, the library may not wrap an unsigned number or
# lose bits in a conversion either, although C++ defines both. OSS-Fuzz turns
# UBSan on by listing its checks.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND
   "-fsanitize=${BMPSAN_SANITIZE} ${CMAKE_CXX_FLAGS}" MATCHES
   "-fsanitize=[a-z,-]*(undefined|integer-overflow)")
  target_compile_options(bmpsan PRIVATE -fsanitize=integer -fno-sanitize-recover=integer
    -fsanitize-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/integer.ignorelist)
endif()

add_custom_target(bmpsan_fuzzers)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})

# Only new paths through the product are worth keeping an input for. The replays
# run the oracles under UBSan; in a fuzzer it would only take time.
set(oracle_options -fno-sanitize=fuzzer-no-link,undefined)

if(BMPSAN_FUZZ_ENGINE)
  foreach(helper bmpsan_builder bmpsan_harness bmpsan_mutator)
    target_compile_options(${helper} PRIVATE ${oracle_options})
  endforeach()
else()
  add_library(bmpsan_replay OBJECT harness/replay_main.cc)
  target_link_libraries(bmpsan_replay PRIVATE bmpsan_harness)
endif()

# Never built. clang-tidy's time goes on the standard headers, so `tools/dev tidy`
# reads all the targets as one batch, each entry point under a name of its own.
add_library(bmpsan_fuzz_batch OBJECT EXCLUDE_FROM_ALL)
set_target_properties(bmpsan_fuzz_batch PROPERTIES UNITY_BUILD_UNIQUE_ID LLVMFuzzerTestOneInput)

# For clang-tidy too. `tools/dev measure kit` builds it as a user of the kit would.
add_library(bmpsan_planted OBJECT EXCLUDE_FROM_ALL planted/decoder.cc)
target_compile_options(bmpsan_planted PRIVATE -Wno-sign-conversion)  # Careless on purpose.

# Fills `folder` with a target's kept corpus.
function(bmpsan_unpack_corpus name folder)
  file(REMOVE_RECURSE ${folder})
  file(MAKE_DIRECTORY ${folder})
  set(kept ${PROJECT_SOURCE_DIR}/seeds/corpus/${name}.tar.xz)
  if(EXISTS ${kept})
    file(ARCHIVE_EXTRACT INPUT ${kept} DESTINATION ${folder})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${kept})
  endif()
endfunction()

# bmpsan_add_fuzzer(NAME [SEEDS folder] [LIBRARIES target...])
#
# Makes NAME_fuzzer from targets/NAME.cc. SEEDS is a folder of seeds/, by default
# bmp. The dictionary, if there is one, has the name of its top folder. Targets
# with BMP seeds get the mutator.
function(bmpsan_add_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" SEEDS LIBRARIES)
  if(NOT arg_SEEDS)
    set(arg_SEEDS bmp)
  endif()
  string(REGEX REPLACE "/.*" "" kind ${arg_SEEDS})
  set(seeds ${PROJECT_SOURCE_DIR}/seeds/${arg_SEEDS})
  set(target ${name}_fuzzer)
  add_executable(${target} targets/${name}.cc)
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} bmpsan_harness)
  add_dependencies(bmpsan_fuzzers ${target})
  target_sources(bmpsan_fuzz_batch PRIVATE targets/${name}.cc)
  target_link_libraries(bmpsan_fuzz_batch PRIVATE ${arg_LIBRARIES} bmpsan_harness)

  set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${name})
  bmpsan_unpack_corpus(${name} ${corpus})

  if(NOT BMPSAN_FUZZ_ENGINE)
    target_link_libraries(${target} PRIVATE bmpsan_replay)
    file(GLOB findings findings/${kind})
    add_test(NAME replay_${name} COMMAND ${target} 32 ${seeds} ${findings})
    set_tests_properties(replay_${name} PROPERTIES LABELS replay TIMEOUT 600)
    add_test(NAME corpus_${name} COMMAND ${target} 1 ${seeds} ${corpus})
    set_tests_properties(corpus_${name} PROPERTIES LABELS corpus TIMEOUT 600)
    return()
  endif()

  target_compile_options(${target} PRIVATE ${oracle_options})
  target_link_libraries(${target} PRIVATE
    ${BMPSAN_FUZZ_ENGINE} $<$<STREQUAL:${kind},bmp>:bmpsan_mutator>)
  set(out ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${target})
  configure_file(oss-fuzz/fuzzer.options ${out}.options COPYONLY)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${kind}.dict)
    configure_file(${kind}.dict ${out}.dict COPYONLY)
  endif()
  file(COPY ${seeds}/ DESTINATION ${corpus})
  execute_process(
    COMMAND ${CMAKE_COMMAND} -E tar cf ${out}_seed_corpus.zip --format=zip .
    WORKING_DIRECTORY ${corpus} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

add_library(bmpsan_stb INTERFACE)
target_include_directories(bmpsan_stb SYSTEM INTERFACE ${BMPSAN_STB_DIR})

bmpsan_add_fuzzer(any_bytes LIBRARIES bmpsan_stb)
bmpsan_add_fuzzer(defuse)
bmpsan_add_fuzzer(kernels SEEDS bmp/payloads)
bmpsan_add_fuzzer(large)
bmpsan_add_fuzzer(rle)
bmpsan_add_fuzzer(round_trip)
bmpsan_add_fuzzer(scanner SEEDS bmp/payloads)
bmpsan_add_fuzzer(honest_worker LIBRARIES bmpsan_protocol)
bmpsan_add_fuzzer(hostile_worker SEEDS worker LIBRARIES bmpsan_protocol)
target_sources(bmpsan_fuzz_batch PRIVATE harness/hostile_mutator.cc)
if(BMPSAN_FUZZ_ENGINE)
  target_sources(hostile_worker_fuzzer PRIVATE harness/hostile_mutator.cc)
endif()
if(TARGET bmpsan::png)
  bmpsan_add_fuzzer(faulty_io LIBRARIES bmpsan::png)
endif()
if(TARGET bmpsan::png AND TARGET bmpsan::json)
  bmpsan_add_fuzzer(inspect LIBRARIES bmpsan::png)
endif()
if(TARGET bmpsan::codecs)
  bmpsan_add_fuzzer(codecs SEEDS bmp/codecs LIBRARIES bmpsan::codecs)
  bmpsan_add_fuzzer(srgb SEEDS bmp/profiles LIBRARIES bmpsan::codecs)
  bmpsan_add_fuzzer(work LIBRARIES bmpsan::codecs)
endif()
if(TARGET bmpsan::png AND TARGET bmpsan::json AND TARGET bmpsan::codecs)
  bmpsan_add_fuzzer(c_api LIBRARIES bmpsan::png bmpsan::codecs)
endif()
if(TARGET bmpsan::png AND TARGET bmpsan::codecs)
  bmpsan_add_fuzzer(png LIBRARIES bmpsan::png bmpsan::codecs)
endif()
if(TARGET bmpsan_common)
  bmpsan_add_fuzzer(multipart SEEDS multipart LIBRARIES bmpsan_common)
  bmpsan_add_fuzzer(query SEEDS query LIBRARIES bmpsan_server_policy)
endif()
if(TARGET bmpsan_icap_parts)
  bmpsan_add_fuzzer(icap SEEDS icap LIBRARIES bmpsan_icap_parts)
endif()

if(BMPSAN_BUILD_TESTS)
  add_library(bmpsan_seeds STATIC seeds/faults.cc seeds/seeds.cc)
  target_link_libraries(bmpsan_seeds PUBLIC bmpsan_harness
    $<TARGET_NAME_IF_EXISTS:bmpsan::codecs> $<TARGET_NAME_IF_EXISTS:bmpsan_streams>)
  target_compile_options(bmpsan_seeds PRIVATE -O0 -U_FORTIFY_SOURCE)
  add_executable(make_seeds seeds/main.cc)
  target_link_libraries(make_seeds PRIVATE bmpsan_seeds)
  add_executable(make_worker_seeds seeds/worker_main.cc)
  target_link_libraries(make_worker_seeds PRIVATE bmpsan_harness bmpsan_protocol)
endif()
