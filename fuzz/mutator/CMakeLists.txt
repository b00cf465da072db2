# It is installed for other people's fuzzers, and needs no other library.
add_library(bmpsan_mutator STATIC entry.cc mutator.cc)
add_library(bmpsan::mutator ALIAS bmpsan_mutator)
# entry.cc stays a separate object, so a target's own LLVMFuzzerCustomMutator wins.
set_target_properties(bmpsan_mutator PROPERTIES EXPORT_NAME mutator UNITY_BUILD OFF)
target_include_directories(bmpsan_mutator
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
  PRIVATE ..)
target_link_libraries(bmpsan_mutator PRIVATE $<BUILD_INTERFACE:absl::span>)
# libFuzzer refers to it weakly, which does not pull it from an archive.
target_link_options(bmpsan_mutator INTERFACE LINKER:--undefined=LLVMFuzzerCustomMutator)
