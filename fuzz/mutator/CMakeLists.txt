# It is installed for other people's fuzzers, and needs no other library.
# `tools/dev package kit` packs the same source, as one file.
add_library(bmpsan_mutator STATIC mutator.cc)
add_library(bmpsan::mutator ALIAS bmpsan_mutator)
set_target_properties(bmpsan_mutator PROPERTIES EXPORT_NAME mutator)
target_include_directories(bmpsan_mutator
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
  PRIVATE ..)
# libFuzzer refers to this function weakly, which does not pull it from an archive.
target_link_options(bmpsan_mutator INTERFACE
  LINKER:-u,$<$<PLATFORM_ID:Darwin>:_>LLVMFuzzerCustomMutator)
