// What the WebAssembly module has beside the C interface. It is in no header.

#include "bmpsan/codecs.h"
#include "c_api/handles.h"
#include "codecs/embedded.h"
#include "options/parsers.h"

// libjpeg-turbo is left out. It needs longjmp, and would make the package
// larger for a kind of BMP that is meant for printers.
absl::Status bmpsan::codecs::DecodeJpeg(Bytes /*stream*/, Canvas& /*canvas*/) {
  return absl::UnimplementedError(
      "the pixels are a JPEG stream, which only the native builds of bmpsan "
      "decode");
}

// Call this after the last setter. The module is itself confined, so it runs
// the third-party parsers as a sandbox's worker does.
extern "C" void bmpsan_wasm_add_parsers(bmpsan_options* options) {
  if (bmpsan::c_api::StatusOf(options) != BMPSAN_OK) return;
  bmpsan::Options& values = options->reader.options();
  values = WithConfinedParsers(
      values, {&bmpsan::JpegAndPngDecoder(), &bmpsan::IccProfileConverter()});
  values.sandboxing = bmpsan::Sandboxing::kNever;
}

// No call reads an input for which this is true, so the package need not copy
// it in.
extern "C" bool bmpsan_wasm_is_too_large(const bmpsan_options* options,
                                         size_t size) {
  return size > options->reader.options().limits.max_input_size;
}
