#ifndef BMPSAN_DECODE_RECORDING_H_
#define BMPSAN_DECODE_RECORDING_H_

#include <cstdint>
#include <memory>

#include "bytes/buffer.h"
#include "decode/decoder.h"

namespace bmpsan {

// Keeps the rows of a small compressed picture, so that it is decoded once
// however many passes are made over it.
class Recording {
 public:
  static bool Suits(const Picture& picture);

  Recording(const Picture& picture, Input& input);

  // One more pass, which the recording outlives. Rows are decoded when the
  // first pass reaches them.
  std::unique_ptr<Decoder> Play();

 private:
  class Player;

  Band Rows(uint32_t first, uint32_t count);

  std::unique_ptr<Decoder> decoder_;
  RowFormat format_;
  Buffer buffer_;
  MutableBytes rows_;
  uint32_t recorded_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RECORDING_H_
