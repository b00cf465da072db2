# The package, laid out in python/ of the build tree. setup.py makes the wheel.

# A sanitizer's runtime would have to be in the interpreter.
if(BMPSAN_SANITIZE OR BMPSAN_FUZZ_ENGINE OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_package(Python3 3.10 QUIET COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)
find_package(pybind11 2.10 QUIET CONFIG)
if(NOT Python3_FOUND OR NOT pybind11_FOUND OR NOT TARGET bmpsan::json)
  message(STATUS "Leaving out the Python package, which needs "
                 "Python's headers, pybind11 and nlohmann-json")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/bmpsan)
Python3_add_library(bmpsan_python MODULE WITH_SOABI module.cc)
set_target_properties(bmpsan_python PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(bmpsan_python
  PRIVATE bmpsan::json pybind11::headers $<TARGET_NAME_IF_EXISTS:bmpsan::codecs>)
# It is glue, which pybind11 advises to compile for size.
target_compile_options(bmpsan_python PRIVATE -Os)
target_link_options(bmpsan_python PRIVATE LINKER:--exclude-libs,ALL,--as-needed)

file(GLOB sources CONFIGURE_DEPENDS bmpsan/*.py bmpsan/*.pyi bmpsan/py.typed)
file(COPY ${sources} DESTINATION ${package})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
