// Reads one file header and the info header after it.

#ifndef BMPSAN_PARSE_HEADER_H_
#define BMPSAN_PARSE_HEADER_H_

#include <cstdint>
#include <optional>

#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/fields.h"
#include "picture/picture.h"
#include "report/findings.h"

namespace bmpsan {

enum class HeaderKind : uint8_t { kCore, kOs2, kWindows };

// The kind of an info header of `size` bytes, if there is such a header.
std::optional<HeaderKind> HeaderKindOf(uint32_t size);

struct Header {
  std::optional<RawFileHeader> file;  // A packed DIB has none.
  RawInfoHeader info;                 // With the masks that follow it, if any.
  HeaderKind kind;
  uint32_t member;
  // It is the file's only header, so the file should end with its pixels.
  bool alone = false;
  // In a Windows icon, where the directory says that the member ends.
  uint64_t entry_end = 0;
  // The header says OS/2's RLE24, but the pixel data begins as a JPEG does.
  bool jpeg_follows = false;
  // Absent if the size, the depth or the compression makes no sense.
  std::optional<ImageInfo> image = std::nullopt;

  uint32_t size() const { return info[field::kHeaderSize].bits(); }
  Field width() const { return Pick(field::kCoreWidth, field::kWidth); }
  Field height() const { return Pick(field::kCoreHeight, field::kHeight); }
  Field planes() const { return Pick(field::kCorePlanes, field::kPlanes); }
  Field depth() const { return Pick(field::kCoreDepth, field::kDepth); }

 private:
  Field Pick(const FieldSpec& core, const FieldSpec& other) const {
    return info[kind == HeaderKind::kCore ? core : other];
  }
};

// Masks follow a 40-byte header. Longer headers have them inside.
size_t MaskBytesAfter(const Header& header);

// Where `header` says that its profile is, embedded or linked, if it has one.
std::optional<ByteRange> DeclaredProfile(const Header& header);

// Where a header is, and what holds it.
struct HeaderSite {
  uint64_t offset = 0;
  Container container = Container::kBitmap;
  uint32_t member = 0;
  bool in_array = false;
};

// Absent if the file ends inside the headers, or their size is unknown.
std::optional<Header> ReadHeader(ParseContext& context, const HeaderSite& site);

// Reports that the file ends inside `what`, which should lie at `range`.
void ReportCutShort(ParseContext& context, absl::string_view what,
                    ByteRange range);

inline constexpr absl::string_view kHasNoEffect =
    "is set, but has no effect here";

// Notes that a field is ignored, if it is set. `remark` follows its name.
void ReportIgnored(Findings& findings, const Header& header,
                   const FieldSpec& spec,
                   absl::string_view remark = kHasNoEffect);

// The fields that say what kind of picture a header describes.

// What biCompression means under this header, if anything.
std::optional<Compression> CompressionOf(const Header& header);

// Reports every fault of the size, planes, depth and compression. Absent if no
// picture follows from them.
std::optional<ImageInfo> ValidateFormat(Findings& findings,
                                        const Header& header,
                                        Container container);

Resolution ReadResolution(Findings& findings, const Header& header);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_HEADER_H_
