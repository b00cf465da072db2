find_package(absl REQUIRED)

add_library(bmpsan_multipart STATIC EXCLUDE_FROM_ALL header_value.cc multipart.cc)
target_include_directories(bmpsan_multipart PUBLIC ${PROJECT_SOURCE_DIR}/tools)
target_link_libraries(bmpsan_multipart PUBLIC absl::statusor absl::strings)
