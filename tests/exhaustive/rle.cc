// Every short RLE stream on every small picture gives the painter's pixels, and
// the codes that its commands call for.

#include <algorithm>
#include <optional>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "exhaustive/sweep.h"
#include "harness/require.h"
#include "support/builder.h"
#include "support/rle_painter.h"

namespace bmpsan::test {
namespace {

constexpr uint32_t kWidest = 5;
constexpr uint32_t kTallest = 3;
constexpr uint32_t kMostCommands = 5;

uint32_t PaddedWidth(const ImageInfo& image) {
  return static_cast<uint32_t>(Stride(image.width, image.bits_per_pixel)) * 8 /
         image.bits_per_pixel;
}

// Never 0, and unlike its neighbours in the command and in the stream.
uint64_t Ink(uint32_t bits, uint32_t position, uint32_t pixel) {
  const uint64_t index = 1 + (3 * position + pixel) % 15;
  return bits == 24 ? index * 0x030507 : index;
}

// The commands that can stand at this position. Alone or in twos, they end just
// before, at and just past each edge. Only the last of a stream may end it.
std::vector<Bytes> Alphabet(const ImageInfo& image, uint32_t position,
                            bool last) {
  const uint32_t bits = image.bits_per_pixel;
  const uint32_t width = image.width;
  std::set<Bytes> letters;
  const uint64_t ink = Ink(bits, position, 0);
  const uint64_t value = bits == 4 ? ink << 4 | Ink(bits, position, 1) : ink;
  for (const uint32_t count :
       {1U, std::max(width - 1, 1U), width, PaddedWidth(image), 255U}) {
    letters.insert(RleWriter(bits).Repeat(count, value).bytes());
  }
  for (const uint32_t count :
       {3U, std::max(width, 4U), std::max(width + 1, 5U)}) {
    std::vector<uint64_t> pixels(count);
    for (uint32_t i = 0; i < count; ++i) pixels[i] = Ink(bits, position, i);
    letters.insert(RleWriter(bits).Literal(pixels).bytes());
  }
  const std::pair<uint32_t, uint32_t> deltas[] = {
      {0, 0}, {1, 0}, {0, 1}, {width, image.height - 1}, {255, 255}};
  for (const auto& [dx, dy] : deltas) {
    letters.insert(RleWriter(bits).Delta(dx, dy).bytes());
  }
  letters.insert(RleWriter(bits).EndRow().bytes());
  if (last) letters.insert(RleWriter(bits).EndBitmap().bytes());
  return {letters.begin(), letters.end()};
}

std::optional<Code> FaultOf(const RleCommand& command, const ImageInfo& image) {
  if (command.kind == RleCommand::Kind::kDelta &&
      (command.x + command.dx > image.width ||
       command.y + command.dy >= image.height)) {
    return Code::kRleDeltaOverrun;
  }
  if (command.count == 0) return std::nullopt;
  const uint64_t end = command.x + command.count;
  if (command.y >= image.height) return Code::kRleRowsOverrun;
  if (end > PaddedWidth(image)) return Code::kRleRunOverrun;
  if (end > image.width) return Code::kRleRunIntoPadding;
  return std::nullopt;
}

void RequireCodes(const Report& report, const RlePainting& painting) {
  const ImageInfo& image = *report.image;
  CodeSet expected;
  if (painting.padding_inverted) expected.insert(Code::kRlePaddingWrong);
  for (const RleCommand& command : painting.commands) {
    const std::optional<Code> fault = FaultOf(command, image);
    if (!fault || expected.contains(*fault)) continue;
    expected.insert(*fault);
    const Diagnostic* found = report.Find(*fault);
    FUZZ_REQUIRE(found != nullptr && found->offset == command.offset);
    // What follows from leaving the picture need not be reported too.
    if (fault == Code::kRleDeltaOverrun) return;
  }

  const uint64_t all = painting.samples.size();
  uint64_t passed =
      std::min(all, painting.y * image.width +
                        std::min<uint64_t>(painting.x, image.width));
  if (painting.commands.back().kind == RleCommand::Kind::kEndOfBitmap) {
    passed = all;
  } else {
    expected.insert(passed == all ? Code::kRleEndMissing
                                  : Code::kPixelsTruncated);
  }
  if (painting.painted < passed) expected.insert(Code::kRlePixelsSkipped);

  CodeSet reported;
  for (const Diagnostic& found : report.diagnostics) {
    reported.insert(found.code);
  }
  FUZZ_REQUIRE(reported == expected);
}

// One picture's file, for any stream to be put in.
class RleFrame {
 public:
  explicit RleFrame(const ImageInfo& image) : image_(image) {
    Bitmap bitmap =
        MakeBitmap({image.header_size, image.bits_per_pixel, image.compression},
                   image.width, image.height);
    bitmap.data = Bytes();
    for (uint32_t i = 0; i < bitmap.palette.size(); ++i) {
      bitmap.palette[i] = Rgb(0x102030 + i);
    }
    palette_ = bitmap.palette;
    empty_ = Build(bitmap);
  }

