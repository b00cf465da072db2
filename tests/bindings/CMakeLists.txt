# The Python package, the shared libraries, the report's schema and stored files.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME bindings_test
  COMMAND Python3::Interpreter -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR}
    $<$<NOT:$<TARGET_EXISTS:bmpsan_sandbox>>:--ignore-glob=*sandbox.py>
  COMMAND_EXPAND_LISTS)
set_tests_properties(bindings_test PROPERTIES
  TIMEOUT 600
  ENVIRONMENT "${python_test_environment}")
