#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "inspect/byte_map.h"
#include "parse/container.h"
#include "parse/fields.h"
#include "parse/header.h"

namespace bmpsan {
namespace {

struct FieldDescription {
  FieldSpec spec;
  absl::string_view meaning;
};

constexpr FieldDescription kArrayHeader[] = {
    {field::kArrayType, "BA: a member of a bitmap array"},
    {field::kArraySize, "the size of the member's headers"},
    {field::kArrayNext, "where the next member starts; 0 for the last"},
    {field::kDisplayWidth, "the width of the display that it is for"},
    {field::kDisplayHeight, "the height of that display"},
};

constexpr FieldDescription kIconHeader[] = {
    {field::kIconReserved, "always 0"},
    {field::kIconType, "1: a Windows icon"},
    {field::kIconCount, "entries"},
};

constexpr FieldDescription kIconEntry[] = {
    {field::kEntryWidth, "pixels; 0 for 256 or more"},
    {field::kEntryHeight, "rows; 0 for 256 or more"},
    {field::kEntryColours, "has no effect"},
    {field::kEntrySpare, "reserved"},
    {field::kEntryPlanes, "has no effect"},
    {field::kEntryDepth, "has no effect; the member decides"},
    {field::kEntryLength, "bytes of the member"},
    {field::kEntryOffset, "where the member starts"},
};

constexpr FieldDescription kFileHeader[] = {
    {field::kType, "no known signature"},
    {field::kFileSize, "the size of the file"},
    {field::kReserved1, "reserved, or the hotspot's x"},
    {field::kReserved2, "reserved, or the hotspot's y"},
    {field::kPixelOffset, "where the pixels start"},
};

constexpr FieldDescription kCoreHeader[] = {
    {field::kCoreSize, "BITMAPCOREHEADER (OS/2 1.x)"},
    {field::kCoreWidth, "pixels"},
    {field::kCoreHeight, "rows, from the bottom up"},
    {field::kCorePlanes, "planes"},
    {field::kCoreDepth, "bits a pixel"},
};

constexpr FieldDescription kCommonFields[] = {
    {field::kHeaderSize, "no known header"},
    {field::kWidth, "pixels"},
    {field::kHeight, "rows, from the bottom up"},
    {field::kPlanes, "planes"},
    {field::kDepth, "bits a pixel"},
    {field::kCompression, "no known compression"},
    {field::kImageSize, "bytes of pixel data"},
    {field::kResolutionX, "pixels a metre"},
    {field::kResolutionY, "pixels a metre"},
    {field::kColoursUsed, "palette entries; 0 for the default"},
    {field::kColoursImportant, "entries that matter; 0 for all"},
};

constexpr FieldDescription kWindowsFields[] = {
    {field::kRedMask, "the bits of red"},
    {field::kGreenMask, "the bits of green"},
    {field::kBlueMask, "the bits of blue"},
    {field::kAlphaMask, "the bits of alpha"},
    {field::kColourSpace, "no known colour space"},
    {field::kEndpoints, "calibrated primaries"},
    {field::kGammaRed, "calibrated gamma, 16.16"},
    {field::kGammaGreen, "calibrated gamma, 16.16"},
    {field::kGammaBlue, "calibrated gamma, 16.16"},
    {field::kIntent, "rendering intent; 4 is perceptual"},
    {field::kProfileOffset, "where the profile starts, from this header"},
    {field::kProfileSize, "bytes of profile"},
    {field::kV5Reserved, "reserved"},
};

absl::string_view WindowsHeaderName(uint32_t size) {
  switch (size) {
    case 40:
      return "BITMAPINFOHEADER";
    case 52:
      return "BITMAPV2INFOHEADER";
    case 56:
      return "BITMAPV3INFOHEADER";
    case 108:
      return "BITMAPV4HEADER";
    default:
      return "BITMAPV5HEADER";
  }
}

absl::string_view ColourSpaceName(int64_t space) {
  switch (space) {
    case kCalibratedSpace:
      return "calibrated";
    case kSrgbSpace:
      return "sRGB";
    case kWindowsSpace:
      return "the system's default";
    case kLinkedProfile:
      return "a linked profile";
    case kEmbeddedProfile:
      return "an embedded profile";
    default:
      return "";
  }
}

// What this very value means, where the description cannot say; else nothing.
std::string ReadValue(const Header& header, const Field& field) {
  const absl::string_view name = field.range.field;
  if (name == field::kHeaderSize.name && HeaderKindOf(field.bits())) {
    return std::string(header.kind == HeaderKind::kWindows
                           ? WindowsHeaderName(field.bits())
                           : "BITMAPINFOHEADER2 (OS/2 2.x)");
  }
  if (name == field::kHeight.name && field.value < 0) {
    return "rows, from the top down";
  }
  if (name == field::kCompression.name) {
    const std::optional<Compression> compression = CompressionOf(header);
    return compression ? std::string(Name(*compression)) : "";
  }
  if ((name == field::kResolutionX.name || name == field::kResolutionY.name) &&
      field.value > 0) {
    return absl::StrFormat("pixels a metre, %d dpi",
                           (field.value * 254 + 5000) / 10000);
  }
  if (name == field::kColourSpace.name) {
    return std::string(ColourSpaceName(field.value));
  }
  return "";
}

class FieldList {
 public:
  // `header` ends where the part does. For masks it starts 40 bytes before
  // them.
  FieldList(const FilePart& file_part, Reader header)
      : file_part_(file_part),
        header_{std::nullopt, RawInfoHeader(header), {}, 0} {
    header_.kind = HeaderKindOf(header_.size()).value_or(HeaderKind::kOs2);
  }

