#include "support/builder.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <set>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "bmpsan/inspect.h"
#include "bmpsan/report.h"
#include "support/bitmap.h"
#include "support/encoders.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

constexpr uint32_t kFileHeaderSize = 14;
constexpr bool kSpare = true;

// Bytes, and for each the bits that are not the picture.
struct Block {
  Bytes bytes = {};
  Bytes spare = {};
};

Block Spare(const Bytes& bytes) { return {bytes, Bytes(bytes.size(), 0xFF)}; }

Block Significant(const Bytes& bytes) {
  return {bytes, Bytes(bytes.size(), 0)};
}

Block EncodeRows(const Bitmap& bitmap) {
  const uint32_t bits = bitmap.form.bits;
  const Masks masks = bitmap.form.MasksInEffect();
  // Some readers show the fourth byte of a BI_RGB file.
  const uint64_t seen = bits == 16 || (bits == 32 && bitmap.form.bitfields())
                            ? masks.red | masks.green | masks.blue | masks.alpha
                            : ~uint64_t{0};
  const size_t stride = bitmap.stride.value_or(Stride(bitmap.width, bits));
  Bytes row_seen;
  AppendPacked(row_seen, std::vector<uint64_t>(bitmap.width, seen), bits);
  row_seen.resize(stride);

  Block block;
  for (uint32_t n = 0; n < bitmap.height; ++n) {
    AppendPacked(block.bytes, bitmap.StoredRow(n), bits);
    block.bytes.resize((n + 1) * stride, bitmap.row_filler);
    for (const uint8_t byte : row_seen) block.spare.push_back(byte ^ 0xFF);
  }
  return block;
}

Block EncodeRle(const Bitmap& bitmap) {
  RleWriter writer(bitmap.form.bits);
  for (uint32_t n = 0; n < bitmap.height; ++n) {
    if (n > 0) writer.EndRow();
    writer.Pixels(bitmap.StoredRow(n), bitmap.rle_padding_inverted);
  }
  writer.EndBitmap();
  return {writer.bytes(), writer.spare()};
}

Block EncodeHuffman(const Bitmap& bitmap) {
  HuffmanWriter writer;
  for (uint32_t n = 0; n < bitmap.height; ++n) {
    writer.EndOfLine().Row(bitmap.StoredRow(n));
  }
  // T.4 closes a page with six.
  for (int i = 0; i < 6; ++i) writer.EndOfLine();
  return Significant(writer.bytes());
}

Block EncodePixels(const Bitmap& bitmap) {
  if (bitmap.data) return Significant(*bitmap.data);
  switch (bitmap.form.compression) {
    case Compression::kRle4:
    case Compression::kRle8:
    case Compression::kRle24:
      return EncodeRle(bitmap);
    case Compression::kHuffman:
      return EncodeHuffman(bitmap);
    default:
      return EncodeRows(bitmap);
  }
}

Block EncodePalette(const Bitmap& bitmap) {
  const std::set<uint64_t> used(bitmap.samples.begin(), bitmap.samples.end());
  const size_t entry_size = bitmap.form.header_size == 12 ? 3 : 4;
  Block block;
  for (size_t i = 0; i < bitmap.palette.size(); ++i) {
    const bool seen =
        bitmap.form.indexed() && (bitmap.data || used.contains(i));
    AppendInteger(block.bytes, ToRgb(bitmap.palette[i]), entry_size);
    AppendInteger(block.spare, seen ? 0xFF000000 : 0xFFFFFFFF, entry_size);
  }
  return block;
}

uint32_t StoredValue(Compression compression) {
  static constexpr std::array<uint32_t, 9> kValues = {0, 1, 2, 3, 6,
                                                      4, 5, 3, 4};
  return kValues.at(static_cast<size_t>(compression));
}

uint64_t Signature(Container container) {
  static constexpr std::array<std::string_view, 6> kSignatures = {
      "BM", "BA", "IC", "PT", "CI", "CP"};
  const Bytes text = ToBytes(kSignatures.at(static_cast<size_t>(container)));
  return uint64_t{text[1]} << 8 | text[0];
}

uint32_t ColourSpace(const Bitmap& bitmap) {
  if (bitmap.profile.empty()) return 0x73524742;           // "sRGB"
  return bitmap.profile_linked ? 0x4C494E4B : 0x4D424544;  // "LINK", "MBED"
}

