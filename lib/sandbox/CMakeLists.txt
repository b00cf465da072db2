# What a parent and a worker say to each other. It makes no system call, so the
# fuzzers have it wherever they are built.
add_library(bmpsan_protocol OBJECT EXCLUDE_FROM_ALL
  audit.cc
  channel.cc
  conversation.cc
  messages.cc
  output_guard.cc
  remote_io.cc
  serve.cc)
target_include_directories(bmpsan_protocol PUBLIC .. ../src)
target_link_libraries(bmpsan_protocol PUBLIC bmpsan::bmpsan)

bmpsan_find_optional(BMPSAN_SANDBOX "the sandbox" bmpsan_seccomp libseccomp>=2.5)
if(NOT bmpsan_seccomp_FOUND)
  return()
endif()

find_package(Threads REQUIRED)
add_library(bmpsan_sandbox STATIC
  child.cc
  confine.cc
  filter.cc
  handover.cc
  pool.cc
  process.cc
  sandbox.cc
  shared_memory.cc
  spawn.cc
  worker.cc
  zygote.cc
  $<TARGET_OBJECTS:bmpsan_protocol>)
add_library(bmpsan::sandbox ALIAS bmpsan_sandbox)
set_target_properties(bmpsan_sandbox PROPERTIES EXPORT_NAME sandbox)
if(NOT BMPSAN_INSTALL)
  set_target_properties(bmpsan_sandbox PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
target_include_directories(bmpsan_sandbox PRIVATE .. ../src)
target_compile_definitions(bmpsan_sandbox PUBLIC BMPSAN_HAVE_SANDBOX)
target_link_libraries(bmpsan_sandbox
  PUBLIC bmpsan::bmpsan Threads::Threads
  PRIVATE absl::cleanup PkgConfig::bmpsan_seccomp)
