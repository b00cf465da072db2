# The package, laid out in python/ of the build tree. setup.py makes the wheel.

# Under a sanitizer, the interpreter itself would need the sanitizer's runtime.
if(BMPSAN_SANITIZE OR BMPSAN_FUZZ_ENGINE OR CMAKE_CROSSCOMPILING)
  return()
endif()

if(WIN32)
  message(STATUS "Leaving out the Python package, which is not ported to Windows")
  return()
endif()

find_package(Python3 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python3_FOUND OR NOT TARGET bmpsan::json)
  message(STATUS "Leaving out the Python package, which needs Python's headers")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/bmpsan)
Python3_add_library(bmpsan_python MODULE gil.c module.cc)
set_source_files_properties(gil.c PROPERTIES COMPILE_OPTIONS -fno-exceptions)
set_target_properties(bmpsan_python PROPERTIES
  OUTPUT_NAME _core
  SUFFIX .abi3.so
  LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(bmpsan_python
  PRIVATE bmpsan::json $<TARGET_NAME_IF_EXISTS:bmpsan::png> $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
# The buffer protocol joined the stable ABI in 3.11. It is the same in 3.10, so one
# module serves both.
if(Python3_VERSION VERSION_GREATER_EQUAL 3.11)
  target_compile_definitions(bmpsan_python PRIVATE Py_LIMITED_API=0x030B0000)
endif()
target_link_options(bmpsan_python PRIVATE ${bmpsan_drop_libraries} ${bmpsan_drop_code})
if(NOT APPLE)
  target_link_options(bmpsan_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(TARGET bmpsan::sandbox)
  add_executable(bmpsan_python_worker worker.cc)
  set_target_properties(bmpsan_python_worker PROPERTIES
    OUTPUT_NAME bmpsan
    RUNTIME_OUTPUT_DIRECTORY ${package}/bin)
  target_link_libraries(bmpsan_python_worker
    PRIVATE bmpsan::sandbox $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
  bmpsan_link_runtime(bmpsan_python_worker)
  add_dependencies(bmpsan_python bmpsan_python_worker)
endif()

file(GLOB sources CONFIGURE_DEPENDS bmpsan/*.py bmpsan/*.pyi bmpsan/py.typed)
file(COPY ${sources} DESTINATION ${package})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
