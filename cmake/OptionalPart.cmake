# bmpsan_find_optional(OPTION DESCRIPTION PREFIX MODULE)
#
# Declares OPTION as ON, OFF or AUTO, and unless it is OFF looks for MODULE with
# pkg-config. That sets PREFIX_FOUND and makes PkgConfig::PREFIX.
macro(bmpsan_find_optional option description prefix module)
  set(${option} AUTO CACHE STRING
      "Build ${description}: ON, OFF, or AUTO (if ${module} is found)")
  set_property(CACHE ${option} PROPERTY STRINGS AUTO ON OFF)
  find_package(PkgConfig QUIET)
  if(${option} AND PkgConfig_FOUND)
    pkg_check_modules(${prefix} QUIET IMPORTED_TARGET GLOBAL ${module})
  else()
    set(${prefix}_FOUND FALSE)
  endif()
  if(${option} AND NOT ${prefix}_FOUND)
    if(NOT ${option} STREQUAL "AUTO")
      message(FATAL_ERROR "${option}=${${option}} needs pkg-config and ${module}")
    endif()
    message(STATUS "Leaving out ${description}, which needs ${module}")
  endif()
endmacro()
