# The default processor signs pointers, which is very slow to emulate.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -cpu cortex-a72)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(architecture arm64)
set(multiarch aarch64-linux-gnu)
set(loader ld-linux-aarch64.so.1)
include(${CMAKE_CURRENT_LIST_DIR}/sysroot.cmake)
