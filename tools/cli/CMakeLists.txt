find_package(CLI11 2.1 QUIET)
find_package(absl REQUIRED)
find_package(Threads REQUIRED)
if(NOT CLI11_FOUND OR NOT TARGET bmpsan::json)
  message(WARNING "The bmpsan program is left out: it needs CLI11 and nlohmann-json")
  return()
endif()

# All but the command line itself, so that the tests can reach it.
add_library(bmpsan_cli_parts STATIC
  batch.cc
  console.cc
  destinations.cc
  engine.cc
  explain.cc
  input.cc
  inspect/html.cc
  inspect/inspect.cc
  inspect/map_text.cc
  inspect/markup.cc
  inspect/outline.cc
  inspect/preview_uri.cc
  output.cc
  posix.cc
  progress.cc
  scratch_file.cc
  task_runner.cc
  tasks.cc
  temporary_name.cc)
target_include_directories(bmpsan_cli_parts
  PUBLIC ${PROJECT_SOURCE_DIR}/tools
  PRIVATE ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(bmpsan_cli_parts
  PUBLIC bmpsan_common bmpsan::json absl::str_format Threads::Threads
         $<TARGET_NAME_IF_EXISTS:bmpsan_sandbox>)

add_executable(bmpsan_cli arguments.cc main.cc)
set_target_properties(bmpsan_cli PROPERTIES OUTPUT_NAME bmpsan)
target_link_libraries(bmpsan_cli PRIVATE bmpsan_cli_parts CLI11::CLI11)
# Each shared library that is loaded for nothing slows every start.
target_link_options(bmpsan_cli PRIVATE LINKER:--as-needed)
add_dependencies(bmpsan_programs bmpsan_cli)
