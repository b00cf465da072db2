find_package(nlohmann_json 3.9 QUIET)
if(NOT nlohmann_json_FOUND)
  message(STATUS "bmpsan::json is left out: it needs nlohmann-json")
  return()
endif()

add_library(bmpsan_json STATIC json.cc)
add_library(bmpsan::json ALIAS bmpsan_json)
target_link_libraries(bmpsan_json
  PUBLIC bmpsan::bmpsan
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
