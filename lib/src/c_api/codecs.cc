// The two setters that are in libbmpsan_codecs, because they need the codecs.

#include "bmpsan/codecs.h"

#include "bmpsan/c_api.h"
#include "c_api/handles.h"

bmpsan_status bmpsan_options_decode_embedded(bmpsan_options* options) {
  const bmpsan_status status = bmpsan::c_api::StatusOf(options);
  if (status == BMPSAN_OK) {
    options->reader.options().decode_embedded = true;
    options->reader.options().embedded_decoder = &bmpsan::JpegAndPngDecoder();
  }
  return status;
}

bmpsan_status bmpsan_options_apply_profile(bmpsan_options* options) {
  const bmpsan_status status = bmpsan::c_api::StatusOf(options);
  if (status == BMPSAN_OK) {
    options->reader.options().apply_profile = true;
    options->reader.options().profile_converter =
        &bmpsan::IccProfileConverter();
  }
  return status;
}
