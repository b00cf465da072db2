// The parts of a file that only the caller's extensions can read.

#ifndef BMPSAN_DECODE_EMBEDDED_H_
#define BMPSAN_DECODE_EMBEDDED_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "decode/decoder.h"
#include "parse/context.h"

namespace bmpsan {

// The pixels of an embedded JPEG or PNG, or an empty vector for any other
// bitmap. Absent, with a finding to say why, if it cannot be decoded. Adds the
// stream's length to `streams`.
std::optional<std::vector<uint8_t>> DecodeEmbedded(const Context& context,
                                                   const Bitmap& bitmap,
                                                   StreamLengths& streams);

// Gives those pixels as rows.
std::unique_ptr<Decoder> OpenEmbedded(const ImageInfo& image, Bytes rgba);

// Reports a profile that no viewer would have applied to what is written.
void DropProfile(const Context& context, ByteRange range,
                 absl::string_view reason);

// Opens the profiles of the pictures that are written. An icon's members tend
// to have the same one, and then they share its transform.
class ProfileOpener {
 public:
  explicit ProfileOpener(const Context& context) : context_(context) {}

  // Reports what becomes of the profile at `range`. Null unless it is applied.
  std::shared_ptr<ColourTransform> Open(ByteRange range);

 private:
  std::shared_ptr<ColourTransform> OpenTransform(ByteRange range,
                                                 Reader profile);

  const Context& context_;
  std::vector<uint8_t> last_profile_;
  absl::StatusOr<std::shared_ptr<ColourTransform>> last_transform_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_EMBEDDED_H_
