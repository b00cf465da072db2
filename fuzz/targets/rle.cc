// The list of RLE commands is true to the file's bytes, and painting it one
// pixel at a time gives the picture that the fast decoder does.

#include <optional>
#include <vector>

#include "absl/strings/match.h"
#include "bmpsan/inspect.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

using Kind = RleCommand::Kind;

Kind KindOf(View bytes) {
  if (bytes[0] != 0) return Kind::kRepeat;
  if (bytes[1] == 0) return Kind::kEndOfRow;
  if (bytes[1] == 1) return Kind::kEndOfBitmap;
  return bytes[1] == 2 ? Kind::kDelta : Kind::kLiteral;
}

uint32_t ColourAt(View bytes, size_t at) {
  return uint32_t{bytes.at(at + 2)} << 16 | uint32_t{bytes.at(at + 1)} << 8 |
         bytes.at(at);
}

// Follows the commands by their bytes alone, and holds the list to that.
class Painter {
 public:
  Painter(View input, const ImageInfo& image)
      : input_(input),
        image_(image),
        samples_(size_t{image.width} * image.height) {}

  void Follow(const RleCommand& command) {
    FUZZ_REQUIRE(command.offset == next_.value_or(command.offset));
    next_ = command.offset + command.length;
    FUZZ_REQUIRE(command.length >= 2 && *next_ <= input_.size());
    const View bytes =
        input_.subspan(static_cast<size_t>(command.offset), command.length);
    FUZZ_REQUIRE(command.kind == KindOf(bytes));
    FUZZ_REQUIRE(command.x == x_ && command.y == y_);

    if (command.kind == Kind::kEndOfRow) {
      x_ = 0;
      ++y_;
    } else if (command.kind == Kind::kDelta) {
      x_ += bytes.at(2);
      y_ += bytes.at(3);
    }
    const size_t period = image_.bits_per_pixel == 4 ? 2 : 1;
    for (size_t i = 0; i < command.count; ++i) {
      Put(command.kind == Kind::kRepeat ? Sample(bytes.subspan(1), i % period)
                                        : Sample(bytes.subspan(2), i));
    }
  }

  // Indexes or colours, top row first.
  const std::vector<uint32_t>& samples() const { return samples_; }

 private:
  uint32_t Sample(View bytes, size_t i) const {
    if (image_.bits_per_pixel == 8) return bytes.at(i);
    if (image_.bits_per_pixel == 24) return ColourAt(bytes, 3 * i);
    return i % 2 == 0 ? bytes.at(i / 2) / 16U : bytes.at(i / 2) % 16U;
  }

  void Put(uint32_t sample) {
    const uint64_t x = x_++;
    if (x >= image_.width || y_ >= image_.height) return;
    const uint64_t row = image_.top_down ? y_ : image_.height - 1 - y_;
    samples_[static_cast<size_t>(row * image_.width + x)] = sample;
  }

  View input_;
  ImageInfo image_;
  std::vector<uint32_t> samples_;
  std::optional<uint64_t> next_;
  uint64_t x_ = 0;
  uint64_t y_ = 0;
};

View PaletteIn(View input, const Inspection& inspection) {
  for (const Range& range : inspection.ranges) {
    if (range.part != Part::kPalette) continue;
    return input.subspan(static_cast<size_t>(range.offset),
                         static_cast<size_t>(range.length));
  }
  return {};
}

void FuzzRle(View input) {
  Dice dice(input);
  Options options = AllowingPayloads({.salvage = true});
  options.limits.max_pixels = 1 << 12;
  if (dice.OneIn(2)) options.band_size = ChooseTinyBand(dice);
  const BandedSource source(input);
  const auto [report, rgba] = FUZZ_VALUE(Decode(source, options));
  if (!report.accepted() || report.image->container != Container::kBitmap) {
    return;
  }
  // The painter reads the bytes as they are.
  if (report.Find(Code::kTextModeDamage) != nullptr) return;
  const ImageInfo& image = *report.image;
  if (!absl::StartsWith(Name(image.compression), "rle")) return;

  Painter painter(input, image);
  const auto follow = [&](const RleCommand& next) { painter.Follow(next); };
  FUZZ_REQUIRE(ListRleCommands(source, options, follow).ok());
  if (report.Find(Code::kPaletteMissing) != nullptr) return;

  const View palette = PaletteIn(input, FUZZ_VALUE(Inspect(source, options)));
  Bytes expected;
  for (uint32_t colour : painter.samples()) {
    if (image.bits_per_pixel != 24) {
      const size_t entry = size_t{4} * colour;
      colour = entry < palette.size() ? ColourAt(palette, entry) : 0;
    }
    for (const int shift : {16, 8, 0}) {
      expected.push_back(static_cast<uint8_t>(colour >> shift));
    }
    expected.push_back(0xFF);
  }
  FUZZ_REQUIRE(rgba == expected);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzRle({data, size});
  return 0;
}
