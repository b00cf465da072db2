# Builds BMP files, and says what each must become. It needs neither GoogleTest
# nor the library's code, so fuzzers and tools can use it too:
#
#   if(NOT TARGET bmpsan_builder)
#     add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support support)
#   endif()
add_library(bmpsan_builder STATIC
  bitmap.cc
  builder.cc
  costly.cc
  edits.cc
  generate.cc
  picture.cc
  rle_painter.cc
  defusing.cc encoders.cc
  windows_icon.cc)
target_include_directories(bmpsan_builder PUBLIC .. ../../lib/include)
target_link_libraries(bmpsan_builder PUBLIC absl::statusor absl::strings absl::span)
