# What `cmake --install` copies. Each component becomes one Debian package.

include(GNUInstallDirs)

# Builds all that is installed, and none of the tests.
add_custom_target(bmpsan_installed)

include(Libraries.cmake)
include(Programs.cmake)
include(Debian.cmake)
