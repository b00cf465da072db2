# What the programs share. Like them, it sees only the library's public headers.

add_library(bmpsan_common STATIC EXCLUDE_FROM_ALL
  command_line.cc multipart.cc settings.cc)
target_include_directories(bmpsan_common PUBLIC ..)
target_link_libraries(bmpsan_common
  PUBLIC bmpsan::bmpsan $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>
  PRIVATE absl::str_format)
