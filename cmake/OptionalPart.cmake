# A part that needs more than the core does has an option: ON, OFF, or AUTO to
# build it if it can be.

# bmpsan_leave_out(OPTION DESCRIPTION NEEDS): fails if OPTION insists on the part.
function(bmpsan_leave_out option description needs)
  if(NOT ${option} STREQUAL "AUTO")
    message(FATAL_ERROR "${option}=${${option}} needs ${needs}")
  endif()
  message(STATUS "Leaving out ${description}, which needs ${needs}")
endfunction()

# bmpsan_find_optional(OPTION DESCRIPTION PREFIX MODULE...)
#
# Declares OPTION, and unless it is OFF looks for the modules with pkg-config.
# That sets PREFIX_FOUND and makes PkgConfig::PREFIX.
macro(bmpsan_find_optional option description prefix)
  set(${option} AUTO CACHE STRING
      "Build ${description}: ON, OFF, or AUTO (if its libraries are found)")
  set_property(CACHE ${option} PROPERTY STRINGS AUTO ON OFF)
  find_package(PkgConfig QUIET)
  if(${option} AND PkgConfig_FOUND)
    pkg_check_modules(${prefix} QUIET IMPORTED_TARGET GLOBAL ${ARGN})
  else()
    set(${prefix}_FOUND FALSE)
  endif()
  if(${option} AND NOT ${prefix}_FOUND)
    string(JOIN ", " needs pkg-config ${ARGN})
    bmpsan_leave_out(${option} "${description}" "${needs}")
  endif()
endmacro()
