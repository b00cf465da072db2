# `cpack` makes a Debian package of each component. dpkg-shlibdeps finds the
# libraries that each one loads.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bmpsan maintainers" CACHE STRING "Who made the packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/DebianLayout.cmake)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# debian_package(COMPONENT NAME SECTION DESCRIPTION [DEPENDENCY...])
function(debian_package component name section description)
  list(JOIN ARGN ", " depends)
  set(CPACK_DEBIAN_${component}_PACKAGE_NAME ${name} PARENT_SCOPE)
  set(CPACK_DEBIAN_${component}_PACKAGE_SECTION ${section} PARENT_SCOPE)
  set(CPACK_DEBIAN_${component}_PACKAGE_DEPENDS "${depends}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${component}_DESCRIPTION "${description}" PARENT_SCOPE)
endfunction()

set(library_package libbmpsan${bmpsan_soversion})
set(dev_needs libabsl-dev)
if(TARGET bmpsan_shared)
  list(APPEND dev_needs "${library_package} (= ${PROJECT_VERSION})")
endif()
if(TARGET bmpsan_codecs)
  list(APPEND dev_needs libjpeg-dev liblcms2-dev libspng-dev pkgconf zlib1g-dev)
endif()
if(TARGET bmpsan_png)
  list(APPEND dev_needs libdeflate-dev pkgconf zlib1g-dev)
endif()
if(TARGET bmpsan_sandbox)
  list(APPEND dev_needs libseccomp-dev)
endif()
list(REMOVE_DUPLICATES dev_needs)

debian_package(PROGRAM bmpsan graphics "The program and the manual.")
debian_package(LIBRARY ${library_package} libs "The shared libraries.")
debian_package(DEV libbmpsan-dev libdevel
  "Headers and static libraries, for C and C++." ${dev_needs})
debian_package(SERVER bmpsan-server net "The HTTP server and its systemd unit.")
set(CPACK_DEBIAN_SERVER_PACKAGE_RECOMMENDS bmpsan)  # For the manual.
debian_package(ICAP bmpsan-icap net "The service module for c-icap."
  c-icap "bmpsan (= ${PROJECT_VERSION})")

include(CPack)
