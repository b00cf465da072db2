#include "support/windows_icon.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace bmpsan::test {
namespace {

void AppendMask(Bytes& bytes, const std::vector<uint64_t>& bits, uint32_t width,
                bool padded = true) {
  for (size_t end = bits.size(); end > 0; end -= width) {
    const size_t start = bytes.size();
    AppendPacked(bytes, {&bits[end - width], &bits[end - 1] + 1}, 1);
    if (padded) bytes.resize(start + Stride(width, 1));
  }
}

File BuildMember(const IconMember& member) {
  const Bitmap& colour = member.colour;
  if (colour.data) return {*colour.data};
  File file = BuildPackedDib(colour);
  if (!member.height_not_doubled) file = file.Add("biHeight", colour.height);
  AppendMask(file.bytes, member.mask, colour.width, !member.mask_not_padded);
  return file;
}

// Lays out members that are already encoded.
File WithDirectory(const std::vector<std::pair<Picture, File>>& members) {
  File icon;
  const auto field = [&](std::string_view name, size_t size, uint64_t value) {
    icon.fields.push_back(
        {Part::kIconDirectory, name, icon.bytes.size(), size});
    AppendInteger(icon.bytes, value, size);
  };
  field("idReserved", 2, 0);
  field("idType", 2, 1);
  field("idCount", 2, members.size());
  size_t offset = 6 + 16 * members.size();
  for (const auto& [picture, file] : members) {
    field("bWidth", 1, picture.width < 256 ? picture.width : 0);
    field("bHeight", 1, picture.height < 256 ? picture.height : 0);
    field("bColorCount", 1, 0);
    field("bReserved", 1, 0);
    field("wPlanes", 2, 1);
    field("wBitCount", 2, 32);
    field("dwBytesInRes", 4, file.bytes.size());
    field("dwImageOffset", 4, offset);
    offset += file.bytes.size();
  }
  for (const auto& [picture, file] : members) {
    for (Region region : file.fields) {
      region.offset += icon.bytes.size();
      icon.fields.push_back(region);
    }
    icon.bytes.insert(icon.bytes.end(), file.bytes.begin(), file.bytes.end());
  }
  return icon;
}

Bytes CanonicalMember(const Picture& picture) {
  Bytes bytes;
  const size_t rows =
      (Stride(picture.width, 32) + Stride(picture.width, 1)) * picture.height;
  for (const uint64_t value : std::initializer_list<uint64_t>{
           40, picture.width, uint64_t{2} * picture.height, 0x200001, 0, rows,
           0, 0, 0, 0}) {
    AppendInteger(bytes, value, 4);
  }
  for (uint32_t y = picture.height; y-- > 0;) {
    for (uint32_t x = 0; x < picture.width; ++x) {
      const Colour colour = picture.at(x, y);
      AppendInteger(
          bytes,
          colour.alpha == 0 ? 0 : uint32_t{colour.alpha} << 24 | ToRgb(colour),
          4);
    }
  }
  std::vector<uint64_t> mask;
  mask.reserve(picture.pixels.size());
  for (const Colour colour : picture.pixels) {
    mask.push_back(colour.alpha == 0 ? 1 : 0);
  }
  AppendMask(bytes, mask, picture.width);
  return bytes;
}

}  // namespace

IconMember MakeIconMember(uint32_t bits, uint32_t width, uint32_t height,
                          uint64_t seed) {
  IconMember member = {MakeBitmap({40, bits}, width, height, seed),
                       MakeBitmap({40, 1}, width, height, seed + 1).samples};
  Random random(seed);
  for (uint64_t& sample : member.colour.samples) {
    if (bits == 32) sample |= uint64_t{random.Below(256)} << 24;
  }
  return member;
}

IconMember MakePngMember(uint32_t width, uint32_t height) {
  Bytes png = ToBytes({"\x89PNG\r\n\x1A\n\0\0\0\rIHDR", 16});
  for (const uint32_t side : {width, height}) {
    for (const int shift : {24, 16, 8, 0}) {
      png.push_back(static_cast<uint8_t>(side >> shift));
    }
  }
  png.insert(png.end(), {8, 6, 0, 0});
  return {{.width = width, .height = height, .data = png}};
}

File BuildIco(const std::vector<IconMember>& members) {
  std::vector<std::pair<Picture, File>> encoded;
  encoded.reserve(members.size());
  for (const IconMember& member : members) {
    encoded.emplace_back(Picture{member.colour.width, member.colour.height},
                         BuildMember(member));
  }
  return WithDirectory(encoded);
}

Picture Shown(const IconMember& member) {
  const Bitmap& colour = member.colour;
  const bool has_alpha = colour.form.bits == 32 &&
                         std::ranges::any_of(colour.samples, [](uint64_t s) {
                           return s >> 24 != 0;
                         });
  Picture picture = Shown(colour, /*spare_alpha=*/has_alpha);
  for (size_t i = 0; !has_alpha && i < member.mask.size(); ++i) {
    if (member.mask[i] != 0) picture.pixels[i] = kTransparent;
  }
  return picture;
}

Bytes CanonicalIco(std::vector<Picture> pictures) {
  std::ranges::sort(pictures, {}, [](const Picture& picture) {
    return std::pair(picture.pixels.size(), picture.width);
  });
  std::vector<std::pair<Picture, File>> encoded;
  encoded.reserve(pictures.size());
  for (const Picture& picture : pictures) {
    encoded.emplace_back(picture, File{CanonicalMember(picture)});
  }
  return WithDirectory(encoded).bytes;
}

}  // namespace bmpsan::test
