bmpsan_add_test(icap_test SOURCES transaction_test.cc LIBRARIES bmpsan_icap_parts)

find_program(BMPSAN_C_ICAP c-icap)
find_program(BMPSAN_SQUID squid PATHS /usr/sbin)
find_package(Python3 3.11 QUIET)
# c-icap cannot load a module that needs a sanitizer's runtime.
if(TARGET bmpsan_icap AND BMPSAN_C_ICAP AND BMPSAN_SQUID AND Python3_FOUND
   AND NOT BMPSAN_SANITIZE)
  foreach(part WithClient BehindSquid)
    add_test(NAME icap_${part} COMMAND ${Python3_EXECUTABLE} -B
      ${CMAKE_CURRENT_SOURCE_DIR}/gateway_test.py ${part})
    set_tests_properties(icap_${part} PROPERTIES
      ENVIRONMENT "${python_test_environment}" TIMEOUT 600)
  endforeach()
endif()
