find_package(Threads REQUIRED)
if(NOT TARGET bmpsan::json)
  message(WARNING "The bmpsan program is left out: it needs nlohmann-json")
  return()
endif()

# All but main, so that the tests can reach it.
add_library(bmpsan_cli_parts STATIC
  aliases.cc
  arguments.cc
  backup.cc
  batch.cc
  console.cc
  explain.cc
  files.cc
  in_place.cc
  input.cc
  inspect.cc
  job_limit.cc
  output.cc
  summary.cc
  tasks.cc)
target_link_libraries(bmpsan_cli_parts
  PUBLIC bmpsan_common bmpsan::json absl::cleanup absl::str_format Threads::Threads
         $<TARGET_NAME_IF_EXISTS:bmpsan::sandbox>)

if(WIN32)
  set(system_sources os/windows_files.cc os/windows_paths.cc os/windows_process.cc
    os/windows_scratch_file.cc)
  # The macros of windows.h take ordinary words, such as ERROR.
  set_source_files_properties(${system_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(bmpsan_cli_parts PRIVATE ntdll)
elseif(APPLE)
  set(system_sources os/macos.cc os/posix.cc os/posix_scratch_file.cc)
else()
  set(system_sources os/linux.cc os/posix.cc os/posix_scratch_file.cc)
endif()
target_sources(bmpsan_cli_parts PRIVATE ${system_sources})

add_executable(bmpsan_cli main.cc)
set_target_properties(bmpsan_cli PROPERTIES OUTPUT_NAME bmpsan)
target_link_libraries(bmpsan_cli PRIVATE bmpsan_cli_parts)
bmpsan_link_runtime(bmpsan_cli)
add_dependencies(bmpsan_programs bmpsan_cli)
