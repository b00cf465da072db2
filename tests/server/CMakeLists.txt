# Debian's own Python has the modules that `tools/dev test` installs.
find_program(BMPSAN_SERVER_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
# `tools/dev test-server` runs these two, because installing nginx starts a service, and
# Chromium is large.
list(FILTER scripts EXCLUDE REGEX "/(nginx|clients)_test.py$")
if(NOT TARGET bmpsan::png)
  list(FILTER scripts EXCLUDE REGEX "/png_test.py$")
endif()
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_test(NAME server_${name} COMMAND ${BMPSAN_SERVER_PYTHON} -B ${script})
  set_tests_properties(server_${name} PROPERTIES
    ENVIRONMENT "${python_test_environment}" TIMEOUT 600)
endforeach()
