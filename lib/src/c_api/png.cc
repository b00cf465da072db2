// The setter that is in libbmpsan_png, because it needs the compressor.

#include "bmpsan/png.h"

#include "bmpsan/c_api.h"
#include "c_api/handles.h"

bmpsan_status bmpsan_options_png(bmpsan_options* options) {
  const bmpsan_status status = bmpsan::c_api::StatusOf(options);
  if (status == BMPSAN_OK) {
    options->reader.options().format = bmpsan::OutputFormat::kPng;
    options->reader.options().compressor = &bmpsan::PngCompressor();
  }
  return status;
}
