#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "absl/strings/str_format.h"
#include "decode/fax_codes.h"
#include "decode/formats.h"
#include "decode/index_check.h"

namespace bmpsan {
namespace {

// An end-of-line code is at least this many 0 bits, and a 1.
constexpr uint64_t kEndOfLineZeros = 11;

uint32_t LeadingZeros(uint8_t byte) {
  return static_cast<uint32_t>(std::countl_zero(byte));
}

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
  Progress progress() const override {
    return {std::max(cursor_.position, seen_) / 8, codes_};
  }

 private:
  ByteRange RangeOf(uint64_t position) const;
  Reader BytesFrom(uint64_t position);
  uint32_t Peek(uint64_t position);
  uint64_t FindOne(uint64_t from);
  uint64_t FindEndOfLine(uint64_t from);
  void SkipEndsOfLine(uint64_t limit);
  uint64_t LimitOfClosingCodes() const;
  void ReadRuns(MutableBytes row);
  void Fail(uint64_t position);

  const Bitmap& bitmap_;
  uint64_t end_;
  Window window_;
  Reader held_;  // What the window last gave.
  IndexCheck index_check_;
  Occurrences<> invalid_;
  std::optional<uint32_t> truncated_row_;
  uint64_t codes_ = 0;
  uint64_t seen_ = 0;  // A search through zeros can go far past the cursor.
};

ByteRange HuffmanStream::RangeOf(uint64_t position) const {
  return {bitmap_.pixels.offset + position / 8, 1};
}

// The byte of `position` and those after it: at least three, if the data has
// them.
inline Reader HuffmanStream::BytesFrom(uint64_t position) {
  const uint64_t offset = RangeOf(position).offset;
  if (offset < held_.offset() || offset + 3 > held_.offset() + held_.size()) {
    held_ = window_.ViewAtLeast(offset, 3);
  }
  return held_.Slice(ClampToSize(offset - held_.offset()),
                     ClampToSize(bitmap_.pixels.end() - offset));
}

// The next kLongestFaxCode bits, with zeros for those past the end.
inline uint32_t HuffmanStream::Peek(uint64_t position) {
  const std::array<uint8_t, 3> bytes = BytesFrom(position).TakeArray<3>();
  const uint32_t bits =
      uint32_t{bytes[0]} << 16 | uint32_t{bytes[1]} << 8 | bytes[2];
  return (bits >> (24 - kLongestFaxCode - position % 8)) &
         ((1U << kLongestFaxCode) - 1);
}

// The position of the next 1 bit, or the end.
uint64_t HuffmanStream::FindOne(uint64_t from) {
  uint8_t wanted = 0xFF >> from % 8;
  for (uint64_t position = from - from % 8; position < end_;) {
    for (const uint8_t byte : BytesFrom(position).bytes()) {
      if ((byte & wanted) != 0) return position + LeadingZeros(byte & wanted);
      wanted = 0xFF;
      position += 8;
    }
  }
  return end_;
}

// Where the next end-of-line code starts, or the end. Its zeros cannot lie
// inside one byte, so only those at the two ends of each byte count.
uint64_t HuffmanStream::FindEndOfLine(uint64_t from) {
  uint8_t wanted = 0xFF >> from % 8;
  uint64_t start = from;  // Of the zeros that lead up to `position`.
  for (uint64_t position = from - from % 8; position < end_;) {
    for (uint8_t byte : BytesFrom(position).bytes()) {
      byte &= std::exchange(wanted, uint8_t{0xFF});
      if (byte != 0) {
        if (position + LeadingZeros(byte) >= start + kEndOfLineZeros) {
          return start;
        }
        start = position + 8 - static_cast<uint32_t>(std::countr_zero(byte));
      }
      position += 8;
    }
  }
  return end_;
}

void HuffmanStream::SkipEndsOfLine(uint64_t limit) {
  while (true) {
    const uint64_t one = FindOne(cursor_.position);
    seen_ = one;
    if (one >= limit || one - cursor_.position < kEndOfLineZeros) return;
    ++codes_;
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
  cursor_.position = FindEndOfLine(cursor_.position);
  cursor_.ended = cursor_.position == end_;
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
      seen_ = end_;
      cursor_.ended = true;
      return;
    }
    cursor_.position += code.length;
    ++codes_;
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
  if (cursor_.ended) {
    return {{&bitmap_, bitmap_.pixels.length, /*is_complete=*/false}};
  }
  SkipEndsOfLine(LimitOfClosingCodes());
  return {{&bitmap_, (cursor_.position + 7) / 8}};
}

}  // namespace

std::unique_ptr<RowStream> OpenHuffman(const Bitmap& bitmap, Input& input) {
  return std::make_unique<HuffmanStream>(bitmap, input);
}

}  // namespace bmpsan
