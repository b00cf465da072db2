# What the programs share. Like them, it sees only the library's public headers.

add_library(bmpsan_common STATIC EXCLUDE_FROM_ALL
  command_line.cc multipart.cc settings.cc)
if(bmpsan_on_linux)
  target_sources(bmpsan_common PRIVATE cores_linux.cc)
else()
  target_sources(bmpsan_common PRIVATE cores_elsewhere.cc)
endif()
target_include_directories(bmpsan_common PUBLIC ..)
target_link_libraries(bmpsan_common
  PUBLIC bmpsan::bmpsan $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>
         $<TARGET_NAME_IF_EXISTS:bmpsan::png>
  PRIVATE absl::str_format)
