# Warnings, hardening and sanitizers for every target of this project. They are
# directory properties, so a project that adds this one does not inherit them.

option(BMPSAN_WERROR "Treat warnings as errors" OFF)
option(BMPSAN_HARDEN "Fortify, library assertions, stack protector, full RELRO" ON)
set(BMPSAN_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize= takes them")

add_compile_options(-Wall -Wextra -Wconversion -Wsign-conversion -Wshadow
                    -Wformat=2 -Wimplicit-fallthrough -Wvla)
# Only Clang 17 and later know the pragma that marks pointer arithmetic as reviewed.
add_compile_options(-Wno-unknown-pragmas)
if(BMPSAN_WERROR)
  add_compile_options(-Werror)
endif()

# Files of over 2 GiB, where off_t has 32 bits by default.
add_compile_definitions(_FILE_OFFSET_BITS=64)

# Linker options that drop unused shared libraries, and unused code.
if(APPLE)
  set(bmpsan_drop_libraries LINKER:-dead_strip_dylibs)
  set(bmpsan_drop_code LINKER:-dead_strip)
else()
  set(bmpsan_drop_libraries LINKER:--as-needed)
  set(bmpsan_drop_code LINKER:--gc-sections)
endif()

# On Windows, GCC spills AVX registers to a stack that it has not aligned for them.
if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()

# zig drops unused libraries by itself, sets the hardening of libc++ before we do, and
# turns 512-bit vectors off outright.
if(CMAKE_CXX_COMPILER MATCHES "/zig$")
  set(bmpsan_drop_libraries "")
  add_compile_options(-Wno-macro-redefined)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    add_compile_options("SHELL:-Xclang -target-feature -Xclang +evex512")
  endif()
endif()

include(CheckPIESupported)
check_pie_supported()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# WebAssembly has its own bounds, and none of these switches.
if(BMPSAN_HARDEN AND EMSCRIPTEN)
  add_compile_definitions(_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE)
elseif(BMPSAN_HARDEN)
  # libstdc++ reads the first, and libc++ from version 18 the second.
  add_compile_definitions(_GLIBCXX_ASSERTIONS
                          _LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE)
  add_compile_options(-fstack-protector-strong)
  # Fortify needs the optimizer, and hides calls from the sanitizers.
  if(NOT BMPSAN_SANITIZE)
    add_compile_options(
      "$<$<CONFIG:Release,RelWithDebInfo,MinSizeRel>:-U_FORTIFY_SOURCE;-D_FORTIFY_SOURCE=2>")
  endif()
  # Windows and macOS probe a large stack frame by themselves, and macOS needs no
  # option for the rest. With MinGW the first option also links libssp.
  if(WIN32)
    add_link_options(-fstack-protector-strong LINKER:--dynamicbase,--high-entropy-va,--nxcompat)
  elseif(NOT APPLE)
    add_compile_options(-fstack-clash-protection)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
      add_compile_options(-fcf-protection)
    endif()
    add_link_options(LINKER:-z,relro,-z,now,-z,noexecstack)
  endif()
endif()

if(BMPSAN_SANITIZE)
  add_compile_definitions(BMPSAN_SANITIZED)
  add_compile_options(-fsanitize=${BMPSAN_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${BMPSAN_SANITIZE})
endif()
