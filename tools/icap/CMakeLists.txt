bmpsan_find_optional(BMPSAN_ICAP "the ICAP service" bmpsan_codings
  zlib libbrotlidec libzstd)
if(NOT bmpsan_codings_FOUND)
  return()
endif()

# The decisions, which know nothing of c-icap.
add_library(bmpsan_icap_parts STATIC EXCLUDE_FROM_ALL
  content_coding.cc
  decision.cc
  transaction.cc)
target_link_libraries(bmpsan_icap_parts
  PUBLIC bmpsan_common
  PRIVATE absl::cleanup PkgConfig::bmpsan_codings)

# c-icap has no pkg-config file.
find_library(BMPSAN_ICAP_LIBRARY icapapi)
find_path(BMPSAN_ICAP_INCLUDE_DIR c_icap/c-icap.h)
if(NOT (BMPSAN_ICAP_LIBRARY AND BMPSAN_ICAP_INCLUDE_DIR
        AND TARGET bmpsan::sandbox AND TARGET bmpsan_cli))
  bmpsan_leave_out(BMPSAN_ICAP "the ICAP service" "libicapapi, the sandbox and the program")
  return()
endif()

add_library(bmpsan_icap MODULE configuration.cc http_headers.cc module.cc)
set_target_properties(bmpsan_icap PROPERTIES
  PREFIX "" OUTPUT_NAME srv_bmpsan
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/c_icap)
target_include_directories(bmpsan_icap SYSTEM PRIVATE ${BMPSAN_ICAP_INCLUDE_DIR})
target_compile_definitions(bmpsan_icap PRIVATE CI_BUILD_MODULE)
target_link_libraries(bmpsan_icap PRIVATE
  bmpsan_icap_parts bmpsan::sandbox ${BMPSAN_ICAP_LIBRARY})
# Every c-icap module exports the symbol `service`. Without -Bsymbolic, ours would
# write its table of settings into the `service` of a module loaded earlier.
target_link_options(bmpsan_icap PRIVATE LINKER:--as-needed LINKER:-Bsymbolic
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_dependencies(bmpsan_icap bmpsan_cli)  # Its worker.
add_dependencies(bmpsan_programs bmpsan_icap)
