#include "support/costly.h"

#include <algorithm>

#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

Bytes Followed(Bytes start, const Bytes& rest) {
  start.insert(start.end(), rest.begin(), rest.end());
  return start;
}

Bytes Deltas(size_t size) {
  return Repeated(RleWriter(8).Delta(0, 0).bytes(), size);
}

Icon HuffmanIcon(bool top_down) {
  const Form form = {64, 1, Compression::kHuffman, {}, top_down};
  return {Container::kColourIcon, HeadersOf(form, 1, 2), HeadersOf(form)};
}

Bytes EmptyRuns(size_t size) {
  HuffmanWriter writer;
  for (int i = 0; i < 4; ++i) writer.White(0).Black(0);
  return Repeated(writer.bytes(), size);
}

// Runs of one to three pixels, in an order that a processor cannot predict.
Bytes SharedShortRuns(size_t size) {
  constexpr uint32_t kWidth = 512;
  const size_t rows = std::min<size_t>(size / 128, 1024);
  Random random(1);
  HuffmanWriter writer;
  for (size_t y = 0; y < rows; ++y) {
    std::vector<uint64_t> row;
    for (uint64_t colour = 0; row.size() < kWidth; colour ^= 1) {
      row.resize(row.size() + 1 + random.Below(3), colour);
    }
    row.resize(kWidth);
    writer.Row(row);
  }
  const Bytes block = writer.EndOfLine().bytes();
  // The zeros that fill the block's last byte belong to an end of line.
  const Bytes data = Repeated(Followed(block, {0, 1}), size);
  const auto height =
      static_cast<uint32_t>(rows * (data.size() / (block.size() + 2)));
  return SharingArray(HeadersOf({64, 1, Compression::kHuffman}, kWidth, height),
                      3, data);
}

// The rows take one `share` of the file, which at 4 MB is just within budget.
Bytes SharedRows(uint32_t bits, uint32_t width, size_t size, size_t share) {
  const auto height = static_cast<uint32_t>(size / share / Stride(width, bits));
  return SharingArray(HeadersOf({40, bits}, width, height), 63,
                      Bytes(size, 0x55));
}

// One row of the longest runs, and an index that the palette lacks.
Bytes SharedLongRuns(uint32_t bits, Compression compression, size_t size) {
  constexpr uint32_t kWidth = 255 * 16;
  RleWriter row(bits);
  for (int i = 0; i < 16; ++i) row.Repeat(255, 0x55);
  const Bytes data = row.EndRow().bytes();
  const auto height =
      static_cast<uint32_t>(std::clamp<size_t>(size / 4096, 1, 250));
  return SharingArray(
      HeadersOf({64, bits, compression}, kWidth, height), 63,
      Followed(Followed(Repeated(data, data.size() * height), {0, 1}),
               Bytes(size)));
}

// Its members have 1 bit a pixel, and become 32. It has at most 1 MB.
Bytes IconOfManySizes(size_t size) {
  std::vector<IconMember> members;
  const auto width =
      static_cast<uint32_t>(std::min<size_t>(size / 4096 + 1, 256));
  for (uint32_t i = 0; i < std::min<size_t>(size / 2048 + 1, 64); ++i) {
    members.push_back(MakeIconMember(1, width, 256 - i));
  }
  return BuildIco(members).bytes;
}

}  // namespace

Bytes Repeated(const Bytes& pattern, size_t size) {
  Bytes bytes(size - size % pattern.size());
  for (size_t at = 0; at < bytes.size(); at += pattern.size()) {
    std::ranges::copy(pattern, &bytes[at]);
  }
  return bytes;
}

Bitmap HeadersOf(const Form& form, uint32_t width, uint32_t height) {
  return {.form = form,
          .width = width,
          .height = height,
          .palette = form.indexed() ? GreyRamp(1) : std::vector<Colour>(),
          .data = Bytes()};
}

Bytes SharingArray(const Member& member, size_t copies, const Bytes& data) {
  std::vector<Member> members(copies + 1, member);
  members[0] = MakeBitmap({40, 24}, 1, 1);
  return Followed(Build(members).bytes, data);
}

Bytes DeltaFile(size_t size) {
  return Followed(Build(HeadersOf({40, 8, Compression::kRle8})).bytes,
                  Deltas(size));
}

Bytes IconOfOneBitmap(size_t size) {
  IconMember member = {
      MakeBitmap({40, 32}, 16, static_cast<uint32_t>(size / 64))};
  std::vector<IconMember> members(63, MakeIconMember(1, 1, 1));
  members.push_back(member);
  File icon = BuildIco(members);
  icon.bytes.push_back(0);
  icon = icon.Add("dwBytesInRes", 1, 63);
  const Bytes entry(&icon.bytes[6 + 16 * 63], &icon.bytes[6 + 16 * 64]);
  for (size_t i = 1; i < 63; ++i) {
    std::ranges::copy(entry, &icon.bytes[6 + 16 * i]);
  }
  return icon.bytes;
}

std::vector<CostlyFile> CostlyFiles(size_t size) {
  using enum Compression;
  const Form fax = {64, 1, kHuffman};
  const size_t copies = std::clamp<size_t>(size / 512, 1, 63);
  const Icon icon = HuffmanIcon(/*top_down=*/false);
  return {
      {"shared_invalid_huffman.bmp",
       SharingArray(icon, copies, Bytes(size, 0xFF))},
      {"shared_empty_runs.bmp", SharingArray(icon, copies, EmptyRuns(size))},
      {"shared_short_runs.bmp", SharedShortRuns(size)},
      {"shared_zeros_after_huffman.bmp",
       SharingArray(HeadersOf(fax), copies,
                    Followed(HuffmanWriter().White(1).bytes(), Bytes(size)))},
      {"one_icon_of_empty_runs.bmp",
       Followed(Build(HuffmanIcon(/*top_down=*/true)).bytes, EmptyRuns(size))},
      {"shared_deltas.bmp",
       SharingArray(HeadersOf({40, 8, kRle8}), copies, Deltas(size))},
      {"shared_long_rle4_runs.bmp", SharedLongRuns(4, kRle4, size)},
      {"shared_long_rle24_runs.bmp", SharedLongRuns(24, kRle24, size)},
      {"shared_narrow_rows.bmp", SharedRows(4, 1, size, 12)},
      {"shared_2_bit_rows.bmp", SharedRows(2, 1024, size, 16)},
      {"shared_16_bit_rows.bmp", SharedRows(16, 64, size, 2)},
      {"shared_64_bit_rows.bmp", SharedRows(64, 64, size, 6)},
      {"shared_bitmap.ico", IconOfOneBitmap(size)},
      {"many_sizes.ico", IconOfManySizes(size)}};
}

}  // namespace bmpsan::test
