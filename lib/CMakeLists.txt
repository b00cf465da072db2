# Only what the public headers declare is visible.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

find_package(absl REQUIRED)

add_library(bmpsan STATIC
  src/bmpsan.cc
  src/bytes/input.cc
  src/bytes/io.cc
  src/bytes/restored_text.cc
  src/decode/and_mask.cc
  src/decode/decoder.cc
  src/decode/embedded.cc
  src/decode/huffman.cc
  src/decode/icc_profile.cc
  src/decode/index_check.cc
  src/decode/opened_picture.cc
  src/decode/pixel_converter.cc
  src/decode/rle.cc
  src/decode/rle_padding.cc
  src/decode/rle_validator.cc
  src/decode/row_stream.cc
  src/decode/uncompressed.cc
  src/decode/work.cc
  src/inspect/byte_map.cc
  src/inspect/header_fields.cc
  src/inspect/inspect.cc
  src/inspect/preview.cc
  src/options/reader.cc
  src/options/table.cc
  src/options/values.cc
  src/parse/accounting.cc
  src/parse/bitmap.cc
  src/parse/container.cc
  src/parse/evidence.cc
  src/parse/foreign_format.cc
  src/parse/format.cc
  src/parse/header.cc
  src/parse/limits.cc
  src/parse/masks.cc
  src/parse/member_choice.cc
  src/parse/open.cc
  src/parse/palette.cc
  src/parse/parse.cc
  src/parse/pixel_layout.cc
  src/parse/sniff.cc
  src/parse/stated_end.cc
  src/parse/text_damage.cc
  src/parse/windows_icon.cc
  src/parse/windows_icon_directory.cc
  src/picture/expand.cc
  src/pipeline/bitmap_output.cc
  src/pipeline/icon_output.cc
  src/pipeline/output.cc
  src/pipeline/payloads.cc
  src/pipeline/pictures.cc
  src/pipeline/pipeline.cc
  src/png/chunks.cc
  src/png/encoder.cc
  src/png/image_data.cc
  src/png/openers.cc
  src/png/preamble.cc
  src/png/scanlines.cc
  src/report/catalogue.cc
  src/report/explain.cc
  src/report/findings.cc
  src/report/report.cc
  src/report/text.cc
  src/scan/input_search.cc
  src/scan/scanner.cc
  src/scan/signatures.cc
  src/scan/text_rules.cc
  src/scan/zip_links.cc
  src/simd/scalar.cc
  src/simd/vector.cc
  src/view/html.cc
  src/view/map_text.cc
  src/view/markup.cc
  src/view/outline.cc
  src/write/bitmap_writer.cc
  src/write/canonical_header.cc
  src/write/canonical_icon.cc
  src/write/canonical_palette.cc
  src/write/defuse.cc
  src/write/defuse_rows.cc
  src/write/pixel_stats.cc
  src/write/plan.cc
  src/write/row_converter.cc
  src/write/scrubber.cc)
add_library(bmpsan::bmpsan ALIAS bmpsan)
target_compile_features(bmpsan PUBLIC cxx_std_20)
target_compile_definitions(bmpsan PRIVATE BMPSAN_VERSION="${PROJECT_VERSION}")
target_include_directories(bmpsan SYSTEM PRIVATE ${BMPSAN_HIGHWAY_DIR})
# Most calls to Reader and Span come down to one comparison once they are inlined. By
# default GCC stops inlining when a file has grown by 40%, which a unity build reaches.
target_compile_options(bmpsan PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
option(BMPSAN_AVX512 "Use AVX-512 where the processor has it" ON)
set_source_files_properties(src/simd/vector.cc PROPERTIES
  COMPILE_DEFINITIONS BMPSAN_AVX512=$<IF:$<BOOL:${BMPSAN_AVX512}>,true,false>)
# It includes itself, once for each vector unit.
set_source_files_properties(src/simd/vector.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Included from a system header, the kernels would get no warnings and no coverage.
set_source_files_properties(src/simd/vector.cc PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:Clang>:--no-system-header-prefix=hwy/foreach>)
target_include_directories(bmpsan
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(bmpsan
  PUBLIC absl::function_ref absl::span absl::statusor absl::strings
  PRIVATE absl::algorithm_container absl::inlined_vector absl::str_format)

if(WIN32)
  target_sources(bmpsan PRIVATE src/os/windows.cc)
  target_link_libraries(bmpsan PRIVATE bcrypt)
  # The macros of windows.h take ordinary words, such as ERROR.
  set_source_files_properties(src/os/windows.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
  target_sources(bmpsan PRIVATE src/os/posix.cc)
endif()

# Headers alone, so the library needs no more at run time for having these.
find_package(nlohmann_json 3.9 QUIET)
if(nlohmann_json_FOUND)
  target_sources(bmpsan PRIVATE
    src/c_api/calls.cc src/c_api/options.cc src/c_api/result.cc
    src/json/json.cc)
  set_source_files_properties(src/json/json.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(bmpsan PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
  add_library(bmpsan_json INTERFACE)
  add_library(bmpsan::json ALIAS bmpsan_json)
  set_target_properties(bmpsan_json PROPERTIES EXPORT_NAME json)
  target_link_libraries(bmpsan_json INTERFACE bmpsan::bmpsan)
else()
  message(STATUS "Leaving out JSON and the C interface, which need nlohmann-json")
endif()

if(BMPSAN_BUILD_SHARED)
  bmpsan_add_shared_library(shared FROM bmpsan)
endif()

add_subdirectory(src/codecs)
add_subdirectory(src/compressor)
add_subdirectory(sandbox)
if(EMSCRIPTEN)
  add_subdirectory(js)
endif()
if(BMPSAN_BUILD_PYTHON)
  add_subdirectory(python)
endif()
