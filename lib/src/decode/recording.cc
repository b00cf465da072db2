#include "decode/recording.h"

namespace bmpsan {

class Recording::Player final : public Decoder {
 public:
  explicit Player(Recording& recording) : recording_(recording) {}

  Band Next(uint32_t rows) override {
    next_row_ += rows;
    return recording_.Rows(next_row_ - rows, rows);
  }

  void Finish(Context& context) override {
    recording_.decoder_->Finish(context);
  }

 private:
  Recording& recording_;
  uint32_t next_row_ = 0;
};

// Only indexed pictures are surveyed to their end.
bool Recording::Suits(const Picture& picture) {
  constexpr uint64_t kLargest = uint64_t{4} << 20;
  const ImageInfo& image = picture.image;
  return !picture.mask && IsIndexed(image) &&
         !IsUncompressed(image.compression) &&
         UncompressedSize(image) <= kLargest;
}

Recording::Recording(const Picture& picture, Input& input)
    : decoder_(OpenPicture(picture, {input})),
      format_{picture.image.width, picture.image.bits_per_pixel},
      rows_(buffer_.Get(ClampToSize(UncompressedSize(picture.image)))) {}

std::unique_ptr<Decoder> Recording::Play() {
  return std::make_unique<Player>(*this);
}

Band Recording::Rows(uint32_t first, uint32_t count) {
  const size_t stride = format_.stride();
  if (const uint32_t end = first + count; end > recorded_) {
    Reader(decoder_->Next(end - recorded_).bytes)
        .CopyTo(rows_.subspan(recorded_ * stride));
    recorded_ = end;
  }
  return {format_, count, rows_.subspan(first * stride, count * stride)};
}

}  // namespace bmpsan
