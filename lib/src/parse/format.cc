#include <bit>
#include <cstdlib>
#include <limits>

#include "absl/strings/str_format.h"
#include "parse/header.h"
#include "parse/layout.h"

namespace bmpsan {
namespace {

bool ValidateDimensions(Findings& findings, const Field& width,
                        const Field& height) {
  const bool width_valid = width.value >= 1;
  if (!width_valid) {
    findings.Add(Code::kDimensionsInvalid, width.Unexpected(),
                 absl::StrFormat("the width is %d, but must be at least 1",
                                 width.value));
  }
  const bool height_valid =
      height.value != 0 && height.value != std::numeric_limits<int32_t>::min();
  if (!height_valid) {
    findings.Add(Code::kDimensionsInvalid, height.Unexpected(),
                 absl::StrFormat("the height is %d, which is no number of rows",
                                 height.value));
  }
  return width_valid && height_valid;
}

bool ValidateDepth(Findings& findings, const Field& depth, bool embedded) {
  const uint32_t bits = depth.bits();
  if ((std::has_single_bit(bits) && bits <= 64) || bits == 24 ||
      (bits == 0 && embedded)) {
    return true;
  }
  findings.Add(Code::kBitDepthInvalid, depth.Unexpected(),
               absl::StrFormat("the depth is %d bits, but must be 1, 2, 4, 8, "
                               "16, 24, 32 or 64",
                               bits));
  return false;
}

void ReportUnsupported(Findings& findings, const Field& compression) {
  const bool is_cmyk = compression.value >= 11 && compression.value <= 13;
  findings.Add(
      Code::kCompressionUnsupported, compression.Unexpected(),
      absl::StrFormat("compression %d is %s", compression.value,
                      is_cmyk ? "a CMYK form, which only printer drivers read"
                              : "not defined for this header"));
}

bool SuitsDepth(Compression compression, uint32_t depth) {
  switch (compression) {
    case Compression::kHuffman:
      return depth == 1;
    case Compression::kRle4:
      return depth == 4;
    case Compression::kRle8:
      return depth == 8;
    case Compression::kRle24:
      return depth == 24;
    case Compression::kBitfields:
    case Compression::kAlphaBitfields:
      return depth >= 16 && depth <= 32;
    default:
      return true;
  }
}

// The compression to read with, which is the other RLE if the two are swapped.
std::optional<Compression> MatchToDepth(Findings& findings, const Field& field,
                                        Compression compression,
                                        uint32_t depth) {
  if (SuitsDepth(compression, depth)) return compression;
  std::optional<Compression> meant;
  Finding finding = field.Unexpected();
  if (compression == Compression::kRle8 && depth == 4) {
    meant = Compression::kRle4;
    finding.expected = 2;
  } else if (compression == Compression::kRle4 && depth == 8) {
    meant = Compression::kRle8;
    finding.expected = 1;
  }
  finding.beyond_salvage = !meant;
  findings.Add(Code::kCompressionDepthMismatch, finding,
               absl::StrFormat("compression %d (%s) cannot hold %d-bit pixels",
                               field.value, Name(compression), depth));
  return meant;
}

}  // namespace

std::optional<Compression> CompressionOf(const Header& header) {
  const int64_t value = header.info[field::kCompression].value;
  const int64_t depth = header.depth().value;
  const bool is_os2 = header.kind == HeaderKind::kOs2;
  // OS/2 also writes 40-byte headers, which only the depth gives away.
  switch (value) {
    case 0:
      return Compression::kNone;
    case 1:
      return Compression::kRle8;
    case 2:
      return Compression::kRle4;
    case 3:
      return is_os2 || depth == 1 ? Compression::kHuffman
                                  : Compression::kBitfields;
    case 4:
      // Java's ImageIO declares 24 bits for a JPEG too.
      return is_os2 || (depth == 24 && !header.jpeg_follows)
                 ? Compression::kRle24
                 : Compression::kJpeg;
    case 5:
      return is_os2 ? std::nullopt : std::optional(Compression::kPng);
    case 6:
      return is_os2 ? std::nullopt
                    : std::optional(Compression::kAlphaBitfields);
    default:
      return std::nullopt;
  }
}

std::optional<ImageInfo> ValidateFormat(Findings& findings,
                                        const Header& header,
                                        Container container) {
  const Field width = header.width();
  const Field height = header.height();
  const bool dimensions_valid = ValidateDimensions(findings, width, height);

  if (const Field planes = header.planes(); planes.value != 1) {
    findings.Add(
        Code::kPlanesNotOne, planes.Expected(1),
        absl::StrFormat("there are %d planes, but must be 1", planes.value));
  }

  const Field compression_field = header.info[field::kCompression];
  std::optional<Compression> compression = CompressionOf(header);
  if (!compression) ReportUnsupported(findings, compression_field);
  if (height.value < 0 && compression && !IsUncompressed(*compression)) {
    findings.Add(Code::kTopDownCompressed, height.Expected(-height.value),
                 absl::StrFormat("the height is %d, but %s data cannot be "
                                 "stored from the top down",
                                 height.value, Name(*compression)));
  }

  const Field depth = header.depth();
  if (!ValidateDepth(findings, depth,
                     compression && IsEmbedded(*compression)) ||
      !compression) {
    return std::nullopt;
  }
  compression =
      MatchToDepth(findings, compression_field, *compression, depth.bits());
  if (!dimensions_valid || !compression) return std::nullopt;
  return ImageInfo{
      .container = container,
      .header_size = header.size(),
      .width = width.bits(),
      .height = static_cast<uint32_t>(std::abs(height.value)),
      .bits_per_pixel = depth.bits(),
      .compression = *compression,
      .top_down = height.value < 0,
  };
}

Resolution ReadResolution(Findings& findings, const Header& header) {
  const Field x = header.info[field::kResolutionX];
  const Field y = header.info[field::kResolutionY];
  const auto plausible = [](const Field& resolution) {
    return IsPlausibleResolution(resolution.value);
  };
  if (plausible(x) && plausible(y)) return {x.bits(), y.bits()};
  if (x.value != 0 || y.value != 0) {
    const bool blame_y = plausible(x) && header.info.Has(field::kResolutionY);
    findings.Add(Code::kResolutionImplausible, (blame_y ? y : x).Unexpected(),
                 absl::StrFormat("a resolution of %d by %d pixels a metre is "
                                 "not plausible",
                                 x.value, y.value));
  }
  return {};
}

}  // namespace bmpsan
