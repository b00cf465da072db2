find_package(absl REQUIRED)

add_library(bmpsan INTERFACE)
add_library(bmpsan::bmpsan ALIAS bmpsan)
target_include_directories(bmpsan INTERFACE include)
target_link_libraries(bmpsan INTERFACE absl::statusor absl::strings absl::span absl::str_format)

add_subdirectory(src/codecs)
