# A run on a small file spends most of its time loading shared libraries, and Abseil
# alone has about thirty.

option(BMPSAN_STATIC_RUNTIME
  "Link Abseil and the C++ runtime into the programs, where their static libraries are found" ON)

# bmpsan_link_runtime(PROGRAM), after its other libraries.
function(bmpsan_link_runtime program)
  target_link_options(${program} PRIVATE ${bmpsan_drop_libraries})
  if(NOT BMPSAN_STATIC_RUNTIME OR BMPSAN_SANITIZE OR BMPSAN_FUZZ_ENGINE OR APPLE)
    return()
  endif()
  if(WIN32)
    target_link_options(${program} PRIVATE -static ${bmpsan_drop_code})
    return()
  endif()

  # Abseil's CMake files name its shared libraries, with the archives beside them.
  find_package(absl REQUIRED)
  get_target_property(is_installed absl::strings IMPORTED)
  if(is_installed)
    get_target_property(shared absl::strings LOCATION)
    cmake_path(GET shared PARENT_PATH folder)
    file(GLOB archives ${folder}/libabsl_*.a)
  endif()
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LINK_OPTIONS -static-libstdc++ -static-libgcc)
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_source_compiles("int main() { throw 0; }" BMPSAN_HAVE_STATIC_LIBSTDCXX)
  if(NOT BMPSAN_HAVE_STATIC_LIBSTDCXX OR (is_installed AND NOT archives))
    return()
  endif()
  target_link_options(${program} PRIVATE
    ${CMAKE_REQUIRED_LINK_OPTIONS} ${bmpsan_drop_code})
  if(NOT is_installed)
    return()
  endif()

  # The archives come before Abseil's shared libraries on the link line, so those
  # resolve no symbol, and --as-needed drops them.
  list(JOIN archives , archives)
  target_link_libraries(${program} PRIVATE
    $<TARGET_NAME_IF_EXISTS:bmpsan::sandbox> $<TARGET_NAME_IF_EXISTS:bmpsan_common>
    $<TARGET_NAME_IF_EXISTS:bmpsan::codecs> $<TARGET_NAME_IF_EXISTS:bmpsan::png> bmpsan::bmpsan
    -Wl,--start-group,${archives},--end-group)
endfunction()
