// Shows a file that was moved as text as it was before.

#ifndef BMPSAN_BYTES_RESTORED_TEXT_H_
#define BMPSAN_BYTES_RESTORED_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bmpsan/io.h"
#include "bytes/input.h"
#include "bytes/reader.h"
#include "bytes/span.h"

namespace bmpsan {

// What was done to the bytes.
struct TextTransfer {
  bool crlf = false;  // Each LF became CRLF.
  bool utf8 = false;  // Each byte became a character, in UTF-8.
};

// From the best to the worst.
enum class TextLoss : uint8_t {
  kNone,
  kUnknownCodePage,  // The character is not of Latin-1 or Windows-1252.
  kReplaced,         // It is U+FFFD.
  kImpossible,       // The transfer cannot have written this.
};

// Keeps no bytes, only where each of at most 65,536 pieces starts. A piece is
// restored again whenever it is read.
class RestoredText final : public Source {
 public:
  RestoredText(Input& received, TextTransfer transfer);

  // Reads the first `length` bytes of `received`, or up to the first that rules
  // out the transfer. Must come before the other methods.
  void Measure(uint64_t length);

  TextLoss loss() const { return loss_; }
  // How many CRLF were turned back into LF.
  uint64_t line_ends() const { return line_ends_; }

  // A byte that is lost was 0x80 or more, and reads as 0x80 until this is used.
  void ShowLostBytesAs(uint8_t value);

  uint64_t size() const override { return starts_.back().original; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> room) const override;

  // Where the byte at `offset`, or the end, lies in the file as received.
  uint64_t Locate(uint64_t offset);

 private:
  struct Position {
    uint64_t received;
    uint64_t original;
  };
  struct Piece {
    Reader bytes;
    Position end;
    TextLoss loss;
    uint64_t line_ends;
  };

  // `offsets`, if given, gets the received offset of each byte.
  Piece RestorePiece(Position start, std::vector<uint64_t>* offsets) const;
  void Hold(uint64_t offset, std::vector<uint64_t>* offsets) const;

  Input& received_;
  TextTransfer transfer_;
  size_t piece_size_;
  uint64_t length_ = 0;  // Of the received bytes that are restored.
  TextLoss loss_ = TextLoss::kNone;
  uint64_t line_ends_ = 0;
  uint8_t lost_value_ = 0x80;
  std::vector<Position> starts_ = {{0, 0}};  // The last is the end.

  mutable Window window_;
  mutable Buffer buffer_;
  mutable Reader held_;  // The piece in `buffer_`.

  uint64_t first_located_ = 0;
  std::vector<uint64_t> located_;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_RESTORED_TEXT_H_
