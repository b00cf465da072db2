# It is installed for other people's fuzzers, and needs no other library.
add_library(bmpsan_mutator STATIC entry.cc mutator.cc)
add_library(bmpsan::mutator ALIAS bmpsan_mutator)
# In an object of its own, the entry point gives way to a target's own.
set_target_properties(bmpsan_mutator PROPERTIES EXPORT_NAME mutator UNITY_BUILD OFF)
target_include_directories(bmpsan_mutator
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
  PRIVATE ..)
find_package(absl REQUIRED)
target_link_libraries(bmpsan_mutator PRIVATE $<BUILD_INTERFACE:absl::span>)
# libFuzzer refers to it weakly, which takes nothing out of an archive.
target_link_options(bmpsan_mutator INTERFACE LINKER:--undefined=LLVMFuzzerCustomMutator)
