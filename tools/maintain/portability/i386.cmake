# Emulated too, because not every x86-64 kernel runs 32-bit programs.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-i386 -cpu max)
set(CMAKE_SYSTEM_PROCESSOR i686)
set(architecture i386)
set(multiarch i386-linux-gnu)
set(loader ld-linux.so.2)
include(${CMAKE_CURRENT_LIST_DIR}/sysroot.cmake)