// Lays out headers as they are added, and all the pixels at the end.
class FileAssembler {
 public:
  void AddArrayHeader(const Bitmap& first) {
    if (last_link_.length != 0) Patch(last_link_, file_.bytes.size());
    Begin(Part::kArrayHeader, kFileHeaderSize);
    Field("usType", 2, Signature(Container::kArray));
    Field("cbSize", 4, 2 * kFileHeaderSize + first.form.header_size, kSpare);
    last_link_ = Field("offNext", 4, 0);
    Field("cxDisplay", 2, 0, kSpare);
    Field("cyDisplay", 2, 0, kSpare);
  }

  void Add(const Bitmap& bitmap, Container container = Container::kBitmap) {
    Pending pending = {.bitmap = &bitmap, .pixels = EncodePixels(bitmap)};
    if (container != Container::kPackedDib) {
      Begin(Part::kFileHeader, kFileHeaderSize);
      Field("bfType", 2, Signature(container));
      Field("bfSize", 4, kFileHeaderSize + bitmap.form.header_size, kSpare);
      Field("bfReserved1", 2, 0, kSpare);
      Field("bfReserved2", 2, 0, kSpare);
      pending.pixel_offset = Field("bfOffBits", 4, 0);
    }
    pending.info_start = file_.bytes.size();
    AddInfoHeader(bitmap, pending);
    AddMasksAfterHeader(bitmap);
    Append(Part::kPalette, EncodePalette(bitmap));
    pending_.push_back(std::move(pending));
  }

  void Add(const Icon& icon) {
    Add(icon.mask, icon.container);
    if (icon.colour) Add(*icon.colour, icon.container);
  }

  File Finish() && {
    for (const Pending& pending : pending_) {
      const Bitmap& bitmap = *pending.bitmap;
      Append(Part::kGap, Spare(bitmap.gap));
      Patch(pending.pixel_offset, file_.bytes.size());
      Append(Part::kPixels, pending.pixels);
      if (!bitmap.profile.empty()) {
        Patch(pending.profile_offset, file_.bytes.size() - pending.info_start);
        Append(Part::kProfile, Spare(bitmap.profile));
      }
      Append(Part::kTrailer, Spare(bitmap.trailer));
    }
    return std::move(file_);
  }

 private:
  // A bitmap whose pixels are still to be placed.
  struct Pending {
    const Bitmap* bitmap = nullptr;
    Block pixels = {};
    size_t info_start = 0;
    Region pixel_offset = {};
    Region profile_offset = {};
  };

  void Append(Part part, const Block& block) {
    if (block.bytes.empty()) return;
    file_.parts.push_back({part, {}, file_.bytes.size(), block.bytes.size()});
    file_.bytes.insert(file_.bytes.end(), block.bytes.begin(),
                       block.bytes.end());
    file_.spare.insert(file_.spare.end(), block.spare.begin(),
                       block.spare.end());
  }

  // Starts a part of this size for `Field` to fill.
  void Begin(Part part, size_t size) {
    cursor_ = file_.bytes.size();
    Append(part, Spare(Bytes(size, 0)));
  }

  // Writes as much of a field as the part has room for.
  Region Field(std::string_view name, size_t size, uint64_t value,
               bool spare = false) {
    const Region region = {file_.parts.back().part, name, cursor_,
                           std::min(size, file_.bytes.size() - cursor_)};
    if (region.length != 0) file_.fields.push_back(region);
    Patch(region, value);
    for (; cursor_ < region.end(); ++cursor_) {
      file_.spare[cursor_] = spare ? 0xFF : 0;
    }
    return region;
  }

  void Patch(const Region& region, uint64_t value) {
    for (size_t i = 0; i < region.length; ++i) {
      file_.bytes[region.offset + i] = static_cast<uint8_t>(value >> (8 * i));
    }
  }

