find_package(nlohmann_json REQUIRED)

add_executable(make_samples ${PROJECT_SOURCE_DIR}/samples/make_samples.cc)
target_link_libraries(make_samples PRIVATE bmpsan_builder)
set_target_properties(make_samples PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

bmpsan_add_test(cli_test
  SOURCES
    ../report/json_test.cc
    ../report/text_test.cc
    arguments_test.cc
    check_test.cc
    docs_test.cc
    folders_test.cc
    in_order_test.cc
    inspect_test.cc
    other_writers_test.cc
    polyglot_test.cc
    program.cc
    sandboxed_test.cc
    sanitize_test.cc
    scratch_file_test.cc
    store_test.cc
  LIBRARIES bmpsan_cli_parts nlohmann_json::nlohmann_json
            $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
if(TARGET bmpsan::png)
  target_sources(cli_test PRIVATE png_output_test.cc)
endif()
set_target_properties(cli_test PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
add_dependencies(cli_test bmpsan_cli make_samples)

add_dependencies(cli_test make_manuals)
add_test(NAME manuals_are_current COMMAND make_manuals check ${PROJECT_SOURCE_DIR})

# A program for another processor is started through a script.
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(emulated .emulated)
  target_compile_definitions(cli_test PRIVATE BMPSAN_EMULATED)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
  foreach(program bmpsan_cli make_samples)
    file(GENERATE OUTPUT $<TARGET_FILE:${program}>${emulated}
      CONTENT "#!/bin/sh\nexec ${emulator} '$<TARGET_FILE:${program}>' \"$@\"\n"
      FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
endif()
target_compile_definitions(cli_test PRIVATE
  BMPSAN_PROGRAM="$<TARGET_FILE:bmpsan_cli>${emulated}"
  BMPSAN_MAKE_SAMPLES="$<TARGET_FILE:make_samples>${emulated}"
  BMPSAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
