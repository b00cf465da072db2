# add_sandbox_part(NAME SOURCE...): objects that go into the core's libraries.
function(add_sandbox_part name)
  add_library(${name} OBJECT ${ARGN})
  target_include_directories(${name} PUBLIC .. ../include ../src)
  target_link_libraries(${name} PUBLIC absl::cleanup absl::statusor)
  foreach(library bmpsan bmpsan_shared)
    if(TARGET ${library})
      target_sources(${library} PRIVATE $<TARGET_OBJECTS:${name}>)
    endif()
  endforeach()
endfunction()

# What a parent and a worker say to each other. It makes no system call, so the
# fuzzers have it wherever they are built.
add_sandbox_part(bmpsan_protocol
  channel.cc
  job_parent.cc
  job_worker.cc
  messages.cc
  output_guard.cc
  validate_result.cc)

# The parent's side needs no library, so C and Python have it in any build. Outside
# Linux each sandboxed call fails.
add_sandbox_part(bmpsan_parent engine.cc sandbox.cc)
if(bmpsan_on_linux)
  target_sources(bmpsan_parent PRIVATE
    child_process.cc launch.cc parent_linux.cc private_fd.cc shared_memory.cc
    turn.cc zygote.cc)
else()
  target_sources(bmpsan_parent PRIVATE parent_elsewhere.cc)
endif()

bmpsan_find_optional(BMPSAN_SANDBOX "the sandbox" bmpsan_seccomp libseccomp>=2.5)
if(NOT bmpsan_seccomp_FOUND)
  return()
endif()

# The worker's side.
find_package(Threads REQUIRED)
add_library(bmpsan_sandbox STATIC confinement.cc worker_main.cc)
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
