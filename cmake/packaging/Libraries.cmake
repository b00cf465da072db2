# The libraries, their headers, and the files by which CMake and pkg-config find
# them. None holds the prefix, so an installed tree can be moved.

include(CMakePackageConfigHelpers)

set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/bmpsan)
set(pc_dir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_to_headers ${pc_dir} ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# A C program that links a static library needs the C++ runtime named.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM cxx_runtime ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
foreach(library IN LISTS cxx_runtime)
  set_property(TARGET bmpsan APPEND PROPERTY INTERFACE_LINK_LIBRARIES
    $<INSTALL_INTERFACE:$<$<LINK_LANGUAGE:C>:${library}>>)
  string(APPEND pc_cxx_runtime " -l${library}")
endforeach()

# install_libraries(NAME TARGET...): those that exist, NAME-targets.cmake, and
# NAME.pc if there is one.
function(install_libraries name)
  foreach(target IN LISTS ARGN)
    if(TARGET ${target})
      add_dependencies(bmpsan_installed ${target})
      install(TARGETS ${target} EXPORT ${name}-targets
        ARCHIVE COMPONENT dev
        LIBRARY COMPONENT library NAMELINK_COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    endif()
  endforeach()
  install(EXPORT ${name}-targets NAMESPACE bmpsan:: DESTINATION ${cmake_dir} COMPONENT dev)
  if(NOT EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}.pc.in)
    return()
  endif()
  configure_file(${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT dev)
endfunction()

install_libraries(bmpsan bmpsan bmpsan_json bmpsan_shared)

set(headers_left_out "")
if(TARGET bmpsan_codecs)
  install_libraries(bmpsan-codecs bmpsan_codecs bmpsan_codecs_shared)
else()
  list(APPEND headers_left_out PATTERN codecs.h EXCLUDE)
endif()
if(TARGET bmpsan_png)
  install_libraries(bmpsan-png bmpsan_png bmpsan_png_shared)
else()
  list(APPEND headers_left_out PATTERN png.h EXCLUDE)
endif()
if(TARGET bmpsan_sandbox)
  install_libraries(bmpsan-sandbox bmpsan_sandbox)
else()
  list(APPEND headers_left_out PATTERN sandbox.h EXCLUDE)
endif()
if(NOT TARGET bmpsan_json)
  list(APPEND headers_left_out PATTERN c_api.h EXCLUDE PATTERN json.h EXCLUDE)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/lib/include/
  TYPE INCLUDE COMPONENT dev ${headers_left_out})

# The kit for other people's fuzzers.
set(kit_dir ${CMAKE_INSTALL_DATADIR}/bmpsan/fuzz)
set(full_kit_dir ${CMAKE_INSTALL_FULL_DATADIR}/bmpsan/fuzz)
file(RELATIVE_PATH pc_to_kit ${pc_dir} ${full_kit_dir})
file(RELATIVE_PATH cmake_to_kit ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/bmpsan ${full_kit_dir})
install_libraries(bmpsan-mutator bmpsan_mutator)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/seeds/bmp/ DESTINATION ${kit_dir}/seeds COMPONENT dev)
install(FILES ${PROJECT_SOURCE_DIR}/fuzz/bmp.dict DESTINATION ${kit_dir} COMPONENT dev)

configure_file(bmpsan-config.cmake.in bmpsan-config.cmake @ONLY)
write_basic_package_version_file(bmpsan-config-version.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bmpsan-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/bmpsan-config-version.cmake
  DESTINATION ${cmake_dir} COMPONENT dev)
