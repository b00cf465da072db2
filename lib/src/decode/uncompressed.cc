#include <algorithm>
#include <optional>

#include "absl/strings/str_format.h"
#include "decode/formats.h"
#include "decode/index_check.h"
#include "decode/pixel_converter.h"

namespace bmpsan {
namespace {

class UncompressedDecoder final : public Decoder {
 public:
  UncompressedDecoder(const Bitmap& bitmap, Input& input)
      : bitmap_(bitmap),
        stored_{bitmap.image.width, bitmap.image.bits_per_pixel},
        converter_(bitmap),
        index_check_(bitmap),
        input_(input),
        window_(input) {}

  Band Next(uint32_t rows) override;
  StoredRows stored() const override { return last_rows_; }
  StreamLengths Finish(Findings& findings) override;

 private:
  Reader Fetch(uint32_t rows);
  Band ReadWithOddStride(uint32_t rows);
  void Validate(const Reader& rows);
  void ValidatePadding(Reader rest);
  void Convert(Reader row, MutableBytes out);
  uint8_t FillAlpha();

  const Bitmap& bitmap_;
  RowFormat stored_;
  PixelConverter converter_;
  IndexCheck index_check_;
  Input& input_;
  Window window_;
  BandBuilder builder_;
  uint32_t next_row_ = 0;
  StoredRows last_rows_;
  std::optional<uint8_t> fill_alpha_;
  Occurrences<> dirty_padding_;
  Occurrences<> spare_bits_;
};

// The next rows in the order of the file, as far as it has them.
Reader UncompressedDecoder::Fetch(uint32_t rows) {
  const ByteRange lowest = bitmap_.RowRange(next_row_);
  const ByteRange highest = bitmap_.RowRange(next_row_ + rows - 1);
  next_row_ += rows;
  const uint64_t offset = std::min(lowest.offset, highest.offset);
  const size_t length =
      ClampToSize(std::max(lowest.end(), highest.end()) - offset);
  return window_.View(offset, length);
}

void UncompressedDecoder::Validate(const Reader& rows) {
  const bool indexes_valid = index_check_.InRange(rows.bytes());
  if (indexes_valid && !stored_.padded()) return;
  for (Reader rest = rows; !rest.empty();) {
    const Reader row = rest.Take(stored_.stride());
    if (!indexes_valid) index_check_.CheckRow(row, stored_);
    ValidatePadding(row.Slice(stored_.bytes() - 1, 4));
  }
}

// `rest` starts at the last byte that holds pixels.
inline void UncompressedDecoder::ValidatePadding(Reader rest) {
  const uint64_t last_pixel_byte = rest.offset();
  if ((rest.U8() & ~stored_.last_byte_mask()) != 0) {
    dirty_padding_.Note({{last_pixel_byte, rest.size() + 1}});
  } else if (!rest.AllZero()) {
    dirty_padding_.Note({{rest.offset(), rest.size()}});
  }
}

// The alpha that makes a missing pixel opaque. Where the file's own alpha is 0
// throughout and so counts as opaque, that is 0: with 255 the alpha would be
// real, and hide every pixel that the file has.
uint8_t UncompressedDecoder::FillAlpha() {
  const Masks& masks = bitmap_.masks;
  if (masks.alpha == 0) return 0xFF;
  if (fill_alpha_) return *fill_alpha_;
  Window window(input_, input_.band_size());
  const ByteRange data = bitmap_.pixels;
  const size_t pixel_size = stored_.depth / 8;
  uint32_t any = 0;
  for (uint64_t at = 0; at < data.length; at += bitmap_.stride) {
    // Whole pixels alone count, and no padding.
    Reader row =
        window.View(data.offset + at,
                    std::min(ClampToSize(data.length - at), stored_.bytes()));
    while (row.size() >= pixel_size) any |= row.Number(pixel_size);
  }
  const bool has_colour = (any & (masks.red | masks.green | masks.blue)) != 0;
  const bool counts_as_opaque =
      (any & masks.alpha) == 0 && (masks.alpha_is_undeclared || has_colour);
  return fill_alpha_.emplace(counts_as_opaque ? 0 : 0xFF);
}

inline void UncompressedDecoder::Convert(Reader row, MutableBytes out) {
  const Reader pixels = row.Take(stored_.bytes());
  const uint32_t any = pixels.size() == stored_.bytes()
                           ? converter_.Convert(pixels, out)
                           : converter_.ConvertShort(pixels, FillAlpha(), out);
  const uint32_t spare = any & bitmap_.masks.spare;
  if (spare != 0) {
    spare_bits_.Note({{pixels.offset(), pixels.size()}, spare, 0});
  }
}

// Reads the rows one by one, since the bytes between them can be of any number.
Band UncompressedDecoder::ReadWithOddStride(uint32_t rows) {
  return builder_.Build({stored_.width, converter_.depth()}, rows,
                        [&](uint32_t, MutableBytes out) {
                          const ByteRange range = bitmap_.RowRange(next_row_++);
                          const Reader row = window_.View(
                              range.offset, std::min(ClampToSize(range.length),
                                                     stored_.stride()));
                          Validate(row);
                          Convert(row, out);
                        });
}

Band UncompressedDecoder::Next(uint32_t rows) {
  if (bitmap_.stride != stored_.stride()) return ReadWithOddStride(rows);
  const Reader bytes = Fetch(rows);
  const size_t stride = stored_.stride();
  const uint64_t dirty_before = dirty_padding_.count();
  Validate(bytes);

  // Most files store their rows just as a band has them, so no copy is needed.
  const bool top_down = bitmap_.image.top_down;
  last_rows_ = {bytes, converter_.copies() && (!top_down || rows == 1) &&
                           bytes.size() == rows * stride &&
                           dirty_padding_.count() == dirty_before};
  if (last_rows_.are_the_band) return {stored_, rows, bytes.bytes()};
  return builder_.Build({stored_.width, converter_.depth()}, rows,
                        [&](uint32_t index, MutableBytes out) {
                          const size_t stored =
                              top_down ? rows - 1 - index : index;
                          Convert(bytes.Slice(stored * stride, stride), out);
                        });
}

StreamLengths UncompressedDecoder::Finish(Findings& findings) {
  index_check_.Finish(findings);
  if (dirty_padding_) {
    findings.Add(Code::kPaddingNotZero, dirty_padding_,
                 "the padding after a row's last pixel is not zero");
  }
  if (spare_bits_) {
    findings.Add(Code::kSpareBitsSet, spare_bits_,
                 absl::StrFormat("some pixels have bits 0x%x set, which lie "
                                 "outside every mask",
                                 spare_bits_.first().found.value_or(0)));
  }
  return {};
}

}  // namespace

std::unique_ptr<Decoder> OpenUncompressed(const Bitmap& bitmap, Input& input) {
  return std::make_unique<UncompressedDecoder>(bitmap, input);
}

}  // namespace bmpsan
