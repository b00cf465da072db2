# libspng, through the codecs, reads what the encoder writes.
bmpsan_add_test(png_test SOURCES png_test.cc LIBRARIES bmpsan::png bmpsan::codecs bmpsan_expect)
