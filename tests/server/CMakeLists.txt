# Debian's own Python has the modules that `tools/dev test` installs.
find_program(BMPSAN_SERVER_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(name api framing memory pressure)
  add_test(NAME server_${name}_test
    COMMAND ${BMPSAN_SERVER_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(server_${name}_test PROPERTIES
    ENVIRONMENT "${python_test_environment}" TIMEOUT 600)
endforeach()
# `tools/dev test-server` runs nginx_test.py and clients_test.py, because installing
# nginx starts a service, and Chromium is large.
