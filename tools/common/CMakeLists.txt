# What the programs share.
add_library(bmpsan_common STATIC EXCLUDE_FROM_ALL parsers.cc settings.cc values.cc)
target_include_directories(bmpsan_common PUBLIC ..)
target_link_libraries(bmpsan_common
  PUBLIC bmpsan::bmpsan $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
