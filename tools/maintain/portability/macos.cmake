# What the toolchain files for macOS share.
set(CMAKE_SYSTEM_NAME Darwin)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
set(CMAKE_INSTALL_NAME_TOOL true CACHE FILEPATH "Nothing is installed")
# zig has none of Apple's frameworks, and Abseil asks one for the local time zone.
set(CMAKE_CXX_FLAGS_INIT "-isystem ${CMAKE_CURRENT_LIST_DIR}")
set(CoreFoundation m CACHE STRING "")
