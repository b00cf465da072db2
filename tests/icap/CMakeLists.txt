bmpsan_add_test(icap_test SOURCES transaction_test.cc LIBRARIES bmpsan_icap_parts)

# The test is that it compiles.
if(TARGET bmpsan_icap)
  add_library(c_icap_0_6 OBJECT c_icap_0_6.cc)
  target_include_directories(c_icap_0_6 SYSTEM PRIVATE ${BMPSAN_ICAP_INCLUDE_DIR})
  target_compile_definitions(c_icap_0_6 PRIVATE CI_BUILD_MODULE)
  target_link_libraries(c_icap_0_6 PRIVATE bmpsan_icap_parts bmpsan::sandbox)
  add_dependencies(icap_test c_icap_0_6)
endif()

find_program(BMPSAN_C_ICAP c-icap)
find_program(BMPSAN_SQUID squid PATHS /usr/sbin)
find_package(Python3 3.11 QUIET)
# c-icap cannot load a module that needs a sanitizer's runtime.
if(TARGET bmpsan_icap AND BMPSAN_C_ICAP AND BMPSAN_SQUID AND Python3_FOUND
   AND NOT BMPSAN_SANITIZE)
  add_test(NAME icap_gateway_test
    COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/gateway_test.py)
  set_tests_properties(icap_gateway_test PROPERTIES
    ENVIRONMENT "${python_test_environment}" TIMEOUT 600)
endif()
