# The parts that need no libmicrohttpd, for the fuzzers and the manuals.
add_library(bmpsan_server_policy STATIC EXCLUDE_FROM_ALL
  request_target.cc config.cc)
target_link_libraries(bmpsan_server_policy PUBLIC bmpsan_common)

bmpsan_find_optional(BMPSAN_SERVER bmpsan-server bmpsan_httpd libmicrohttpd>=0.9.75)
if(NOT bmpsan_httpd_FOUND)
  return()
endif()
if(NOT TARGET bmpsan::sandbox OR NOT TARGET bmpsan::json)
  bmpsan_leave_out(BMPSAN_SERVER bmpsan-server "the sandbox and nlohmann-json")
  return()
endif()

find_package(nlohmann_json REQUIRED)
add_executable(bmpsan_server
  clients.cc
  request_handler.cc
  health.cc
  held_bytes.cc
  http.cc
  sockets.cc
  line_writer.cc
  log.cc
  main.cc
  mapping.cc
  metrics.cc)
set_target_properties(bmpsan_server PROPERTIES OUTPUT_NAME bmpsan-server)
target_link_libraries(bmpsan_server PRIVATE
  bmpsan::json bmpsan_server_policy bmpsan::sandbox
  nlohmann_json::nlohmann_json PkgConfig::bmpsan_httpd)
# The fewer libraries are mapped, the less each worker costs to fork.
bmpsan_link_runtime(bmpsan_server)
target_link_libraries(bmpsan_server PRIVATE absl::cleanup absl::str_format absl::time)
add_dependencies(bmpsan_programs bmpsan_server)
