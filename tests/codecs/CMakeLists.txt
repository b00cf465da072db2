add_library(bmpsan_streams STATIC streams.cc)
target_include_directories(bmpsan_streams PUBLIC .)
target_link_libraries(bmpsan_streams PUBLIC PkgConfig::bmpsan_codec_libraries)

add_executable(codecs_test codecs_test.cc)
target_link_libraries(codecs_test PRIVATE bmpsan::codecs bmpsan_streams GTest::gmock_main)
add_test(NAME codecs_test COMMAND codecs_test)
