#include "write/canonical_icon.h"

#include <algorithm>
#include <utility>

#include "simd/kernels.h"
#include "write/pen.h"

namespace bmpsan {
namespace {

void PutEntry(Sides sides, size_t offset, Pen& pen) {
  pen.Put<1>(Sides::InEntry(sides.width));
  pen.Put<1>(Sides::InEntry(sides.height));
  pen.Put<2>(0);  // Colours, and reserved.
  pen.Put<2>(1);  // Planes.
  pen.Put<2>(32);
  pen.Put(sides.canonical_size());
  pen.Put(offset);
}

// The fields after these stay zero.
void PutMemberHeader(Sides sides, Pen pen) {
  pen.Put(kMemberHeaderSize);
  pen.Put(sides.width);
  pen.Put(uint64_t{2} * sides.height);
  pen.Put<2>(1);  // Planes.
  pen.Put<2>(32);
  pen.Put(0);  // BI_RGB.
  pen.Put(sides.canonical_size() - kMemberHeaderSize);
}

void MaskTransparent(Sides sides, Bytes pixels, MutableBytes mask) {
  const size_t stride = mask.size() / sides.height;
  for (size_t y = 0; y < sides.height; ++y) {
    for (size_t x = 0; x < sides.width; ++x) {
      if (pixels[4 * (y * sides.width + x) + 3] != 0) continue;
      mask[y * stride + x / 8] |= static_cast<uint8_t>(0x80U >> x % 8);
    }
  }
}

}  // namespace

uint64_t CanonicalIcon::SizeFor(const std::vector<Sides>& sides) {
  uint64_t size = kIconHeaderSize;
  for (const Sides each : sides) size += kIconEntrySize + each.canonical_size();
  return size;
}

CanonicalIcon::CanonicalIcon(std::vector<Sides> sides)
    : sides_(std::move(sides)), bytes_(ClampToSize(SizeFor(sides_))) {
  const MutableBytes file = bytes_;
  Pen pen(file);
  pen.Put<2>(0);
  pen.Put<2>(1);  // An icon, not a cursor.
  pen.Put<2>(sides_.size());
  size_t offset = kIconHeaderSize + kIconEntrySize * sides_.size();
  for (const Sides each : sides_) {
    offsets_.push_back(offset);
    PutEntry(each, offset, pen);
    PutMemberHeader(each, Pen(file.subspan(offset)));
    offset += ClampToSize(each.canonical_size());
  }
}

std::vector<uint8_t> CanonicalIcon::Headers() const {
  const Bytes directory = bytes().first(offsets_.front());
  std::vector<uint8_t> headers(directory.begin(), directory.end());
  for (const size_t offset : offsets_) {
    const Bytes header = bytes().subspan(offset, kMemberHeaderSize);
    headers.insert(headers.end(), header.begin(), header.end());
  }
  return headers;
}

MutableBytes CanonicalIcon::Pixels(size_t member) {
  return Span(bytes_).subspan(PixelsOffset(member),
                              ClampToSize(4 * sides_[member].pixels()));
}

Bytes CanonicalIcon::Finish(bool defuse) {
  for (size_t member = 0; member < sides_.size(); ++member) {
    const Bytes pixels = Pixels(member);
    const MutableBytes mask =
        Span(bytes_).subspan(PixelsOffset(member) + pixels.size(),
                             ClampToSize(sides_[member].mask_size()));
    std::ranges::fill(mask, 0);
    if (!defuse || BestKernels().fold_pixels(pixels).any == 0) {
      MaskTransparent(sides_[member], pixels, mask);
    }
  }
  return bytes_;
}

}  // namespace bmpsan
