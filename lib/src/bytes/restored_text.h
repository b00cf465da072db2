// Shows a file that was moved as text as it was before.

#ifndef BMPSAN_BYTES_RESTORED_TEXT_H_
#define BMPSAN_BYTES_RESTORED_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bmpsan/io.h"
#include "bytes/buffer.h"
#include "bytes/input.h"
#include "bytes/reader.h"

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

struct OriginalByte {
  uint8_t value = 0;  // 0 if it is lost.
  TextLoss loss = TextLoss::kNone;
};

// Takes what one byte has become, which is at most kLongestCharacter bytes.
OriginalByte TakeOriginalByte(Reader& text, TextTransfer transfer);
inline constexpr size_t kLongestCharacter = 4;

// It keeps only where each of at most 65,536 pieces starts, and undoes a piece
// again whenever it is asked for.
class RestoredText final : public Source {
 public:
  // Reads `received` to its end, or to the first byte that rules out
  // `transfer`.
  RestoredText(Input& received, TextTransfer transfer);

  TextLoss loss() const { return loss_; }

  uint64_t size() const override { return marks_.back().original; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> room) const override;

  // Where the byte at `offset`, or the end, lies in the file as received.
  uint64_t Locate(uint64_t offset);

 private:
  struct Mark {
    uint64_t received;
    uint64_t original;
  };
  struct Piece {
    Reader bytes;
    Mark end;
    TextLoss loss;
  };

  // `places`, if given, gets the received offset of each byte.
  Piece Undo(Mark start, std::vector<uint64_t>* places) const;
  void Hold(uint64_t offset, std::vector<uint64_t>* places) const;

  Input& received_;
  TextTransfer transfer_;
  size_t piece_size_;
  TextLoss loss_ = TextLoss::kNone;
  std::vector<Mark> marks_ = {{0, 0}};  // The last is the end.

  mutable Window window_;
  mutable Buffer buffer_;
  mutable Reader held_;  // The piece in `buffer_`.

  uint64_t first_located_ = 0;
  std::vector<uint64_t> located_;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_RESTORED_TEXT_H_
