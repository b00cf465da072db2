#include "parse/masks.h"

#include <bit>

#include "absl/strings/str_format.h"
#include "parse/header.h"

namespace bmpsan {
namespace {

constexpr FieldSpec kColourMasks[] = {field::kRedMask, field::kGreenMask,
                                      field::kBlueMask};
constexpr uint32_t kFourthByte = 0xFF000000;

Masks DefaultMasks(uint32_t depth) {
  return depth == 16 ? Masks{0x7C00, 0x03E0, 0x001F}
                     : Masks{0xFF0000, 0x00FF00, 0x0000FF};
}

uint32_t AllBitsOfPixel(uint32_t depth) {
  return depth == 16 ? 0xFFFF : 0xFFFFFFFF;
}

bool IsContiguous(uint32_t mask) {
  return mask == 0 ||
         std::has_single_bit((uint64_t{mask} >> std::countr_zero(mask)) + 1);
}

// `taken` has the bits of the masks before this one.
bool ValidateMask(Findings& findings, const Field& mask, uint32_t taken,
                  uint32_t depth) {
  bool valid = true;
  const auto refuse = [&](Code code, absl::string_view fault) {
    findings.Add(
        code, mask.Unexpected(),
        absl::StrFormat("%s 0x%08x %s", mask.range.field, mask.value, fault));
    valid = false;
  };
  if (!IsContiguous(mask.bits())) {
    refuse(Code::kMaskNotContiguous, "has a hole between its bits");
  }
  if ((mask.bits() & taken) != 0) {
    refuse(Code::kMasksOverlap, "shares bits with another mask");
  }
  if ((mask.bits() & ~AllBitsOfPixel(depth)) != 0) {
    refuse(Code::kMaskTooWide, "has bits outside a 16-bit pixel");
  }
  return valid;
}

// The file's three colour masks, or the default ones if it gives only zeros.
Masks ReadColourMasks(Findings& findings, const Header& header,
                      uint32_t depth) {
  const Masks masks = {header.info[field::kRedMask].bits(),
                       header.info[field::kGreenMask].bits(),
                       header.info[field::kBlueMask].bits()};
  const bool all_empty = (masks.red | masks.green | masks.blue) == 0;
  for (const FieldSpec& spec : kColourMasks) {
    const Field mask = header.info[spec];
    if (mask.value != 0) continue;
    findings.Add(Code::kMaskEmpty, mask.Unexpected(),
                 all_empty ? "the colour masks are all 0, so those of BI_RGB "
                             "apply"
                           : absl::StrFormat("%s is 0, so that channel is too",
                                             spec.name));
  }
  return all_empty ? DefaultMasks(depth) : masks;
}

std::optional<Masks> ReadBitfields(Findings& findings, const Header& header,
                                   uint32_t depth) {
  Masks masks = ReadColourMasks(findings, header, depth);
  bool valid = true;
  uint32_t taken = 0;
  for (const FieldSpec& spec : kColourMasks) {
    const Field mask = header.info[spec];
    valid &= ValidateMask(findings, mask, taken, depth);
    taken |= mask.bits();
  }
  // Some writers keep the alpha mask of 32-bit pixels in every header.
  const Field alpha = header.info[field::kAlphaMask];
  if ((alpha.bits() & AllBitsOfPixel(depth)) == 0) {
    ReportIgnored(findings, header, field::kAlphaMask);
  } else {
    valid &= ValidateMask(findings, alpha, masks.red | masks.green | masks.blue,
                          depth);
    masks.alpha = alpha.bits();
  }
  return valid ? std::optional(masks) : std::nullopt;
}

// 24-bit pixels have no masks, but some writers state the obvious ones.
void ValidateBitfieldsAt24Bits(Findings& findings, const Header& header) {
  const Masks given = ReadColourMasks(findings, header, 24);
  const Masks standard = DefaultMasks(24);
  Finding finding = header.info[field::kCompression].Expected(0);
  if (given.red == standard.red && given.green == standard.green &&
      given.blue == standard.blue) {
    findings.Add(Code::kMasksOn24Bit, finding,
                 "24-bit pixels take no masks; these are the standard ones");
    ReportIgnored(findings, header, field::kAlphaMask);
  } else {
    finding.beyond_salvage = true;
    findings.Add(Code::kCompressionDepthMismatch, finding,
                 "24-bit pixels take no masks, and these are not the standard "
                 "ones");
  }
}

// Without BITFIELDS the header's masks mean nothing, save one: an alpha mask
// that names the fourth byte.
Masks ImpliedMasks(ParseContext& context, const Header& header,
                   uint32_t depth) {
  Masks masks = DefaultMasks(depth);
  if (depth == 32 && context.options.spare_alpha) masks.alpha = kFourthByte;
  if (header.kind != HeaderKind::kWindows || header.size() == 40) return masks;
  for (const FieldSpec& spec : kColourMasks) {
    ReportIgnored(context.findings, header, spec);
  }
  if (depth == 32 && header.info[field::kAlphaMask].bits() == kFourthByte) {
    masks.alpha = kFourthByte;
  } else {
    ReportIgnored(context.findings, header, field::kAlphaMask);
  }
  return masks;
}

// Some readers take the fourth byte of a plain BI_RGB file as alpha.
bool KeepsFourthByte(const ImageInfo& image, const Options& options) {
  return image.compression == Compression::kNone && !options.direct &&
         !options.scrub &&
         (image.container == Container::kBitmap ||
          image.container == Container::kPackedDib);
}

// BI_RGB means 5-5-5, so a writer that asks for BITFIELDS most likely wants
// 5-6-5.
Masks AssumeMasks(Findings& findings, const Header& header, uint32_t depth) {
  findings.Add(Code::kMasksMissing,
               header.info[field::kCompression].Unexpected(),
               absl::StrFormat("BITFIELDS needs three masks, but the pixels "
                               "follow the header at once; they are read as %s",
                               depth == 16 ? "5-6-5" : "8-8-8"));
  return depth == 16 ? Masks{0xF800, 0x07E0, 0x001F} : DefaultMasks(depth);
}

}  // namespace

bool LookLikeMasks(Reader bytes, uint32_t depth) {
  uint32_t taken = ~AllBitsOfPixel(depth);
  for (int channel = 0; channel < 3; ++channel) {
    const uint32_t mask = bytes.Number(4);
    if (mask == 0 || !IsContiguous(mask) || (mask & taken) != 0) return false;
    taken |= mask;
  }
  return true;
}

Masks ReadMasks(ParseContext& context, const Header& header,
                const ImageInfo& image) {
  const uint32_t depth = image.bits_per_pixel;
  std::optional<Masks> masks;
  if (image.compression != Compression::kBitfields &&
      image.compression != Compression::kAlphaBitfields) {
    masks = ImpliedMasks(context, header, depth);
  } else if (!header.info.Has(field::kRedMask)) {
    masks = AssumeMasks(context.findings, header, depth);
  } else if (depth == 24) {
    ValidateBitfieldsAt24Bits(context.findings, header);
  } else {
    masks = ReadBitfields(context.findings, header, depth);
  }
  if (!masks || (depth != 16 && depth != 32)) return {};
  const uint32_t colours = masks->red | masks->green | masks->blue;
  if (depth == 32 && masks->alpha == 0 && (colours & kFourthByte) == 0) {
    masks->alpha_is_undeclared = KeepsFourthByte(image, context.options);
    if (masks->alpha_is_undeclared ||
        image.container == Container::kWindowsIcon) {
      masks->alpha = kFourthByte;
    }
  }
  masks->spare = AllBitsOfPixel(depth) & ~(colours | masks->alpha);
  return *masks;
}

}  // namespace bmpsan
