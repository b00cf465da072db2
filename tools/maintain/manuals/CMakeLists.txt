if(NOT TARGET bmpsan_cli_parts)
  return()
endif()

add_executable(make_manuals EXCLUDE_FROM_ALL blocks.cc main.cc)
target_include_directories(make_manuals PRIVATE ..)
target_compile_options(make_manuals PRIVATE -O0 -U_FORTIFY_SOURCE)
target_link_libraries(make_manuals PRIVATE bmpsan_cli_parts bmpsan_server_policy)
set_target_properties(make_manuals PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/maintain)