  Bytes Holding(const std::vector<std::vector<Bytes>>& alphabets,
                Choices choices) const {
    Bytes file = empty_.bytes;
    for (const std::vector<Bytes>& alphabet : alphabets) {
      const Bytes& command = choices.From(alphabet);
      file.insert(file.end(), command.begin(), command.end());
    }
    Put(file, "bfSize", file.size());
    Put(file, "biSizeImage", file.size() - empty_.bytes.size());
    return file;
  }

  Verdict CheckFile(const Bytes& file) const {
    const auto [report, rgba] =
        FUZZ_VALUE(Decode(MemorySource(file), {.salvage = true}));
    FUZZ_REQUIRE(report.accepted() && report.image == image_);
    const RlePainting painting = PaintRle(file, empty_.bytes.size(), image_);
    FUZZ_REQUIRE(rgba.size() == 4 * painting.samples.size());
    for (size_t i = 0; i < painting.samples.size(); ++i) {
      const uint32_t sample = painting.samples[i];
      const Colour shown = {rgba[4 * i], rgba[4 * i + 1], rgba[4 * i + 2],
                            rgba[4 * i + 3]};
      FUZZ_REQUIRE(shown ==
                   (palette_.empty() ? Rgb(sample) : palette_[sample]));
    }
    RequireCodes(report, painting);
    return report.verdict;
  }

 private:
  // File::Set would copy the whole file, with its map.
  void Put(Bytes& file, std::string_view field, size_t value) const {
    const size_t offset = empty_.Find(field).offset;
    file[offset] = static_cast<uint8_t>(value);
    file[offset + 1] = static_cast<uint8_t>(value >> 8);
  }

  ImageInfo image_;
  std::vector<Colour> palette_;
  File empty_;
};

void SweepStreams(Sweep& sweep, const ImageInfo& image) {
  const RleFrame frame(image);
  for (uint32_t length = 1; length <= kMostCommands; ++length) {
    std::vector<std::vector<Bytes>> alphabets;
    uint64_t count = 1;
    for (uint32_t position = 0; position < length; ++position) {
      alphabets.push_back(Alphabet(image, position, position == length - 1));
      count *= alphabets.back().size();
    }
    sweep.Run(
        count,
        [&](Choices choices) { return frame.Holding(alphabets, choices); },
        [&](const Bytes& file) { return frame.CheckFile(file); });
  }
}

}  // namespace

void SweepRle(Sweep& sweep) {
  for (const Form& form :
       {Form{40, 4, Compression::kRle4}, Form{40, 8, Compression::kRle8},
        Form{64, 24, Compression::kRle24}}) {
    for (uint32_t width = 1; width <= kWidest; ++width) {
      for (uint32_t height = 1; height <= kTallest; ++height) {
        SweepStreams(sweep, {Container::kBitmap, form.header_size, width,
                             height, form.bits, form.compression});
      }
    }
  }
}

}  // namespace bmpsan::test
