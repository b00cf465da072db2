// Every header field, by the name that its vendor gave it.

#ifndef BMPSAN_PARSE_FIELDS_H_
#define BMPSAN_PARSE_FIELDS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "report/findings.h"

namespace bmpsan {

struct FieldSpec {
  absl::string_view name;
  uint8_t at;  // From the start of its header.
  uint8_t size;
  bool is_signed = false;
};

namespace field {

// The header of each member of an OS/2 array.
inline constexpr FieldSpec kArrayType = {"usType", 0, 2};
inline constexpr FieldSpec kArraySize = {"cbSize", 2, 4};
inline constexpr FieldSpec kArrayNext = {"offNext", 6, 4};
inline constexpr FieldSpec kDisplayWidth = {"cxDisplay", 10, 2};
inline constexpr FieldSpec kDisplayHeight = {"cyDisplay", 12, 2};

// The start of a Windows icon, and each entry of its directory.
inline constexpr FieldSpec kIconReserved = {"idReserved", 0, 2};
inline constexpr FieldSpec kIconType = {"idType", 2, 2};
inline constexpr FieldSpec kIconCount = {"idCount", 4, 2};
inline constexpr FieldSpec kEntryWidth = {"bWidth", 0, 1};
inline constexpr FieldSpec kEntryHeight = {"bHeight", 1, 1};
inline constexpr FieldSpec kEntryColours = {"bColorCount", 2, 1};
inline constexpr FieldSpec kEntrySpare = {"bReserved", 3, 1};
inline constexpr FieldSpec kEntryPlanes = {"wPlanes", 4, 2};
inline constexpr FieldSpec kEntryDepth = {"wBitCount", 6, 2};
inline constexpr FieldSpec kEntryLength = {"dwBytesInRes", 8, 4};
inline constexpr FieldSpec kEntryOffset = {"dwImageOffset", 12, 4};

// The file header.
inline constexpr FieldSpec kType = {"bfType", 0, 2};
inline constexpr FieldSpec kFileSize = {"bfSize", 2, 4};
inline constexpr FieldSpec kReserved1 = {"bfReserved1", 6, 2};
inline constexpr FieldSpec kReserved2 = {"bfReserved2", 8, 2};
inline constexpr FieldSpec kPixelOffset = {"bfOffBits", 10, 4};

// The 12-byte info header.
inline constexpr FieldSpec kCoreSize = {"bcSize", 0, 4};
inline constexpr FieldSpec kCoreWidth = {"bcWidth", 4, 2};
inline constexpr FieldSpec kCoreHeight = {"bcHeight", 6, 2};
inline constexpr FieldSpec kCorePlanes = {"bcPlanes", 8, 2};
inline constexpr FieldSpec kCoreDepth = {"bcBitCount", 10, 2};

// The start of every other info header.
inline constexpr FieldSpec kHeaderSize = {"biSize", 0, 4};
inline constexpr FieldSpec kWidth = {"biWidth", 4, 4, true};
inline constexpr FieldSpec kHeight = {"biHeight", 8, 4, true};
inline constexpr FieldSpec kPlanes = {"biPlanes", 12, 2};
inline constexpr FieldSpec kDepth = {"biBitCount", 14, 2};
inline constexpr FieldSpec kCompression = {"biCompression", 16, 4};
inline constexpr FieldSpec kImageSize = {"biSizeImage", 20, 4};
inline constexpr FieldSpec kResolutionX = {"biXPelsPerMeter", 24, 4, true};
inline constexpr FieldSpec kResolutionY = {"biYPelsPerMeter", 28, 4, true};
inline constexpr FieldSpec kColoursUsed = {"biClrUsed", 32, 4};
inline constexpr FieldSpec kColoursImportant = {"biClrImportant", 36, 4};

// Windows. Masks that follow a 40-byte header lie at these same places.
inline constexpr FieldSpec kRedMask = {"RedMask", 40, 4};
inline constexpr FieldSpec kGreenMask = {"GreenMask", 44, 4};
inline constexpr FieldSpec kBlueMask = {"BlueMask", 48, 4};
inline constexpr FieldSpec kAlphaMask = {"AlphaMask", 52, 4};
inline constexpr FieldSpec kColourSpace = {"bV5CSType", 56, 4};
inline constexpr FieldSpec kEndpoints = {"bV5Endpoints", 60, 36};
inline constexpr FieldSpec kGammaRed = {"bV5GammaRed", 96, 4};
inline constexpr FieldSpec kGammaGreen = {"bV5GammaGreen", 100, 4};
inline constexpr FieldSpec kGammaBlue = {"bV5GammaBlue", 104, 4};
inline constexpr FieldSpec kIntent = {"bV5Intent", 108, 4};
inline constexpr FieldSpec kProfileOffset = {"bV5ProfileData", 112, 4};
inline constexpr FieldSpec kProfileSize = {"bV5ProfileSize", 116, 4};
inline constexpr FieldSpec kV5Reserved = {"bV5Reserved", 120, 4};

// Of each palette entry.
inline constexpr FieldSpec kEntryReserved = {"rgbReserved", 3, 1};

// All of the above. The sandbox lets no other name out of a worker.
inline constexpr FieldSpec kNamed[] = {
    kEntryReserved, kArrayType,     kArraySize,
    kArrayNext,     kDisplayWidth,  kDisplayHeight,
    kType,          kFileSize,      kReserved1,
    kReserved2,     kPixelOffset,   kCoreSize,
    kCoreWidth,     kCoreHeight,    kCorePlanes,
    kCoreDepth,     kHeaderSize,    kWidth,
    kHeight,        kPlanes,        kDepth,
    kCompression,   kImageSize,     kResolutionX,
    kResolutionY,   kColoursUsed,   kColoursImportant,
    kRedMask,       kGreenMask,     kBlueMask,
    kAlphaMask,     kColourSpace,   kEndpoints,
    kGammaRed,      kGammaGreen,    kGammaBlue,
    kIntent,        kProfileOffset, kProfileSize,
    kV5Reserved,    kIconReserved,  kIconType,
    kIconCount,     kEntryWidth,    kEntryHeight,
    kEntryColours,  kEntrySpare,    kEntryPlanes,
    kEntryDepth,    kEntryLength,   kEntryOffset};

// OS/2 2.x. None has an effect on the picture.
inline constexpr FieldSpec kOs2Extras[] = {
    {"usUnits", 40, 2},         {"usReserved", 42, 2},   {"usRecording", 44, 2},
    {"usRendering", 46, 2},     {"cSize1", 48, 4},       {"cSize2", 52, 4},
    {"ulColorEncoding", 56, 4}, {"ulIdentifier", 60, 4}, {"unused", 64, 176},
};

}  // namespace field

// Values of bV5CSType.
inline constexpr int64_t kCalibratedSpace = 0;
inline constexpr int64_t kSrgbSpace = 0x73524742;
inline constexpr int64_t kWindowsSpace = 0x57696E20;
inline constexpr int64_t kLinkedProfile = 0x4C494E4B;
inline constexpr int64_t kEmbeddedProfile = 0x4D424544;

inline constexpr size_t kFileHeaderSize = 14;  // An array's header too.
inline constexpr size_t kLargestInfoHeader = 240;

struct Field {
  ByteRange range;
  int64_t value;

