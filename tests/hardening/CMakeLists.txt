# It gets the flags and the Abseil of the library beside it.
add_executable(out_of_bounds out_of_bounds.cc)
target_include_directories(out_of_bounds PRIVATE ../../lib/src)
target_link_libraries(out_of_bounds PRIVATE bmpsan::bmpsan)
set_target_properties(out_of_bounds PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

if(BMPSAN_BUILD_TESTS AND BMPSAN_HARDEN)
  add_test(NAME out_of_bounds COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/expect_traps.sh
    ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:out_of_bounds>)
else()
  set_target_properties(out_of_bounds PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(EMSCRIPTEN)
  set_target_properties(out_of_bounds PROPERTIES SUFFIX .cjs)
  target_link_options(out_of_bounds PRIVATE -O1)  # As lib/js does.
endif()
