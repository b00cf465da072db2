#include "bytes/restored_text.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "bytes/saturating.h"

namespace bmpsan {
namespace {

constexpr size_t kUsualPiece = 4096;
constexpr uint64_t kMaxPieces = 65536;
constexpr size_t kPlainRun = 32;
constexpr size_t kLongestCharacter = 4;

struct OriginalByte {
  uint8_t value = 0;  // 0 if it is lost.
  TextLoss loss = TextLoss::kNone;
};

// Bytes 0x80 to 0x9F of Windows-1252, where it differs from Latin-1.
constexpr std::array<uint32_t, 32> kWindows1252 = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
    0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
    0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
    0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

OriginalByte ByteOfCharacter(uint32_t character) {
  if (character <= 0xFF) return {static_cast<uint8_t>(character)};
  if (character == 0xFFFD) return {0, TextLoss::kReplaced};
  const auto index =
      std::ranges::find(kWindows1252, character) - kWindows1252.begin();
  if (index == std::ssize(kWindows1252)) return {0, TextLoss::kUnknownCodePage};
  return {static_cast<uint8_t>(0x80 + index)};
}

// `lead` is over 0x7F.
OriginalByte TakeRestOfCharacter(uint8_t lead, Reader& text) {
  constexpr OriginalByte kNotUtf8 = {0, TextLoss::kImpossible};
  constexpr std::array<uint32_t, 4> kSmallest = {0, 0x80, 0x800, 0x10000};
  if (lead < 0xC0 || lead >= 0xF8) return kNotUtf8;
  const size_t more = 1 + size_t{lead >= 0xE0} + size_t{lead >= 0xF0};
  uint32_t character = lead & (0x3FU >> more);
  for (size_t i = 0; i < more; ++i) {
    const uint8_t next = text.U8();
    if ((next & 0xC0) != 0x80) return kNotUtf8;
    character = character << 6 | (next & 0x3FU);
  }
  const bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
  if (character < kSmallest[more] || character > 0x10FFFF || is_surrogate) {
    return kNotUtf8;
  }
  return ByteOfCharacter(character);
}

// Whether the next kPlainRun bytes stand for themselves. It has no branch, so
// that it is vectorized.
bool IsPlainRun(Reader text, TextTransfer transfer) {
  uint8_t line_ends = 0;
  uint8_t bits = 0;
  for (const uint8_t byte : text.TakeArray<kPlainRun>()) {
    line_ends |= static_cast<uint8_t>(byte == '\n');
    line_ends |= static_cast<uint8_t>(byte == '\r');
    bits |= byte;
  }
  return !(transfer.crlf && line_ends != 0) && !(transfer.utf8 && bits > 0x7F);
}

// Takes what one byte has become, which is at most kLongestCharacter bytes.
OriginalByte TakeOriginalByte(Reader& text, TextTransfer transfer) {
  const uint8_t first = text.U8();
  if (transfer.utf8 && first > 0x7F) return TakeRestOfCharacter(first, text);
  if (transfer.crlf && first == '\n') return {0, TextLoss::kImpossible};
  if (transfer.crlf && first == '\r' && Reader(text).U8() == '\n') {
    return {text.U8()};
  }
  return {first};
}

}  // namespace

RestoredText::RestoredText(Input& received, TextTransfer transfer)
    : received_(received),
      transfer_(transfer),
      piece_size_(std::max(std::min(kUsualPiece, received.band_size()),
                           ClampToSize(received.size() / kMaxPieces + 1))),
      window_(received) {}

void RestoredText::Measure(uint64_t length) {
  length_ = std::min(length, received_.size());
  while (starts_.back().received < length_ && loss_ != TextLoss::kImpossible) {
    const Piece piece = RestorePiece(starts_.back(), nullptr);
    starts_.push_back(piece.end);
    line_ends_ += piece.line_ends;
    loss_ = received_.status().ok() ? std::max(loss_, piece.loss)
                                    : TextLoss::kImpossible;
  }
}

void RestoredText::ShowLostBytesAs(uint8_t value) {
  lost_value_ = value;
  held_ = Reader();
}

RestoredText::Piece RestoredText::RestorePiece(
    Position start, std::vector<uint64_t>* offsets) const {
  Reader text = window_.View(start.received, piece_size_ + kLongestCharacter);
  const uint64_t end = std::min(start.received + piece_size_, length_);
  const MutableBytes out = buffer_.Get(piece_size_);
  size_t count = 0;
  TextLoss loss = TextLoss::kNone;
  uint64_t line_ends = 0;
  while (text.offset() < end && loss != TextLoss::kImpossible) {
    const uint64_t run_end = text.offset() + kPlainRun;
    if (offsets == nullptr && run_end <= end && IsPlainRun(text, transfer_)) {
      count += text.Take(kPlainRun).CopyTo(out.subspan(count));
      continue;
    }
    while (text.offset() < std::min(run_end, end)) {
      if (offsets != nullptr) offsets->push_back(text.offset());
      const OriginalByte byte = TakeOriginalByte(text, transfer_);
      out[count++] = byte.loss == TextLoss::kNone ? byte.value : lost_value_;
      if (transfer_.crlf && byte.value == '\n') ++line_ends;
      loss = std::max(loss, byte.loss);
    }
  }
  return {Reader(out.first(count), start.original),
          {text.offset(), start.original + count},
          loss,
          line_ends};
}

// Restores the piece that has the byte at `offset`.
void RestoredText::Hold(uint64_t offset, std::vector<uint64_t>* offsets) const {
  const auto next =
      std::ranges::upper_bound(starts_, offset, {}, &Position::original);
  const Piece piece = RestorePiece(*std::prev(next), offsets);
  held_ = piece.bytes;
  if (piece.end.received != next->received ||
      piece.end.original != next->original || piece.loss > loss_) {
    received_.Fail(absl::AbortedError("the file changed while it was read"));
  }
}

absl::Status RestoredText::ReadAt(uint64_t offset,
                                  absl::Span<uint8_t> room) const {
  MutableBytes out = room;
  if (SaturatingAdd(offset, out.size()) > size()) {
    return absl::OutOfRangeError("a read past the end of the input");
  }
  while (!out.empty() && received_.status().ok()) {
    if (offset < held_.offset() || offset >= held_.offset() + held_.size()) {
      Hold(offset, nullptr);
    }
    const size_t copied =
        held_.Slice(ClampToSize(offset - held_.offset()), out.size())
            .CopyTo(out);
    out.remove_prefix(copied);
    offset += copied;
  }
  return received_.status();
}

uint64_t RestoredText::Locate(uint64_t offset) {
  if (offset >= size()) return received_.size();
  if (offset < first_located_ || offset - first_located_ >= located_.size()) {
    located_.clear();
    Hold(offset, &located_);
    first_located_ = held_.offset();
  }
  if (!received_.status().ok()) return received_.size();
  return located_[ClampToSize(offset - first_located_)];
}

}  // namespace bmpsan