  HeaderKind kind() const { return header_.kind; }

  void Add(Span<const FieldDescription> descriptions) {
    for (const FieldDescription& description : descriptions) Add(description);
  }

  void Add(const FieldDescription& description) {
    const Field field = header_.info[description.spec];
    const ByteRange bytes = field.range;
    if (bytes.length == 0 || bytes.offset < file_part_.range.offset) return;
    Range range = {.offset = bytes.offset,
                   .length = bytes.length,
                   .part = file_part_.part,
                   .member = file_part_.member,
                   .name = description.spec.name,
                   .value = std::nullopt,
                   .meaning = "cut short"};
    if (bytes.length == description.spec.size) {
      if (bytes.length <= 4) range.value = field.value;
      range.meaning = Meaning(description, field);
    }
    ranges_.push_back(std::move(range));
  }

  std::vector<Range> Take() { return std::move(ranges_); }

 private:
  std::string Meaning(const FieldDescription& description,
                      const Field& field) const {
    if (description.spec.name == field::kType.name) {
      const auto container = ContainerOf(header_.info.View(description.spec));
      if (container) return absl::StrCat("the signature ", Name(*container));
    }
    const std::string meaning = ReadValue(header_, field);
    return meaning.empty() ? std::string(description.meaning) : meaning;
  }

  const FilePart& file_part_;
  Header header_;
  std::vector<Range> ranges_;
};

}  // namespace

std::vector<Range> FieldsOf(const FilePart& file_part, Window& window) {
  // Masks have the offsets that they would have in a longer header.
  const size_t before = file_part.part == Part::kMasks ? field::kRedMask.at : 0;
  FieldList fields(file_part,
                   window.View(file_part.range.offset - before,
                               before + ClampToSize(file_part.range.length)));
  if (file_part.part == Part::kArrayHeader) {
    fields.Add(kArrayHeader);
  } else if (file_part.part == Part::kIconDirectory &&
             file_part.range.offset == 0) {
    fields.Add(kIconHeader);
  } else if (file_part.part == Part::kIconDirectory) {
    fields.Add(kIconEntry);
  } else if (file_part.part == Part::kFileHeader) {
    fields.Add(kFileHeader);
  } else if (file_part.part == Part::kMasks) {
    fields.Add(kWindowsFields);
  } else if (fields.kind() == HeaderKind::kCore) {
    fields.Add(kCoreHeader);
  } else if (fields.kind() == HeaderKind::kWindows) {
    fields.Add(kCommonFields);
    fields.Add(kWindowsFields);
  } else {
    fields.Add(kCommonFields);
    for (const FieldSpec& spec : field::kOs2Extras) {
      fields.Add(FieldDescription{spec, "has no effect"});
    }
  }
  return fields.Take();
}

}  // namespace bmpsan
