# What a parent and a worker say to each other. It makes no system call, so the
# fuzzers have it wherever they are built.
add_library(bmpsan_protocol STATIC EXCLUDE_FROM_ALL
  audit.cc
  channel.cc
  conversation.cc
  messages.cc
  output_guard.cc
  serve.cc)
target_include_directories(bmpsan_protocol PUBLIC .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(bmpsan_protocol PUBLIC bmpsan::bmpsan)

bmpsan_find_optional(BMPSAN_SANDBOX "the sandbox" bmpsan_seccomp libseccomp>=2.5)
if(NOT bmpsan_seccomp_FOUND)
  return()
endif()

find_package(absl REQUIRED)
find_package(Threads REQUIRED)
add_library(bmpsan_sandbox STATIC confine.cc process.cc sandbox.cc worker.cc)
target_compile_definitions(bmpsan_sandbox PUBLIC BMPSAN_HAVE_SANDBOX)
target_link_libraries(bmpsan_sandbox
  PUBLIC bmpsan_common Threads::Threads
  PRIVATE bmpsan_protocol absl::cleanup PkgConfig::bmpsan_seccomp)
