#include "decode/rle.h"

#include "decode/index_check.h"
#include "decode/rle_canvas.h"
#include "decode/rle_walker.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

template <uint32_t kDepth>
class RleStream final : public RowStream {
 public:
  RleStream(const Bitmap& bitmap, Input& input)
      : bitmap_(bitmap),
        walker_(bitmap, input),
        index_check_(bitmap),
        canvas_(bitmap.image.width) {
    cursor_.position = bitmap.pixels.offset;
  }

  void Read(MutableBytes row) override {
    canvas_.Clear();
    for (bool plain = true; !cursor_.ended && cursor_.y == cursor_.row;) {
      plain = plain && TakePlainRuns();
      Step();
    }
    ++cursor_.row;
    if constexpr (kDepth == 4) {
      BestKernels().pack_nibbles(canvas_.Pixels(0, 2 * row.size()), row);
    } else {
      Reader(canvas_.Pixels(0, bitmap_.image.width)).CopyTo(row);
    }
  }

  void Finish(Context& context) override {
    while (!cursor_.ended && context.input.status().ok()) Step();
    walker_.judge().Report(context.findings, context.input.size());
    index_check_.Finish(context.findings);
    if (walker_.judge().truncated()) {
      context.ledger.Add(Part::kPixels, bitmap_.pixels, bitmap_.member);
    } else {
      context.ledger.AddPixels(bitmap_,
                               cursor_.position - bitmap_.pixels.offset);
    }
  }

 private:
  // The fast way through the commands that need no judge. False if the rest of
  // the row must go step by step, to find the one with an index out of range.
  bool TakePlainRuns() {
    if constexpr (kDepth != 24) {
      if (cursor_.x >= bitmap_.image.width) return true;
      Reader bytes = walker_.Ahead(cursor_);
      const size_t start = ClampToSize(cursor_.x);
      const size_t end = canvas_.PaintPlainRuns(bytes, start);
      if (!index_check_.InRange(canvas_.Pixels(start, end - start))) {
        return false;
      }
      cursor_.x = end;
      cursor_.position = bytes.offset();
    }
    return true;
  }

  void Step() {
    walker_.Step(cursor_, [this](const RawRleCommand& command) {
      if (command.count == 0 || cursor_.y >= bitmap_.image.height) return;
      index_check_.CheckIndexes(canvas_.Paint(command, cursor_.x),
                                command.range);
    });
  }

  const Bitmap& bitmap_;
  RleWalker walker_;
  IndexCheck index_check_;
  RleCanvas<kDepth> canvas_;
};

}  // namespace

std::unique_ptr<RowStream> OpenRle(const Bitmap& bitmap, Input& input) {
  switch (bitmap.image.bits_per_pixel) {
    case 4:
      return std::make_unique<RleStream<4>>(bitmap, input);
    case 8:
      return std::make_unique<RleStream<8>>(bitmap, input);
    default:
      return std::make_unique<RleStream<24>>(bitmap, input);
  }
}

}  // namespace bmpsan
