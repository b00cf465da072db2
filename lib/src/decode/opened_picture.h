#ifndef BMPSAN_DECODE_OPENED_PICTURE_H_
#define BMPSAN_DECODE_OPENED_PICTURE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "bytes/span.h"
#include "decode/decoder.h"
#include "decode/embedded.h"
#include "parse/context.h"

namespace bmpsan {

// A picture that can be decoded any number of times.
class OpenedPicture {
 public:
  // Runs the third-party parsers that the picture needs, once for all passes.
  // Adds the length of an embedded stream to `streams`.
  static OpenedPicture Open(const Context& context, const Picture& picture,
                            ProfileOpener& profiles, StreamLengths& streams);

  const Picture& picture() const { return picture_; }

  // False if it is an embedded stream that did not decode. A finding says why.
  bool has_pixels() const { return embedded_rgba_.has_value(); }

  // Null unless the picture has a profile that is to be applied.
  ColourTransform* transform() const { return transform_.get(); }

  // The picture's palette, with that profile applied.
  const Palette& palette() const {
    return converted_palette_ ? *converted_palette_ : picture_.palette();
  }

  // The source must outlive the decoder, and not be moved meanwhile.
  std::unique_ptr<Decoder> StartPass();

 private:
  class CachedPass;

  OpenedPicture(const Picture& picture, Input& input)
      : picture_(picture), input_(input) {}

  std::unique_ptr<Decoder> OpenDecoder() const;

  const Picture& picture_;
  Input& input_;
  std::optional<std::vector<uint8_t>> embedded_rgba_;
  std::shared_ptr<ColourTransform> transform_;
  std::unique_ptr<Palette> converted_palette_;

  // A small compressed picture is decoded once, and its rows are kept.
  std::unique_ptr<Decoder> cache_decoder_;
  Buffer cache_;
  uint32_t cached_rows_ = 0;
};

// Reports the faults of a picture that is not going to be written.
StreamLengths ValidatePicture(const Context& context, const Picture& picture);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_OPENED_PICTURE_H_
