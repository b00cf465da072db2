#include "parse/header.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "parse/foreign_format.h"
#include "parse/pixel_layout.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// What nearly every writer gives, and the canonical file too.
constexpr int64_t kPerceptualIntent = 4;

constexpr int64_t kCalibratedSpace = 0;
constexpr absl::string_view kOfCalibratedSpace =
    "describes a calibrated colour space; bmpsan ignores that, as most readers "
    "do, but Firefox and GIMP apply it";

void ReportWindowsFields(Findings& findings, const Header& header) {
  const int64_t space = header.info[field::kColourSpace].value;
  if (!DeclaredProfile(header)) {
    if (space != kSrgbSpace && space != kWindowsSpace) {
      ReportIgnored(findings, header, field::kColourSpace);
    }
    ReportIgnored(findings, header, field::kProfileOffset);
    ReportIgnored(findings, header, field::kProfileSize);
  }
  if (header.info[field::kIntent].value != kPerceptualIntent) {
    ReportIgnored(findings, header, field::kIntent);
  }
  for (const FieldSpec& spec : {field::kEndpoints, field::kGammaRed,
                                field::kGammaGreen, field::kGammaBlue}) {
    ReportIgnored(
        findings, header, spec,
        space == kCalibratedSpace ? kOfCalibratedSpace : kHasNoEffect);
  }
  ReportIgnored(findings, header, field::kV5Reserved);
}

// Notes the fields past the first 40 bytes that are set to no effect, except
// for the masks.
void ReportIgnoredFields(Findings& findings, const Header& header) {
  if (header.kind == HeaderKind::kOs2) {
    for (const FieldSpec& spec : field::kOs2Extras) {
      ReportIgnored(findings, header, spec);
    }
  } else if (header.info.Has(field::kColourSpace)) {
    ReportWindowsFields(findings, header);
  }
}

std::optional<Reader> ViewWhole(ParseContext& context, absl::string_view what,
                                uint64_t offset, size_t length) {
  const Reader bytes = context.window.View(offset, length);
  if (bytes.size() == length) return bytes;
  ReportCutShort(context, what, {offset, length});
  return std::nullopt;
}

void ReportUnknownSize(ParseContext& context, const HeaderSite& site,
                       const Field& size) {
  std::string message = absl::StrFormat(
      "the info header's size is %d; the known sizes are 12, 16 to 64, 108, "
      "124 and 240",
      size.value);
  const bool in_icon = site.container == Container::kWindowsIcon;
  const Reader start =
      context.window.View(in_icon ? site.offset : 0, kBytesToIdentify);
  const std::string cause =
      in_icon ? ExplainUnknownMember(start)
              : ExplainUnknownHeader(start, context.options.dib);
  if (!cause.empty()) absl::StrAppend(&message, "; ", cause);
  context.findings.Add(Code::kHeaderSizeUnknown, size.Unexpected(),
                       UnlessPlainText(context.window, message));
}

// Java ImageIO gives an embedded JPEG a depth of 24, which is how OS/2 marks
// RLE24. Only the data tells them apart.
bool JpegFollows(Input& input, const Header& header) {
  if (CompressionOf(header) != Compression::kRle24) return false;
  const uint64_t offset = header.file
                              ? (*header.file)[field::kPixelOffset].bits()
                              : header.info.end();
  // A window of its own, because the caller is still looking at the header.
  return AsText(Window(input).View(offset, 3).bytes()) == "\xFF\xD8\xFF";
}

void CheckFileSize(ParseContext& context, const Field& declared,
                   uint32_t header_size) {
  const int64_t actual = ClampToSigned(context.input.size());
  if (declared.value == actual) return;
  if (declared.bits() == kFileHeaderSize + header_size) {
    context.findings.Add(Code::kFileSizeOs2Style, declared.Expected(actual),
                         "bfSize is the size of the headers, as OS/2 has it, "
                         "not that of the file");
  } else {
    context.findings.Add(
        Code::kFileSizeMismatch, declared.Expected(actual),
        absl::StrFormat("bfSize is %d, but the file has %d bytes",
                        declared.value, actual));
  }
}

// Windows reserves the two fields in which OS/2 keeps a hotspot.
void CheckReserved(ParseContext& context, const Header& header,
                   const RawFileHeader& file, const HeaderSite& site) {
  if (site.container != Container::kBitmap) return;
  const std::optional<Compression> compression = CompressionOf(header);
  const bool is_os2 = header.kind != HeaderKind::kWindows || site.in_array ||
                      compression == Compression::kHuffman ||
                      compression == Compression::kRle24;
  for (const FieldSpec& spec : {field::kReserved1, field::kReserved2}) {
    const Field reserved = file[spec];
    if (reserved.value == 0) continue;
    if (is_os2) {
      context.findings.Add(
          Code::kHeaderFieldIgnored, reserved.Expected(0),
          absl::StrFormat("%s holds a hotspot, which a bitmap has no use for",
                          spec.name));
    } else {
      context.findings.Add(Code::kReservedNotZero, reserved.Expected(0),
                           absl::StrFormat("%s is 0x%04x, but must be 0",
                                           spec.name, reserved.value));
    }
  }
}

}  // namespace

