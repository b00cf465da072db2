# What the toolchain files share. They set `architecture`, `multiarch` and `loader`.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_C_COMPILER ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-g++)
set(CMAKE_LIBRARY_ARCHITECTURE ${multiarch})
set(BMPSAN_SANDBOX OFF CACHE STRING "qemu-user has no seccomp")

get_filename_component(CMAKE_SYSROOT
  ${CMAKE_CURRENT_LIST_DIR}/../../../build/sysroot-${architecture} ABSOLUTE)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR}
  ${CMAKE_SYSROOT}/usr/lib/${multiarch}/pkgconfig:${CMAKE_SYSROOT}/usr/share/pkgconfig)

# Programs find their loader and libraries in the sysroot by themselves. qemu's
# option -L would redirect the paths that the tests use, too.
set(libraries ${CMAKE_SYSROOT}/lib/${multiarch}:${CMAKE_SYSROOT}/usr/lib/${multiarch})
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,--dynamic-linker=${CMAKE_SYSROOT}/lib/${loader} \
-Wl,--disable-new-dtags,-rpath,${libraries},-rpath-link,${libraries}")
