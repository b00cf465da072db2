# It changes only if a program that is linked to the C interface would break.
set(bmpsan_soversion 1)

# bmpsan_add_shared_library(NAME FROM static-library)
#
# Makes bmpsan::NAME from the objects of a finished static library, so that
# nothing is compiled twice. It has the same file name and usage requirements.
function(bmpsan_add_shared_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" FROM "")
  set(target bmpsan_${name})
  set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
  add_library(${target} SHARED $<TARGET_OBJECTS:${arg_FROM}>)
  add_library(bmpsan::${name} ALIAS ${target})
  add_dependencies(${target} ${arg_FROM})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    OUTPUT_NAME ${arg_FROM}
    VERSION ${PROJECT_VERSION}
    SOVERSION ${bmpsan_soversion}
    LINKER_LANGUAGE CXX
    LINK_DEPENDS ${exports})

  foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES INTERFACE_INCLUDE_DIRECTORIES
                   INTERFACE_COMPILE_DEFINITIONS INTERFACE_COMPILE_FEATURES)
    get_property(values TARGET ${arg_FROM} PROPERTY ${property})
    list(FILTER values EXCLUDE REGEX "LINK_ONLY|LINK_LANGUAGE|^::@")
    list(TRANSFORM values REPLACE "^bmpsan::bmpsan$" bmpsan::shared)
    set_property(TARGET ${target} PROPERTY ${property} ${values})
  endforeach()

  if(NOT APPLE)
    target_link_options(${target} PRIVATE LINKER:--version-script=${exports})
  endif()
  target_link_options(${target} PRIVATE ${bmpsan_drop_libraries})
endfunction()
