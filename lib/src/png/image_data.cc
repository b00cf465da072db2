#include "png/image_data.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "pipeline/try.h"
#include "png/chunks.h"

namespace bmpsan::png {
namespace {

// A segment halves after a failure and doubles after a success, so the work
// that is lost stays in proportion to the work that is kept. Only the smallest
// is tried with other filters, since those compress less well.
constexpr size_t kLargestSegment = size_t{2} << 20;
constexpr size_t kSmallestSegment = size_t{64} << 10;

constexpr std::array kFilters = {Filter::kNone, Filter::kSub, Filter::kUp,
                                 Filter::kAverage, Filter::kPaeth};

// These keep real files within 1.1 times the size that zlib's default gives.
// Two colours make many short repeats, which take a longer search.
constexpr int kLevel = 6;
constexpr int kLevelForTwoColours = 7;

// Deflate with a window of 32 KiB.
constexpr std::array<uint8_t, 2> kZlibHeader = {0x78, 0x9C};

// The compressed size of up to 1/32 of the lines, from four places.
absl::StatusOr<size_t> CompressSample(Scanlines& scanlines,
                                      Span<const Filter> filters,
                                      const Compressor& compressor) {
  const size_t count = std::clamp<size_t>(
      kSmallestSegment / scanlines.line_size(), 1, scanlines.count() / 128);
  const size_t strip = count * scanlines.line_size();
  std::vector<uint8_t> sample(4 * strip);
  for (uint32_t place = 0; place < 4; ++place) {
    scanlines.Write(scanlines.count() / 8 * (2 * place + 1), filters,
                    Span(sample).subspan(place * strip, strip));
  }
  std::vector<uint8_t> room(Compressor::RoomFor(sample.size()));
  return compressor.Compress(sample, kLevel, /*is_last=*/true, Span(room));
}

// The filters that a line may have. They predict shades, and only hide the
// repeats in indexes and in a picture that was dithered to a few colours.
absl::StatusOr<Span<const Filter>> ChooseFilters(Scanlines& scanlines,
                                                 bool has_shades,
                                                 const Compressor& compressor) {
  const Span<const Filter> all = kFilters;
  const Span<const Filter> none = all.first(1);
  if (!has_shades) return none;
  if (scanlines.count() < 128) return all;
  const auto plain = CompressSample(scanlines, none, compressor);
  BMPSAN_TRY(plain.status());
  const auto filtered = CompressSample(scanlines, all, compressor);
  BMPSAN_TRY(filtered.status());
  // A sample can mislead, so the difference must be clear.
  return *plain < *filtered - *filtered / 4 ? none : all;
}

// Makes one zlib stream from segments of scanlines.
class StreamWriter {
 public:
  StreamWriter(const Compressor& compressor, int level)
      : compressor_(compressor), level_(level) {}

  // The chunks for the next segment. If there are none, nothing has changed.
  absl::StatusOr<std::vector<uint8_t>> TryToAdd(Bytes lines, bool is_last) {
    const Bytes header = Bytes(kZlibHeader).first(has_begun_ ? 0 : 2);
    const size_t room = Compressor::RoomFor(lines.size());
    const MutableBytes stream = buffer_.Get(header.size() + room + 4);
    CopyBytes(header, stream);
    const absl::StatusOr<size_t> compressed = compressor_.Compress(
        lines, level_, is_last, stream.subspan(header.size(), room));
    BMPSAN_TRY(compressed.status());
    size_t size = header.size() + *compressed;
    const uint32_t checksum = compressor_.Adler32(checksum_, lines);
    if (is_last) {
      CopyBytes(BigEndian(checksum), stream.subspan(size));
      size += 4;
    }

    std::vector<uint8_t> chunks;
    chunks.reserve(size + size / 16 + 64);  // The cuts add about 3%.
    if (!ChunkWriter(compressor_, chunks).AddImageData(stream.first(size))) {
      return std::vector<uint8_t>();
    }
    has_begun_ = true;
    checksum_ = checksum;
    return chunks;
  }

 private:
  const Compressor& compressor_;
  int level_;
  Buffer buffer_;
  bool has_begun_ = false;
  uint32_t checksum_ = 1;
};

}  // namespace

absl::StatusOr<bool> WriteImageData(
    const Band& picture, const Palette& palette, const Preamble& preamble,
    const Compressor& compressor,
    absl::FunctionRef<absl::Status(std::vector<uint8_t>)> take) {
  const uint32_t depth = picture.format.depth;
  const bool has_shades = depth > 8 || palette == GreyRamp(8);
  const std::vector<Grid> grids = GridsOf(picture, preamble.form);
  StreamWriter stream(compressor, depth == 1 ? kLevelForTwoColours : kLevel);
  Buffer buffer;
  size_t segment_size = kLargestSegment;
  size_t fallback = 0;  // If not 0, the one filter that is being tried.
  for (const Grid& grid : grids) {
    Scanlines scanlines(picture, palette, preamble, grid);
    const auto best = ChooseFilters(scanlines, has_shades, compressor);
    BMPSAN_TRY(best.status());
    for (uint32_t next = 0; next < scanlines.count();) {
      const uint32_t left = scanlines.count() - next;
      const size_t count =
          std::clamp<size_t>(segment_size / scanlines.line_size(), 1, left);
      const MutableBytes lines = buffer.Get(count * scanlines.line_size());
      scanlines.Write(
          next, fallback == 0 ? *best : Span(kFilters).subspan(fallback, 1),
          lines);
      absl::StatusOr<std::vector<uint8_t>> chunks =
          stream.TryToAdd(lines, count == left && &grid == &grids.back());
      BMPSAN_TRY(chunks.status());
      if (chunks->empty()) {
        const bool can_halve = count > 1 && lines.size() > kSmallestSegment;
        if (!can_halve && ++fallback == kFilters.size()) return false;
        segment_size = std::max(lines.size() / 2, kSmallestSegment);
        continue;
      }
      BMPSAN_TRY(take(*std::move(chunks)));
      next += static_cast<uint32_t>(count);
      fallback = 0;
      segment_size = std::min(segment_size * 2, kLargestSegment);
    }
  }
  return true;
}

}  // namespace bmpsan::png
