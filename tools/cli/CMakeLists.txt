find_package(Threads REQUIRED)
if(NOT TARGET bmpsan::json)
  message(WARNING "The bmpsan program is left out: it needs nlohmann-json")
  return()
endif()

# All but main, so that the tests can reach it.
add_library(bmpsan_cli_parts STATIC
  arguments.cc
  backup.cc
  batch.cc
  console.cc
  explain.cc
  input.cc
  inspect.cc
  job_limit.cc
  output.cc
  posix.cc
  scratch_file.cc
  summary.cc
  tasks.cc)
target_link_libraries(bmpsan_cli_parts
  PUBLIC bmpsan_common bmpsan::json absl::str_format Threads::Threads
         $<TARGET_NAME_IF_EXISTS:bmpsan::sandbox>)

add_executable(bmpsan_cli main.cc)
set_target_properties(bmpsan_cli PROPERTIES OUTPUT_NAME bmpsan)
target_link_libraries(bmpsan_cli PRIVATE bmpsan_cli_parts)
bmpsan_link_runtime(bmpsan_cli)
add_dependencies(bmpsan_programs bmpsan_cli)
