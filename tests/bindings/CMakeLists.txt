# The Python package, the shared libraries and the report's schema.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME bindings_test
  COMMAND Python3::Interpreter -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(bindings_test PROPERTIES
  TIMEOUT 600
  ENVIRONMENT "BMPSAN_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
