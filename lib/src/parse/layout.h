// What the parse stage returns. Whatever is here is safe to decode: a bitmap
// whose headers make no sense is left out, and the findings say why.

#ifndef BMPSAN_PARSE_LAYOUT_H_
#define BMPSAN_PARSE_LAYOUT_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "bmpsan/inspect.h"
#include "bmpsan/report.h"
#include "bytes/saturating.h"
#include "parse/fields.h"
#include "picture/output_format.h"
#include "picture/picture.h"
#include "report/findings.h"

namespace bmpsan {

// Each is contiguous, lies inside the pixel, and shares no bit with another.
struct Masks {
  uint32_t red = 0;
  uint32_t green = 0;
  uint32_t blue = 0;
  uint32_t alpha = 0;
  uint32_t spare = 0;  // The pixel's other bits.
  // `alpha` is the fourth byte of a BI_RGB file, which may mean nothing.
  bool alpha_is_undeclared = false;
};

// Whether rows lie in the file as they are, each at a known place.
constexpr bool IsUncompressed(Compression compression) {
  return compression == Compression::kNone ||
         compression == Compression::kBitfields ||
         compression == Compression::kAlphaBitfields;
}

constexpr bool IsRle(Compression compression) {
  return compression == Compression::kRle4 ||
         compression == Compression::kRle8 ||
         compression == Compression::kRle24;
}

constexpr bool IsEmbedded(Compression compression) {
  return compression == Compression::kJpeg || compression == Compression::kPng;
}

constexpr bool IsIndexed(const ImageInfo& image) {
  return image.bits_per_pixel <= 8 && !IsEmbedded(image.compression);
}

// What the rows take uncompressed. An embedded stream counts as 24-bit.
constexpr uint64_t UncompressedSize(const ImageInfo& image) {
  const uint32_t depth =
      IsEmbedded(image.compression) ? 24 : image.bits_per_pixel;
  return SaturatingMul(RowStride(image.width, depth), image.height);
}

// The bytes that the format puts after each uncompressed row.
constexpr uint64_t RowPadding(const ImageInfo& image) {
  return RowStride(image.width, image.bits_per_pixel) -
         RowBytes(image.width, image.bits_per_pixel);
}

constexpr Dimensions DimensionsOf(const ImageInfo& image) {
  return {image.width, image.height};
}

// One info header, with its tables and its pixel data.
struct Bitmap {
  ImageInfo image;
  Resolution resolution;
  Masks masks;
  Palette palette = {};
  uint32_t palette_size = 0;  // The entries that the file gives and can index.
  // The pixel data, which lies in the file. For RLE and Huffman, whose end only
  // decoding finds, this is all the room that the data has.
  ByteRange pixels;
  uint64_t stride = 0;                 // From one uncompressed row to the next.
  bool truncated = false;              // Known here for uncompressed rows only.
  std::optional<Field> declared_size;  // biSizeImage, or a PNG's entry.
  std::optional<ByteRange> profile;    // An embedded one that lies in the file.
  uint32_t member = 0;
  bool alone = false;  // It is the file's only bitmap.

  // The bytes of row `y`, counted from the bottom, as far as the file has them.
  // For a compressed picture it is all of the pixel data.
  ByteRange RowRange(uint32_t y) const {
    if (!IsUncompressed(image.compression)) return pixels;
    const uint32_t stored = image.top_down ? image.height - 1 - y : y;
    const uint64_t start =
        std::min(SaturatingMul(stride, stored), pixels.length);
    return {pixels.offset + start, std::min(stride, pixels.length - start)};
  }
};

struct Picture {
  ImageInfo image;  // As it is shown: an icon is half as high as its mask.
  // A monochrome icon has only `mask`, a plain bitmap only `colour`. In a
  // Windows icon, `mask` is the AND mask alone.
  std::optional<Bitmap> colour;
  std::optional<Bitmap> mask;

  const Bitmap& primary() const { return colour ? *colour : mask.value(); }

  AlphaKind alpha_kind() const {
    if (mask) return AlphaKind::kMasked;
    return primary().masks.alpha_is_undeclared ? AlphaKind::kUndeclared
                                               : AlphaKind::kDeclared;
  }

  const Palette& palette() const {
    // A monochrome icon is black and white, whatever its own palette says.
    static constexpr Palette kBlackAndWhite = {0, kWhite};
    return colour ? colour->palette : kBlackAndWhite;
  }
};

// Whether it is made of fields.
constexpr bool IsHeader(Part part) {
  return part <= Part::kMasks || part == Part::kIconDirectory;
}

struct FilePart {
  Part part;
  ByteRange range;
  uint32_t member;
};

// Which bytes of the file are what. Members may share their parts.
class PartList {
 public:
  // `range` lies in the file.
  void Add(Part part, ByteRange range, uint32_t member) {
    if (range.length > 0) parts_.push_back({part, range, member});
  }

  // Whether `offset` lies in a header or in masks.
  bool InHeaders(uint64_t offset) const {
    return std::ranges::any_of(parts_, [&](const FilePart& each) {
      return IsHeader(each.part) && each.range.contains(offset);
    });
  }

  bool HasPartAt(uint64_t offset) const {
    return std::ranges::any_of(parts_, [&](const FilePart& each) {
      return each.range.offset == offset;
    });
  }

  Span<FilePart> all() { return parts_; }
  Span<const FilePart> all() const { return parts_; }

 private:
  absl::InlinedVector<FilePart, 6> parts_;
};

// The length of an RLE, Huffman, JPEG or PNG stream, which only decoding finds.
struct StreamLength {
  const Bitmap* bitmap;
  uint64_t length;
  bool is_complete = true;  // Or the file ended first.
};
using StreamLengths = std::vector<StreamLength>;

inline void Append(const StreamLengths& more, StreamLengths& all) {
  all.insert(all.end(), more.begin(), more.end());
}

struct Layout {
  // All that the headers locate. Compressed streams are not among them.
  PartList parts;

  bool lists_members = false;  // An OS/2 array, or a Windows icon.
  // What the headers say of each member; a plain file has one. A member whose
  // headers are broken has a width of 0.
  std::vector<ImageInfo> members;
  std::optional<uint32_t> chosen;
  // The members that can be decoded.
  std::vector<Picture> pictures;
  // The members to write as a Windows icon, in its order; `chosen` is the last.
  std::vector<uint32_t> icon_members;
  uint32_t unread_members = 0;  // PNGs that are found, and left alone.

  bool writes_icon() const { return !icon_members.empty(); }
  // Whether every part of the file was found.
  bool complete() const {
    return !members.empty() &&
           pictures.size() + unread_members == members.size();
  }
  // Null if that member cannot be decoded.
  const Picture* PictureOf(std::optional<uint32_t> member) const {
    for (const Picture& picture : pictures) {
      if (picture.primary().member == member) return &picture;
    }
    return nullptr;
  }
  const Picture* chosen_picture() const { return PictureOf(chosen); }
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_LAYOUT_H_
