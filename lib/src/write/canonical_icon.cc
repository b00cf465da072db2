#include "write/canonical_icon.h"

#include <utility>

#include "bytes/byte_writer.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

void PutEntry(Dimensions sides, size_t offset, ByteWriter& writer) {
  writer.Put<1>(Dimensions::InEntry(sides.width));
  writer.Put<1>(Dimensions::InEntry(sides.height));
  writer.Put<2>(0);  // Colours, and reserved.
  writer.Put<2>(1);  // Planes.
  writer.Put<2>(32);
  writer.Put(sides.canonical_size());
  writer.Put(offset);
}

// The fields after these stay zero.
void PutMemberHeader(Dimensions sides, ByteWriter writer) {
  writer.Put(kMemberHeaderSize);
  writer.Put(sides.width);
  writer.Put(uint64_t{2} * sides.height);
  writer.Put<2>(1);  // Planes.
  writer.Put<2>(32);
  writer.Put(0);  // BI_RGB.
  writer.Put(sides.canonical_size() - kMemberHeaderSize);
}

void MaskTransparent(Dimensions sides, Bytes pixels, MutableBytes mask) {
  const size_t stride = mask.size() / sides.height;
  for (size_t y = 0; y < sides.height; ++y) {
    for (size_t x = 0; x < sides.width; ++x) {
      if (pixels[4 * (y * sides.width + x) + 3] != 0) continue;
      mask[y * stride + x / 8] |= static_cast<uint8_t>(0x80U >> x % 8);
    }
  }
}

}  // namespace

uint64_t CanonicalIcon::SizeFor(const std::vector<Dimensions>& sides) {
  uint64_t size = kIconHeaderSize;
  for (const Dimensions each : sides) {
    size += kIconEntrySize + each.canonical_size();
  }
  return size;
}

CanonicalIcon::CanonicalIcon(std::vector<Dimensions> sides)
    : sides_(std::move(sides)), bytes_(ClampToSize(SizeFor(sides_))) {
  const MutableBytes file = bytes_;
  ByteWriter writer(file);
  writer.Put<2>(0);
  writer.Put<2>(1);  // An icon, not a cursor.
  writer.Put<2>(sides_.size());
  size_t offset = kIconHeaderSize + kIconEntrySize * sides_.size();
  for (const Dimensions each : sides_) {
    offsets_.push_back(offset);
    PutEntry(each, offset, writer);
    PutMemberHeader(each, ByteWriter(file.subspan(offset)));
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

MutableBytes CanonicalIcon::PixelsAndMask(size_t member) {
  return Span(bytes_).subspan(
      PixelsOffset(member),
      ClampToSize(sides_[member].canonical_size() - kMemberHeaderSize));
}

void CanonicalIcon::BuildMasks(bool defuse) {
  for (size_t member = 0; member < sides_.size(); ++member) {
    const Bytes pixels = Pixels(member);
    const MutableBytes mask = PixelsAndMask(member).subspan(pixels.size());
    if (!defuse || BestKernels().fold_pixels(pixels).any == 0) {
      MaskTransparent(sides_[member], pixels, mask);
    }
  }
}

}  // namespace bmpsan
