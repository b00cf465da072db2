bmpsan_add_test(fuzz_test SOURCES mutator_test.cc seeds_test.cc
  LIBRARIES bmpsan_seeds bmpsan::mutator)
target_compile_definitions(fuzz_test PRIVATE BMPSAN_SEEDS="${PROJECT_SOURCE_DIR}/seeds/bmp")

# After a change to the sandbox's messages, the parent would refuse old seeds at
# once. If this fails, run `tools/dev generate seeds`.
if(NOT CMAKE_CROSSCOMPILING)
  add_test(NAME worker_seeds_are_current
    COMMAND sh -c [["$0" worker_seeds && diff -r worker_seeds "$1"]]
            $<TARGET_FILE:make_worker_seeds> ${PROJECT_SOURCE_DIR}/seeds/worker)
endif()

# The target compares every byte of each output, so Memcheck sees any that was
# never set.
find_program(BMPSAN_VALGRIND valgrind)
if(BMPSAN_VALGRIND AND CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT BMPSAN_SANITIZE
   AND NOT CMAKE_CROSSCOMPILING)
  file(GLOB findings ${PROJECT_SOURCE_DIR}/fuzz/findings/bmp)
  add_test(NAME replay_under_valgrind
    COMMAND ${BMPSAN_VALGRIND} --quiet --error-exitcode=1 --exit-on-first-error=yes
            $<TARGET_FILE:any_bytes_fuzzer> 8 ${PROJECT_SOURCE_DIR}/seeds/bmp ${findings})
  set_tests_properties(replay_under_valgrind PROPERTIES LABELS replay TIMEOUT 600)
endif()

find_package(Python3 3.11 QUIET COMPONENTS Interpreter)
if(Python3_FOUND)
  # By its path: a cross build would run the imported target under its emulator.
  add_test(NAME mutant_sites
    COMMAND ${Python3_EXECUTABLE} -B ${PROJECT_SOURCE_DIR}/fuzz/mutants/sites_test.py)
endif()
