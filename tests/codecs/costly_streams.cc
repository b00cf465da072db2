#include "costly_streams.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include "support/windows_icon.h"

namespace bmpsan::streams {
namespace {

using test::HeadersOf;
using test::Repeated;

void AppendWords(Bytes& bytes, std::initializer_list<uint64_t> words) {
  for (const uint64_t word : words) AppendBigEndian(bytes, word);
}

void AppendBytes(Bytes& bytes, const Bytes& more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

// A type, and four reserved bytes.
Bytes ElementOf(std::string_view type) {
  Bytes bytes = test::ToBytes(type);
  bytes.resize(8);
  return bytes;
}

// Appends `count` positions, and the one `child` that they all lead to.
void AppendChildren(Bytes& parent, size_t count, const Bytes& child) {
  const size_t offset = parent.size() + 8 * count;
  for (size_t i = 0; i < count; ++i) {
    AppendWords(parent, {offset, child.size()});
  }
  AppendBytes(parent, child);
}

uint32_t BitsOf(float value) { return std::bit_cast<uint32_t>(value); }

Bytes WithProfile(Bytes profile) {
  test::Bitmap bitmap = test::MakeBitmap({124, 24}, 1, 1);
  bitmap.profile = std::move(profile);
  return Build(bitmap).bytes;
}

Bytes SharedPng(const Bytes& png, uint32_t side, size_t copies) {
  return SharingArray(HeadersOf({40, 0, Compression::kPng}, side, side), copies,
                      png);
}

// Unread bytes raise the budget.
Bytes PaddedTo(size_t size, Bytes file) {
  file.resize(std::max(size, file.size()));
  return file;
}

// The same, where the padding is no part of the stream.
Bytes PaddedArray(size_t size, Compression format, uint32_t side,
                  const Bytes& stream) {
  test::Bitmap bitmap = HeadersOf({40, 0, format}, side, side);
  bitmap.data = stream;
  return PaddedTo(
      size, test::Build({test::MakeBitmap({40, 24}, 1, 1), bitmap}).bytes);
}

Bytes PngOfText(size_t size) {
  Chunk text = {"zTXt", {'a', 0, 0}};
  AppendBytes(text.data,
              Deflate(Bytes(std::min<size_t>(size * 500, 4'000'000), 'a')));
  text.data.back() ^= 1;  // libspng would drop it, and count it towards no cap.
  std::vector<Chunk> chunks(size / text.data.size() + 1, text);
  chunks.front() = PngHeader(1, 1, 8, 0);
  chunks.push_back({"IDAT", Deflate({0, 0})});
  return PngOf(chunks);
}

}  // namespace

Bytes ProfileOfStages(uint32_t count, const Bytes& stage) {
  Bytes tag = ElementOf("mpet");
  AppendWords(tag, {3 << 16 | 3, count});
  AppendChildren(tag, count, stage);

  Bytes profile;
  AppendWords(profile, {144 + tag.size(), 0, 0x04300000});
  AppendBytes(profile, test::ToBytes("mntrRGB XYZ "));
  profile.resize(36);
  AppendBytes(profile, test::ToBytes("acsp"));
  profile.resize(128);
  AppendWords(profile, {1});
  AppendBytes(profile, test::ToBytes("D2B0"));
  AppendChildren(profile, 1, tag);
  return profile;
}

Bytes CurveStage(uint32_t channels, uint32_t segments, float gamma) {
  Bytes curve = ElementOf("curf");
  AppendWords(curve, {segments << 16});
  for (uint32_t i = 1; i < segments; ++i) {
    AppendWords(curve, {BitsOf(static_cast<float>(i + 1))});
  }
  for (uint32_t i = 0; i < segments; ++i) {
    AppendBytes(curve, ElementOf("parf"));
    AppendWords(curve, {0, BitsOf(gamma), BitsOf(1), 0, 0});
  }
  Bytes stage = ElementOf("cvst");
  AppendWords(stage, {channels << 16 | channels});
  AppendChildren(stage, channels, curve);
  return stage;
}

Bytes TableStage(uint8_t side) {
  Bytes stage = ElementOf("clut");
  AppendWords(stage, {3 << 16 | 3, uint64_t{side} * 0x01010100, 0, 0, 0});
  AppendBytes(stage,
              Repeated({0x3F, 0, 0, 0}, size_t{12} * side * side * side));
  return stage;
}

Bytes PngOfEmptyBlocks(size_t blocks) {
  // In the order of the stream: a block with codes of its own, in which only
  // the end of a block has one.
  const std::string block =
      "001"
      "00000"
      "00000"
      "0111"
      "000000100" +
      std::string(42, '0') +
      "100"
      "11111111"
      "11101011"
      "000";
  Bytes four(4 * block.size() / 8);
  for (size_t bit = 0; bit < 8 * four.size(); ++bit) {
    if (block[bit % block.size()] == '1') {
      four[bit / 8] |= static_cast<uint8_t>(1 << bit % 8);
    }
  }
  const Bytes empty = Repeated(four, blocks / 4 * four.size());
  Bytes data = Deflate({0, 0x80});
  data.insert(data.begin() + 2, empty.begin(), empty.end());
  return PngOf({PngHeader(1, 1, 8, 0), {"IDAT", data}});
}

Bytes FlatPng(uint32_t width, uint32_t height) {
  return PngOf({PngHeader(width, height, 16, 6),
                {"IDAT", Deflate(Bytes((size_t{8} * width + 1) * height))}});
}

Bytes IconWithProfiles(const std::vector<Bytes>& profiles) {
  std::vector<test::IconMember> members;
  for (const Bytes& profile : profiles) {
    const auto height = static_cast<uint32_t>(members.size() + 1);
    members.push_back(test::MakeIconMember(24, 1, height));
    members.back().colour.form.header_size = 124;
    members.back().colour.profile = profile;
  }
  return BuildIco(members).bytes;
}

std::vector<test::CostlyFile> CostlyCodecFiles(size_t size) {
  const size_t copies = std::clamp<size_t>(size / 512, 1, 63);
  std::vector<Bytes> profiles;
  std::vector<test::IconMember> pngs;
  for (uint32_t i = 0; i < std::min<size_t>(size / 1024, 64); ++i) {
    profiles.push_back(ProfileOfStages(
        8, CurveStage(3, 16, 1.1F + static_cast<float>(i) / 100)));
    pngs.push_back(
        {{.width = 256, .height = 256 - i, .data = FlatPng(256, 256 - i)}});
  }
  // These grow with `size`, and stay just within the budget at 4 MB.
  const auto side = [size](double pixels_per_byte) {
    return static_cast<uint32_t>(
        std::sqrt(pixels_per_byte * static_cast<double>(size)));
  };
  const auto table_side = static_cast<uint8_t>(std::cbrt(size / 14));
  return {
      {"shared_png_text.bmp", SharedPng(PngOfText(size), 1, copies)},
      {"shared_png_surplus.bmp",
       SharedPng(
           PngOf({PngHeader(1, 1, 8, 0), {"IDAT", Deflate(Bytes(1 << 20))}}), 1,
           copies)},
      {"png_of_empty_blocks.bmp",
       SharedPng(PngOfEmptyBlocks(size / 45 * 4), 1, 1)},
      {"dropped_flat_png.bmp", PaddedArray(size, Compression::kPng, side(1.15),
                                           FlatPng(side(1.15), side(1.15)))},
      {"dropped_flat_jpeg.bmp",
       PaddedArray(size, Compression::kJpeg, side(0.7),
                   FlatJpeg(side(0.7), side(0.7), /*refinements=*/1))},
      {"dropped_jpeg_of_scans.bmp",
       PaddedArray(size, Compression::kJpeg, side(0.4),
                   FlatJpeg(side(0.4), side(0.4), /*refinements=*/10))},
      {"profile_of_many_stages.bmp",
       WithProfile(
           ProfileOfStages(static_cast<uint32_t>(size / 10), TableStage(2)))},
      {"profile_of_one_table_8_times.bmp",
       WithProfile(ProfileOfStages(8, TableStage(table_side)))},
      {"profile_of_slow_curves.bmp",
       PaddedTo(size, WithProfile(profiles.front()))},
      {"many_profiles.ico", PaddedTo(size, IconWithProfiles(profiles))},
      {"many_pngs.ico", BuildIco(pngs).bytes}};
}

}  // namespace bmpsan::streams
