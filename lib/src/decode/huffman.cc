#include <algorithm>
#include <bit>

#include "absl/strings/str_format.h"
#include "decode/fax_codes.h"
#include "decode/formats.h"
#include "decode/index_check.h"

namespace bmpsan {
namespace {

// An end-of-line code is at least this many 0 bits, and a 1.
constexpr uint64_t kEndOfLineZeros = 11;

void SetBits(MutableBytes row, size_t from, size_t to) {
  while (from < to) {
    const size_t count = std::min(8 - from % 8, to - from);
    const uint32_t ones = (1U << count) - 1;
    row[from / 8] |= static_cast<uint8_t>(ones << (8 - from % 8 - count));
    from += count;
  }
}

// The cursor's position counts bits from the start of the pixel data.
class HuffmanStream final : public RowStream {
 public:
  HuffmanStream(const Bitmap& bitmap, Input& input)
      : bitmap_(bitmap),
        end_(SaturatingMul(bitmap.pixels.length, 8)),
        window_(input, input.band_size()),
        index_check_(bitmap) {}

  void Read(MutableBytes row) override;
  StreamLengths Finish(Findings& findings) override;

 private:
  ByteRange RangeOf(uint64_t position) const;
  uint32_t Peek(uint64_t position);
  uint64_t FindOne(uint64_t from);
  void SkipEndsOfLine(uint64_t limit);
  uint64_t LimitOfClosingCodes() const;
  void ReadRuns(MutableBytes row);
  void Fail(uint64_t position);

  const Bitmap& bitmap_;
  uint64_t end_;
  Window window_;
  IndexCheck index_check_;
  Occurrences<> invalid_;
  std::optional<uint32_t> truncated_row_;
};

ByteRange HuffmanStream::RangeOf(uint64_t position) const {
  return {bitmap_.pixels.offset + position / 8, 1};
}

// The next kLongestFaxCode bits, with zeros for those past the end.
uint32_t HuffmanStream::Peek(uint64_t position) {
  Reader bytes = window_.View(RangeOf(position).offset, 3);
  uint32_t bits = 0;
  for (int i = 0; i < 3; ++i) bits = bits << 8 | bytes.U8();
  return (bits >> (24 - kLongestFaxCode - position % 8)) &
         ((1U << kLongestFaxCode) - 1);
}

// The position of the next 1 bit, or the end.
uint64_t HuffmanStream::FindOne(uint64_t from) {
  for (; from < end_; from += kLongestFaxCode) {
    if (const uint32_t bits = Peek(from); bits != 0) {
      return from + kLongestFaxCode -
             static_cast<uint32_t>(std::bit_width(bits));
    }
  }
  return end_;
}

void HuffmanStream::SkipEndsOfLine(uint64_t limit) {
  while (true) {
    const uint64_t one = FindOne(cursor_.position);
    if (one >= limit || one - cursor_.position < kEndOfLineZeros) return;
    cursor_.position = one + 1;
  }
}

// The codes that close one bitmap look just like those that open the next, so
// only biSizeImage tells them apart.
uint64_t HuffmanStream::LimitOfClosingCodes() const {
  const uint64_t declared =
      bitmap_.declared_size ? SaturatingMul(bitmap_.declared_size->bits(), 8)
                            : 0;
  return declared >= cursor_.position ? std::min(declared, end_) : end_;
}

// Gives up on the row, and goes to the start of the next end-of-line code.
void HuffmanStream::Fail(uint64_t position) {
  invalid_.Note({RangeOf(position), cursor_.row});
  while (true) {
    const uint64_t one = FindOne(cursor_.position);
    cursor_.ended = one == end_;
    if (cursor_.ended || one - cursor_.position >= kEndOfLineZeros) return;
    cursor_.position = one + 1;
  }
}

void HuffmanStream::ReadRuns(MutableBytes row) {
  const size_t width = bitmap_.image.width;
  size_t x = 0;
  bool black = false;
  while (true) {
    const uint64_t start = cursor_.position;
    const FaxCode code = LookUpFaxCode(black, Peek(start));
    if (code.length == 0 && FindOne(start) != end_) return Fail(start);
    if (code.length == 0 || start + code.length > end_) {
      truncated_row_ = cursor_.row;
      cursor_.ended = true;
      return;
    }
    cursor_.position += code.length;
    if (black && code.run > 0 && x < width) {
      SetBits(row, x, std::min(x + code.run, width));
      index_check_.CheckIndexes({1}, RangeOf(start));
    }
    x += code.run;
    if (x > width) return Fail(start);
    if (!code.terminates()) continue;
    if (x == width) return;
    black = !black;
  }
}

void HuffmanStream::Read(MutableBytes row) {
  std::fill(row.begin(), row.end(), 0);
  if (!cursor_.ended) {
    SkipEndsOfLine(end_);
    ReadRuns(row);
  }
  ++cursor_.row;
}

StreamLengths HuffmanStream::Finish(Findings& findings) {
  index_check_.Finish(findings);
  if (invalid_) {
    findings.Add(
        Code::kHuffmanInvalid, invalid_,
        absl::StrFormat("row %d has an unknown code, or a run past its end",
                        invalid_.first().found.value_or(0)));
  }
  if (truncated_row_) {
    findings.Add(
        Code::kPixelsTruncated,
        {RestOfFile(RangeOf(cursor_.position).offset, window_.input().size()),
         *truncated_row_, bitmap_.image.height},
        absl::StrFormat("the data ends in row %d of a %d-row picture",
                        *truncated_row_, bitmap_.image.height));
  }
  if (cursor_.ended)
    return {{&bitmap_, bitmap_.pixels.length, /*is_complete=*/false}};
  SkipEndsOfLine(LimitOfClosingCodes());
  return {{&bitmap_, (cursor_.position + 7) / 8}};
}

}  // namespace

std::unique_ptr<RowStream> OpenHuffman(const Bitmap& bitmap, Input& input) {
  return std::make_unique<HuffmanStream>(bitmap, input);
}

}  // namespace bmpsan
