#include <algorithm>
#include <vector>

#include "decode/formats.h"

namespace bmpsan {
namespace {

RowFormat FormatOf(const Bitmap& bitmap) {
  return {bitmap.image.width, bitmap.image.bits_per_pixel};
}

Band ReadBand(RowStream& stream, BandBuilder& builder, RowFormat format,
              uint32_t rows) {
  return builder.Build(format, rows, [&](uint32_t /*index*/, MutableBytes row) {
    stream.Read(row);
  });
}

class BottomUpDecoder final : public Decoder {
 public:
  BottomUpDecoder(const Bitmap& bitmap, Input& input, OpenRowStream open)
      : format_(FormatOf(bitmap)), stream_(open(bitmap, input)) {}

  Band Next(uint32_t rows) override {
    return ReadBand(*stream_, builder_, format_, rows);
  }
  StreamLengths Finish(Findings& findings) override {
    return stream_->Finish(findings);
  }

 private:
  RowFormat format_;
  std::unique_ptr<RowStream> stream_;
  BandBuilder builder_;
};

// Reverses a top-down stream without holding the picture. A first pass notes
// the start of each chunk of rows; the chunks are then decoded last to first.
class TopDownDecoder final : public Decoder {
 public:
  TopDownDecoder(const Bitmap& bitmap, Input& input, OpenRowStream open)
      : format_(FormatOf(bitmap)),
        height_(bitmap.image.height),
        chunk_rows_(BandRows(input, bitmap.image)),
        first_pass_(open(bitmap, input)),
        replay_(open(bitmap, input)) {}

  Band Next(uint32_t rows) override {
    while (first_pass_->cursor().row < height_) {
      chunk_starts_.push_back(first_pass_->cursor());
      ReadChunk(*first_pass_);
    }
    return builder_.Build(format_, rows, [&](uint32_t, MutableBytes row) {
      if (chunk_.rows == 0) {
        replay_->Seek(chunk_starts_.back());
        chunk_starts_.pop_back();
        chunk_ = ReadChunk(*replay_);
      }
      Reader(chunk_.Row(--chunk_.rows)).CopyTo(row);
    });
  }

  StreamLengths Finish(Findings& findings) override {
    return first_pass_->Finish(findings);
  }

 private:
  Band ReadChunk(RowStream& stream) {
    return ReadBand(stream, chunk_builder_, format_,
                    std::min(chunk_rows_, height_ - stream.cursor().row));
  }

  RowFormat format_;
  uint32_t height_;
  uint32_t chunk_rows_;
  std::unique_ptr<RowStream> first_pass_;
  std::unique_ptr<RowStream> replay_;
  std::vector<RowStream::Cursor> chunk_starts_;
  Band chunk_;  // Its rows that are not yet handed out.
  BandBuilder chunk_builder_;
  BandBuilder builder_;
};

}  // namespace

std::unique_ptr<Decoder> OpenStream(const Bitmap& bitmap, Input& input,
                                    OpenRowStream open) {
  if (bitmap.image.top_down) {
    return std::make_unique<TopDownDecoder>(bitmap, input, open);
  }
  return std::make_unique<BottomUpDecoder>(bitmap, input, open);
}

}  // namespace bmpsan