std::optional<HeaderKind> HeaderKindOf(uint32_t size) {
  if (size == 12) return HeaderKind::kCore;
  if (size == 40 || size == 52 || size == 56 || size == 108 || size == 124) {
    return HeaderKind::kWindows;
  }
  if ((size >= 16 && size <= 64) || size == kLargestInfoHeader) {
    return HeaderKind::kOs2;
  }
  return std::nullopt;
}

size_t MaskBytesAfter(const Header& header) {
  if (header.size() != 40) return 0;
  const std::optional<Compression> compression = CompressionOf(header);
  if (compression == Compression::kBitfields) return 12;
  return compression == Compression::kAlphaBitfields ? 16 : 0;
}

std::optional<ByteRange> DeclaredProfile(const Header& header) {
  const int64_t space = header.info[field::kColourSpace].value;
  if (header.kind != HeaderKind::kWindows ||
      !header.info.Has(field::kProfileOffset) ||
      (space != kEmbeddedProfile && space != kLinkedProfile)) {
    return std::nullopt;
  }
  return ByteRange{
      header.info.offset() + header.info[field::kProfileOffset].bits(),
      header.info[field::kProfileSize].bits()};
}

void ReportCutShort(ParseContext& context, absl::string_view what,
                    ByteRange range) {
  const uint64_t size = context.input.size();
  const uint64_t present = SaturatingSub(size, range.offset);
  context.findings.Add(
      Code::kHeaderTruncated,
      {RestOfFile(range.offset, size), ClampToSigned(present),
       ClampToSigned(range.length)},
      UnlessPlainText(
          context.window,
          absl::StrFormat("the file ends after %d of the %s of %s", present,
                          Count(range.length, "byte"), what)));
}

std::optional<Header> ReadHeader(ParseContext& context,
                                 const HeaderSite& site) {
  std::optional<RawFileHeader> file;
  uint64_t offset = site.offset;
  if (site.container != Container::kPackedDib &&
      site.container != Container::kWindowsIcon) {
    const auto bytes =
        ViewWhole(context, "the file header", offset, kFileHeaderSize);
    if (!bytes) return std::nullopt;
    offset = file.emplace(*bytes).end();
    context.parts.Add(Part::kFileHeader, file->range(), site.member);
  }

  // One view serves for the size, the header and its masks, so they agree.
  const Reader bytes = context.window.View(offset, kLargestInfoHeader);
  const Field size = RawHeader<4>(bytes)[field::kHeaderSize];
  if (size.range.length < 4) {
    ReportCutShort(context, "the info header's size", {offset, 4});
    return std::nullopt;
  }
  const std::optional<HeaderKind> kind = HeaderKindOf(size.bits());
  if (!kind) {
    context.parts.Add(Part::kInfoHeader, size.range, site.member);
    ReportUnknownSize(context, site, size);
    return std::nullopt;
  }
  Header header = {file, RawInfoHeader(bytes.Slice(0, size.bits())), *kind,
                   site.member};
  context.parts.Add(Part::kInfoHeader, header.info.range(), site.member);
  if (file) CheckFileSize(context, (*file)[field::kFileSize], size.bits());
  if (bytes.size() < size.bits()) {
    ReportCutShort(context, "the info header", {offset, size.bits()});
    return std::nullopt;
  }

  header.alone =
      !site.in_array && (site.container == Container::kBitmap || !file);
  header.jpeg_follows = JpegFollows(context.input, header);
  if (file) CheckReserved(context, header, *file, site);
  header.image = ValidateFormat(context.findings, header, site.container);
  ReportIgnoredFields(context.findings, header);

  if (const size_t mask_bytes = MaskBytesAfter(header); mask_bytes > 0) {
    const Reader masks = bytes.Slice(size.bits(), mask_bytes);
    if (MasksAreMissing(context, header, masks)) return header;
    context.parts.Add(Part::kMasks, {masks.offset(), masks.size()},
                      site.member);
    if (masks.size() < mask_bytes) {
      ReportCutShort(context, "the masks", {masks.offset(), mask_bytes});
      return std::nullopt;
    }
    header.info = RawInfoHeader(bytes.Slice(0, size.bits() + mask_bytes));
  }
  return header;
}

void ReportIgnored(Findings& findings, const Header& header,
                   const FieldSpec& spec, absl::string_view remark) {
  if (header.info.View(spec).AllZero()) return;
  const Field ignored = header.info[spec];
  findings.Add(Code::kHeaderFieldIgnored,
               spec.size <= 4 ? ignored.Unexpected() : Finding{ignored.range},
               absl::StrCat(spec.name, " ", remark));
}

}  // namespace bmpsan
