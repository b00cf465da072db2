# Makes the C++ libraries part of bmpsan's own build, so that only what the
# fuzzers link is compiled.
include(FetchContent)
block()
  set(CMAKE_UNITY_BUILD OFF)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(ABSL_PROPAGATE_CXX_STD ON CACHE BOOL "")
  FetchContent_Declare(absl SOURCE_DIR $ENV{SRC}/abseil-cpp SYSTEM OVERRIDE_FIND_PACKAGE)
  FetchContent_Declare(nlohmann_json SOURCE_DIR $ENV{SRC}/json SYSTEM OVERRIDE_FIND_PACKAGE)
  FetchContent_MakeAvailable(absl nlohmann_json)
endblock()

# Headers alone.
set(BMPSAN_HIGHWAY_DIR $ENV{SRC}/highway)
set(BMPSAN_STB_DIR $ENV{SRC}/stb)