  // For fields that are not signed.
  uint32_t bits() const { return static_cast<uint32_t>(value); }

  Finding Expected(int64_t expected) const { return {range, value, expected}; }
  Finding Unexpected() const { return {range, value}; }
};

// A copy of one header, so that a file that changes cannot show two versions
// of a field. Fields past its end are 0, as OS/2 defines them.
template <size_t kCapacity>
class RawHeader {
 public:
  explicit RawHeader(Reader header)
      : offset_(header.offset()), size_(header.CopyTo(bytes_)) {}

  uint64_t offset() const { return offset_; }
  uint64_t end() const { return offset_ + size_; }
  ByteRange range() const { return {offset_, size_}; }
  bool Has(const FieldSpec& spec) const { return spec.at < size_; }

  Reader View(const FieldSpec& spec) const {
    return Reader(Bytes(bytes_).first(size_), offset_)
        .Slice(spec.at, spec.size);
  }

  Field operator[](const FieldSpec& spec) const {
    Reader bytes = View(spec);
    const ByteRange range = {bytes.offset(), bytes.size(), spec.name};
    const uint32_t bits = bytes.Number(4);
    return {range, spec.is_signed ? int64_t{static_cast<int32_t>(bits)}
                                  : int64_t{bits}};
  }

 private:
  std::array<uint8_t, kCapacity> bytes_ = {};
  uint64_t offset_;
  size_t size_;
};

using RawFileHeader = RawHeader<kFileHeaderSize>;
using RawInfoHeader = RawHeader<kLargestInfoHeader>;

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_FIELDS_H_
