add_library(bmpsan_streams STATIC costly_streams.cc streams.cc)
target_include_directories(bmpsan_streams PUBLIC .)
target_link_libraries(bmpsan_streams PUBLIC bmpsan_builder PkgConfig::bmpsan_codec_libraries)

bmpsan_add_test(codecs_test
  SOURCES codecs_test.cc costly_test.cc odd_streams_test.cc srgb_test.cc
  LIBRARIES bmpsan::codecs bmpsan_expect bmpsan_streams)
