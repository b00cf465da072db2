# libspng, through the codecs, reads what the encoder writes.
bmpsan_add_test(png_test SOURCES encoder_test.cc png_test.cc
  LIBRARIES bmpsan::png bmpsan::codecs bmpsan_expect PkgConfig::bmpsan_png_libraries)
target_include_directories(png_test PRIVATE ../../lib/src)
