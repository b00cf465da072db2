#include "decode/rle.h"

#include <algorithm>

#include "decode/index_check.h"
#include "decode/rle_command.h"
#include "decode/rle_judge.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

// Rows are painted with whole bytes a pixel; those of RLE4 are packed after.
template <uint32_t kDepth>
class RleStream final : public RowStream {
 public:
  RleStream(const Bitmap& bitmap, Input& input)
      : bitmap_(bitmap),
        window_(input, input.band_size()),
        judge_(bitmap.image),
        index_check_(bitmap) {
    cursor_.position = bitmap.pixels.offset;
  }

  void Read(MutableBytes row) override {
    const MutableBytes canvas = kDepth == 4 ? wide_.Get(2 * row.size()) : row;
    std::fill(canvas.begin(), canvas.end(), 0);
    while (!cursor_.ended && cursor_.y == cursor_.row) Step(canvas);
    ++cursor_.row;
    if (kDepth == 4) BestKernels().pack_nibbles(canvas, row);
  }

  void Finish(Context& context) override {
    while (!cursor_.ended && context.input.status().ok()) Step({});
    judge_.Report(context.findings, context.input.size());
    index_check_.Finish(context.findings);
    if (judge_.truncated()) {
      context.ledger.Add(Part::kPixels, bitmap_.pixels, bitmap_.member);
    } else {
      context.ledger.AddPixels(bitmap_,
                               cursor_.position - bitmap_.pixels.offset);
    }
  }

 private:
  static constexpr size_t kPixelSize = kDepth == 24 ? 3 : 1;

  void Step(MutableBytes canvas) {
    Reader bytes = window_.ViewAtLeast(cursor_.position, kLongestRleCommand);
    const RawRleCommand command = TakeRleCommand(bytes, kDepth);
    const uint64_t room = Distance(cursor_.x, bitmap_.image.width);
    if (command.count > 0 && room > 0 && !canvas.empty()) {
      const size_t count = ClampToSize(std::min<uint64_t>(command.count, room));
      Paint(command, canvas.subspan(ClampToSize(cursor_.x) * kPixelSize,
                                    count * kPixelSize));
    }
    judge_.Follow(command, cursor_);
  }

  void Paint(const RawRleCommand& command, MutableBytes run) {
    const Bytes operand = command.operand.bytes();
    const bool repeats = command.kind == RleCommand::Kind::kRepeat;
    for (size_t i = 0; i < run.size(); ++i) {
      run[i] = kDepth == 4 ? IndexAt(operand, repeats ? i % 2 : i, 4)
                           : operand[repeats ? i % kPixelSize : i];
    }
    if (index_check_.needed()) index_check_.CheckIndexes(run, command.place);
  }

  const Bitmap& bitmap_;
  Window window_;
  RleJudge judge_;
  IndexCheck index_check_;
  Buffer wide_;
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
