#include "parse/container.h"

#include "absl/strings/str_format.h"
#include "parse/foreign_format.h"
#include "parse/palette.h"

namespace bmpsan {
namespace {

// The file's container. If it has none, reports what it looks like instead.
std::optional<Container> IdentifyFile(ParseContext& context) {
  const Reader start = context.window.View(0, kBytesToIdentify);
  const std::optional<Container> container = ContainerOf(start);
  if (!container) {
    context.findings.Add(Code::kNotBmp,
                         {RawFileHeader(start)[field::kType].range},
                         DescribeForeignFile(start));
  }
  return container;
}

// An OS/2 icon's mask bitmap holds the XOR mask and then the AND mask, so the
// picture that this returns is half as high.
std::optional<ImageInfo> ValidateOs2IconMask(Findings& findings,
                                             const Header& mask) {
  if (!mask.image) return std::nullopt;
  ImageInfo image = *mask.image;
  if (image.bits_per_pixel != 1 || !IsIndexed(image)) {
    findings.Add(Code::kIconMaskInvalid, mask.depth().Expected(1),
                 "an icon's mask must be a bitmap of 1 bit a pixel");
    return std::nullopt;
  }
  if (image.height % 2 != 0) {
    findings.Add(Code::kIconMaskInvalid, mask.height().Unexpected(),
                 absl::StrFormat("an icon's mask has two halves, but its "
                                 "height is %d",
                                 image.height));
    return std::nullopt;
  }
  image.height /= 2;
  return image;
}

bool MaskMatches(Findings& findings, const Header& mask, const ImageInfo& shown,
                 const ImageInfo& colour) {
  if (shown.width == colour.width && shown.height == colour.height) return true;
  findings.Add(
      Code::kIconMaskInvalid,
      shown.width != colour.width
          ? mask.width().Expected(colour.width)
          : mask.height().Expected(int64_t{colour.height} * 2),
      absl::StrFormat("the mask is for %dx%d pixels, but the colour "
                      "bitmap has %dx%d",
                      shown.width, shown.height, colour.width, colour.height));
  return false;
}

bool IsColourIcon(std::optional<Container> container) {
  return container == Container::kColourIcon ||
         container == Container::kColourPointer;
}

MemberHeaders ReadOs2Icon(ParseContext& context, HeaderSite site) {
  MemberHeaders icon = {.container = site.container,
                        .mask = ReadHeader(context, site)};
  if (!icon.mask) return icon;
  const Header& mask = *icon.mask;
  const std::optional<ImageInfo> shown =
      ValidateOs2IconMask(context.findings, mask);
  if (!shown || !IsColourIcon(site.container)) {
    icon.image = shown;
    return icon;
  }

  site.offset = DeclaredPalette(mask, *shown).end();
  const Reader signature = context.window.View(site.offset, 2);
  if (signature.size() == 2 && !IsColourIcon(ContainerOf(signature))) {
    context.findings.Add(Code::kIconMaskInvalid,
                         {{site.offset, 2, field::kType.name}},
                         "no colour bitmap follows the icon's mask");
    return icon;
  }
  icon.colour = ReadHeader(context, site);
  if (icon.colour && icon.colour->image &&
      MaskMatches(context.findings, mask, *shown, *icon.colour->image)) {
    icon.image = icon.colour->image;
  }
  return icon;
}

MemberHeaders ReadMember(ParseContext& context, const HeaderSite& site) {
  if (site.container != Container::kBitmap &&
      site.container != Container::kPackedDib) {
    return ReadOs2Icon(context, site);
  }
  MemberHeaders member = {site.container, ReadHeader(context, site)};
  if (member.colour) member.image = member.colour->image;
  return member;
}

// Whether the chain goes on at `link`, which the header at `from` holds.
bool FollowLink(ParseContext& context, const Field& link, uint64_t from) {
  if (link.value == 0) return false;
  const Reader target = context.window.View(link.bits(), kFileHeaderSize + 2);
  absl::string_view fault;
  if (link.bits() <= from) {
    fault = "does not move forward";
  } else if (target.size() < kFileHeaderSize + 2) {
    fault = "leaves the file";
  } else if (ContainerOf(target) != Container::kArray) {
    fault = "reaches no array header";
  } else {
    return true;
  }
  context.findings.Add(
      Code::kArrayChainInvalid, link.Unexpected(),
      absl::StrFormat("the array's link to offset %d %s", link.value, fault));
  return false;
}

void ReadArray(ParseContext& context, ContainerHeaders& headers) {
  uint64_t offset = 0;
  for (uint32_t index = 0;; ++index) {
    Reader bytes = context.window.View(offset, kFileHeaderSize + 2);
    if (bytes.size() < kFileHeaderSize + 2) {
      ReportCutShort(context, "the array's header and its member's signature",
                     {offset, kFileHeaderSize + 2});
      return;
    }
    const RawFileHeader header(bytes.Take(kFileHeaderSize));
    const uint64_t limit = context.options.limits.max_members;
    if (index >= limit) {
      ReportOverLimit(
          context, Code::kLimitMembers,
          {header.range(), int64_t{index} + 1, ClampToSigned(limit)},
          absl::StrFormat("the array has more than %d members", limit));
      return;
    }
    context.parts.Add(Part::kArrayHeader, header.range(), index);

    const std::optional<Container> container = ContainerOf(bytes);
    if (!container || container == Container::kArray) {
      context.findings.Add(
          Code::kArrayChainInvalid,
          {.range = {bytes.offset(), 2, field::kType.name},
           .beyond_salvage = index == 0},
          UnlessPlainText(
              context.window,
              absl::StrFormat("member %d of the array is %s", index,
                              container ? "an array itself" : "no picture")));
      return;
    }
    headers.members.push_back(
        ReadMember(context, {header.end(), *container, index, true}));

    const Field link = header[field::kArrayNext];
    if (!FollowLink(context, link, offset)) return;
    offset = link.bits();
  }
}

}  // namespace

ContainerHeaders ReadContainer(ParseContext& context) {
  ContainerHeaders headers;
  const std::optional<Container> container =
      context.options.dib ? Container::kPackedDib : IdentifyFile(context);
  if (container == Container::kArray) {
    headers.is_array = true;
    ReadArray(context, headers);
  } else if (container) {
    headers.members.push_back(ReadMember(context, {.container = *container}));
  }
  return headers;
}

std::optional<Container> ContainerOf(Reader bytes) {
  const absl::string_view signature = AsText(bytes.Take(2).bytes());
  for (const Container container :
       {Container::kBitmap, Container::kArray, Container::kIcon,
        Container::kPointer, Container::kColourIcon,
        Container::kColourPointer}) {
    if (signature == Name(container)) return container;
  }
  return std::nullopt;
}

}  // namespace bmpsan
