#include "decode/formats.h"
#include "decode/index_check.h"
#include "decode/rle_canvas.h"
#include "decode/rle_validator.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

template <uint32_t kDepth>
class RleStream final : public RowStream {
 public:
  RleStream(const Bitmap& bitmap, Input& input)
      : bitmap_(bitmap),
        input_(input),
        validator_(bitmap, input),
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

  StreamLengths Finish(Findings& findings) override {
    while (!cursor_.ended && input_.status().ok()) Step();
    validator_.Report(findings);
    index_check_.Finish(findings);
    if (validator_.truncated()) {
      return {{&bitmap_, bitmap_.pixels.length, /*is_complete=*/false}};
    }
    return {{&bitmap_, cursor_.position - bitmap_.pixels.offset}};
  }

  Progress progress() const override {
    return {.bytes = cursor_.position - bitmap_.pixels.offset};
  }

 private:
  // The fast path, for runs that lie inside their row. False if one has an
  // index out of range: the rest of the row then goes step by step, to find
  // which.
  bool TakePlainRuns() {
    if constexpr (kDepth != 24) {
      if (cursor_.x >= bitmap_.image.width) return true;
      Reader bytes = validator_.Ahead(cursor_);
      const size_t start = ClampToSize(cursor_.x);
      const size_t end =
          canvas_.PaintPlainRuns(bytes, start, validator_.may_invert_padding());
      if (!index_check_.InRange(canvas_.Pixels(start, end - start))) {
        return false;
      }
      cursor_.x = end;
      cursor_.position = bytes.offset();
    }
    return true;
  }

  void Step() {
    validator_.Step(cursor_, [this](const RawRleCommand& command) {
      if (command.count == 0 || cursor_.y >= bitmap_.image.height) return;
      index_check_.CheckIndexes(canvas_.Paint(command, cursor_.x),
                                command.range);
    });
  }

  const Bitmap& bitmap_;
  const Input& input_;
  RleValidator validator_;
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