  void AddInfoHeader(const Bitmap& bitmap, Pending& pending) {
    const Form& form = bitmap.form;
    const size_t side_size = form.header_size == 12 ? 2 : 4;
    const int64_t height =
        form.top_down ? -int64_t{bitmap.height} : bitmap.height;
    const bool compressed =
        form.compression != Compression::kNone && !form.bitfields();
    Begin(Part::kInfoHeader, form.header_size);
    Field("biSize", 4, form.header_size);
    Field("biWidth", side_size, bitmap.width);
    Field("biHeight", side_size, static_cast<uint64_t>(height));
    Field("biPlanes", 2, 1, kSpare);
    Field("biBitCount", 2, form.bits);
    Field("biCompression", 4, StoredValue(form.compression));
    Field("biSizeImage", 4, pending.pixels.bytes.size(), !compressed);
    Field("biXPelsPerMeter", 4, static_cast<uint32_t>(bitmap.x_resolution));
    Field("biYPelsPerMeter", 4, static_cast<uint32_t>(bitmap.y_resolution));
    Field("biClrUsed", 4, bitmap.palette.size());
    Field("biClrImportant", 4, 0, kSpare);
    if (form.windows()) {
      AddWindowsFields(bitmap, pending);
    } else {
      AddOs2Fields();
    }
  }

  void AddMaskFields(const Form& form) {
    Field("bV5RedMask", 4, form.masks.red, !form.bitfields());
    Field("bV5GreenMask", 4, form.masks.green, !form.bitfields());
    Field("bV5BlueMask", 4, form.masks.blue, !form.bitfields());
    Field("bV5AlphaMask", 4, form.masks.alpha,
          !form.bitfields() && form.bits != 32);
  }

  void AddWindowsFields(const Bitmap& bitmap, Pending& pending) {
    AddMaskFields(bitmap.form);
    Field("bV5CSType", 4, ColourSpace(bitmap));
    for (int i = 0; i < 9; ++i) Field("bV5Endpoints", 4, 0, kSpare);
    for (const char* name : {"bV5GammaRed", "bV5GammaGreen", "bV5GammaBlue"}) {
      Field(name, 4, 0, kSpare);
    }
    Field("bV5Intent", 4, 4, kSpare);
    pending.profile_offset =
        Field("bV5ProfileData", 4, 0, bitmap.profile.empty());
    Field("bV5ProfileSize", 4, bitmap.profile.size(), bitmap.profile.empty());
    Field("bV5Reserved", 4, 0, kSpare);
  }

  void AddOs2Fields() {
    for (const char* name :
         {"usUnits", "usReserved", "usRecording", "usRendering"}) {
      Field(name, 2, 0, kSpare);
    }
    for (const char* name :
         {"cSize1", "cSize2", "ulColorEncoding", "ulIdentifier"}) {
      Field(name, 4, 0, kSpare);
    }
  }

  void AddMasksAfterHeader(const Bitmap& bitmap) {
    const Form& form = bitmap.form;
    const bool belong = form.header_size == 40 && form.bitfields();
    if (belong ? bitmap.masks_left_out : !bitmap.masks_repeated) return;
    Begin(Part::kMasks, form.compression == Compression::kBitfields ? 12 : 16);
    AddMaskFields(form);
  }

  File file_;
  size_t cursor_ = 0;
  Region last_link_;
  std::vector<Pending> pending_;
};

}  // namespace

File Build(const Bitmap& bitmap) {
  FileAssembler assembler;
  assembler.Add(bitmap);
  const File file = std::move(assembler).Finish();
  return file.Set("bfSize", static_cast<int64_t>(file.bytes.size()));
}

File Build(const Icon& icon) {
  FileAssembler assembler;
  assembler.Add(icon);
  return std::move(assembler).Finish();
}

File Build(const std::vector<Member>& array) {
  FileAssembler assembler;
  for (const Member& member : array) {
    if (const auto* icon = std::get_if<Icon>(&member)) {
      assembler.AddArrayHeader(icon->mask);
      assembler.Add(*icon);
    } else {
      assembler.AddArrayHeader(std::get<Bitmap>(member));
      assembler.Add(std::get<Bitmap>(member));
    }
  }
  return std::move(assembler).Finish();
}

File BuildPackedDib(const Bitmap& bitmap) {
  FileAssembler assembler;
  assembler.Add(bitmap, Container::kPackedDib);
  File file = std::move(assembler).Finish();
  file.dib = true;
  return file;
}

}  // namespace bmpsan::test
