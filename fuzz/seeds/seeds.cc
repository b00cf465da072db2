#include "seeds/seeds.h"

#include <string_view>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "harness/options.h"
#include "support/costly.h"
#include "support/windows_icon.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#include "costly_streams.h"
#endif

namespace bmpsan::fuzz {
namespace {

using namespace std::string_view_literals;
using test::Bitmap;
using test::Form;
using test::MakeBitmap;
using test::MakeIcon;
using test::Member;
using enum Compression;

// Odd, so that rows have padding, and wide enough to fill a vector register.
constexpr uint32_t kWidth = 37;
constexpr uint32_t kHeight = 3;

Bitmap Small(const Form& form) {
  Bitmap bitmap = MakeBitmap(form, kWidth, kHeight);
  // A short palette leaves more of a fuzzer's changes for the other bytes.
  if (form.bits == 8 && form.header_size >= 40 && !form.top_down) {
    bitmap.palette.resize(7);
    for (uint64_t& sample : bitmap.samples) sample %= 7;
  }
  return bitmap;
}

Bitmap Embedding(Compression format, test::Bytes stream, uint32_t width,
                 uint32_t height) {
  return {.form = {124, 0, format},
          .width = width,
          .height = height,
          .data = std::move(stream)};
}

}  // namespace

std::vector<Seed> FormSeeds() {
  std::vector<Seed> seeds;
  const auto add = [&](const std::string& name, const test::File& file,
                       Options options = {}) {
    options.dib = file.dib;
    seeds.push_back(
        {absl::StrCat("forms/", name, ".bmp"), file.bytes, {}, options});
  };
  for (const Form& form : test::AllForms()) {
    add(NameOf(form), Build(Small(form)));
  }
  for (const Form& form : {Form{12, 4}, Form{40, 8, kRle8},
                           Form{40, 16, kBitfields, test::kMasks565}}) {
    add("dib_" + NameOf(form), BuildPackedDib(Small(form)));
  }
  Bitmap masks_twice = Small({124, 32, kBitfields, test::kMasks8888});
  masks_twice.gap = {0, 0, 0xFF, 0, 0, 0xFF, 0, 0, 0xFF, 0, 0, 0};
  add("dib_masks_repeated", BuildPackedDib(masks_twice));

  std::vector<Member> icons;
  for (const auto& [name, container] :
       {std::pair("icon", Container::kIcon),
        std::pair("pointer", Container::kPointer),
        std::pair("colour_icon", Container::kColourIcon),
        std::pair("colour_pointer", Container::kColourPointer)}) {
    for (const Form& form : {Form{12, 4}, Form{64, 24, kRle24}}) {
      add(absl::StrCat(name, "_h", form.header_size),
          Build(MakeIcon(container, form, 9, 3)));
    }
    icons.emplace_back(MakeIcon(container, {12, 1}, 5, 2));
  }
  add("array_of_icons", Build(icons));
  add("array_of_bitmaps",
      Build(std::vector<Member>{Small({12, 1}), Small({64, 4, kRle4}),
                                Small({64, 1, kHuffman})}));

  add("array_sharing_deltas",
      {test::SharingArray(test::HeadersOf({40, 8, kRle8}), 8,
                          test::ToBytes("\0\2\0\0\0\2\0\0\1\1\0\1"sv))});
  add("array_sharing_huffman",
      {test::SharingArray(
          test::HeadersOf({64, 1, kHuffman}), 8,
          test::HuffmanWriter().White(0).Black(0).White(1).bytes())});

  using test::MakeIconMember;
  const Options ico = {.ico = true, .embedded_decoder = &StandInDecoder()};
  for (const uint32_t bits : {1U, 4U, 24U, 32U}) {
    add(absl::StrCat("ico_", bits),
        test::BuildIco({MakeIconMember(bits, 9, 3)}), ico);
  }
  add("ico_without_mask", test::BuildIco({{Small({40, 32})}}), ico);
  add("ico_several",
      test::BuildIco({MakeIconMember(1, 4, 4), test::MakePngMember(5, 5),
                      MakeIconMember(4, 4, 4), MakeIconMember(32, 2, 2)}),
      ico);
  add("ico_canonical", {test::CanonicalIco({Shown(MakeIconMember(4, 5, 2))})},
      ico);

  Bitmap grey = Small({40, 4});
  grey.palette = test::GreyRamp(4);
  grey.x_resolution = grey.y_resolution = 2835;
  add("grey_ramp", Build(grey));
  for (const uint32_t bits : {1U, 8U}) {
    add(absl::StrCat("canonical_", bits, "bit"),
        {.bytes = CanonicalFile(Shown(Small({40, bits}))),
         .spare = {},
         .parts = {},
         .fields = {}});
  }
  Bitmap opaque = Small({124, 32, kBitfields, test::kMasks8888});
  for (uint64_t& sample : opaque.samples) sample |= 0xFF000000;
  add("alpha_all_opaque", Build(opaque));
  Bitmap glow = Small({40, 32});
  glow.samples.front() |= 0x80000000;
  add("fourth_byte", Build(glow));
  opaque.at(0, 0) = 0;
  add("alpha_in_the_last_row_alone", Build(opaque));

  // Rows that overflow a buffer of 4 KiB.
  add("wide_row_24bit", Build(MakeBitmap({}, 1400, 1)));
  Bitmap wide = MakeBitmap({40, 4, kRle4}, 8200, 1);
  for (uint32_t x = 0; x < wide.width; ++x) wide.at(x, 0) = x / 4100;
  add("wide_row_rle4", Build(wide));

  Bitmap long_runs = MakeBitmap({64, 1, kHuffman}, 1000, 1);
  for (uint32_t x = 0; x < 1000; ++x) long_runs.at(x, 0) = x / 600;
  add("huffman_make_up_codes", Build(long_runs));
  for (const auto& [name, format] :
       {std::pair("jpeg", kJpeg), std::pair("png", kPng)}) {
    add(absl::StrCat(name, "_stand_in"),
        Build(Embedding(format, test::ToBytes("pixels\0\0"sv), 3, 2)),
        {.embedded_decoder = &StandInDecoder()});
  }
  return seeds;
}

std::vector<Seed> PayloadSeeds() {
  std::string pe = "MZ" + std::string(0x3A, '\0');
  pe +=
      "\x40\0\0\0PE\0\0\x64\x86\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\xF0\0\x22\0\x0B\x02"sv;
  const std::pair<const char*, std::string_view> stand_ins[] = {
      {"php", "<?PHP echo 'seed'; ?>"},
      {"php_echo", "<?= 'seed' ?>"},
      {"php_call", "<?= answer(the_question) ?>"},
      {"php_element", "<?= $a[42] ?>"},
      {"html", "<!DOCTYPE html><html><body>seed</body></html>"},
      {"script", "<script>/* seed */</script>"},
      {"svg", "<svg width=\"1\" height=\"1\"></svg>"},
      {"jsp", "<%@ page language=\"java\" %>"},
      {"jsp_action", "<jsp:root version=\"2.0\"/>"},
      {"asp", "<% Response.Write(\"seed\") %>"},
      {"zip",
       "PK\3\4\x14\0\0\0\0\0\0\0\x21\0\0\0\0\0\0\0\0\0\0\0\0\0\4\0\0\0seed"sv},
      {"zip_end", "PK\5\6\0\0\0\0\1\0\1\0\x32\0\0\0\x22\0\0\0\0\0"sv},
      {"rar", "Rar!\x1A\x07\x01\0seed"sv},
      {"7z", "7z\xBC\xAF\x27\x1C\0\4seed"sv},
      {"pdf", "%PDF-1.4\n%seed\n"},
      {"elf", "\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\2\0\x3E\0\1\0\0\0"sv},
      {"pe", pe}};
  std::vector<Seed> seeds;
  for (const auto& [name, text] : stand_ins) {
    test::File file = Build(MakeBitmap({}, 40, 2));
    file = file.Put(file.Find(Part::kPixels).offset + 110, test::ToBytes(text));
    seeds.push_back({absl::StrCat("payloads/", name, "_in_pixels.bmp"),
                     file.bytes, Code::kPayloadDefused});
  }
  // So many that some survive a scrub.
  std::string tags;
  for (int i = 0; i < 384; ++i) tags += "<?php ";
  test::File crowded = Build(MakeBitmap({}, 32, 24));
  seeds.push_back({"payloads/many_in_pixels.bmp",
                   crowded.Put(54, test::ToBytes(tags)).bytes,
                   Code::kPayloadDefused});
  Bitmap polyglot = Small({});
  polyglot.trailer = test::ToBytes("*/=1;/* seed */");
  seeds.push_back({"payloads/javascript_polyglot.bmp",
                   Build(polyglot).Put(2, {'/', '*', 0, 0}).bytes,
                   Code::kPayloadInInput});
  return seeds;
}

std::vector<Seed> CodecSeeds() {
  std::vector<Seed> seeds;
#ifdef BMPSAN_HAVE_CODECS
  const auto add = [&](const char* name, const Bitmap& bitmap,
                       std::optional<Code> code = {}) {
    seeds.push_back({absl::StrCat("codecs/", name, ".bmp"),
                     Build(bitmap).bytes,
                     code,
                     {.embedded_decoder = &JpegAndPngDecoder(),
                      .profile_converter = &IccProfileConverter()}});
  };
  const auto jpeg = [](streams::JpegKind kind) {
    return Embedding(kJpeg, streams::Jpeg(17, 9, kind), 17, 9);
  };
  add("jpeg_baseline", jpeg(streams::JpegKind::kBaseline));
  add("jpeg_progressive", jpeg(streams::JpegKind::kProgressive));
  add("jpeg_grey", jpeg(streams::JpegKind::kGrey));
  add("jpeg_cmyk", jpeg(streams::JpegKind::kCmyk), Code::kEmbeddedImageInvalid);
  const test::Bytes rgba = streams::GradientRgba(9, 9, /*alpha=*/true);
  add("png_alpha", Embedding(kPng, streams::Png(9, 9, rgba), 9, 9));
  add("png_interlaced_with_text",
      Embedding(kPng, streams::Png(9, 9, rgba, {true, 40}), 9, 9));
  const Bitmap in_icon = Embedding(kPng, streams::Png(9, 9, rgba), 9, 9);
  seeds.push_back({"codecs/png_in_ico.bmp",
                   test::BuildIco({{in_icon}}).bytes,
                   {},
                   {.ico = true, .embedded_decoder = &JpegAndPngDecoder()}});
  add("png_indexed", Embedding(kPng, streams::IndexedPng(), 2, 1));
  add("jpeg_scan_per_component", jpeg(streams::JpegKind::kScanPerComponent));
  Bitmap stray_byte = jpeg(streams::JpegKind::kBaseline);
  stray_byte.data->insert(stray_byte.data->begin() + 2, 0);
  add("jpeg_stray_byte", stray_byte, Code::kEmbeddedImageFlawed);
  using enum Code;
  add("jpeg_arithmetic", jpeg(streams::JpegKind::kArithmetic),
      kEmbeddedImageInvalid);
  add("jpeg_101_scans",
      Embedding(kJpeg, streams::JpegWithScans(8, 8, 101), 8, 8),
      kEmbeddedImageInvalid);
  Bitmap twelve_bits = jpeg(streams::JpegKind::kBaseline);
  twelve_bits.data->at(streams::MarkerAt(*twelve_bits.data, 0xC0) + 4) = 12;
  add("jpeg_12_bits", twelve_bits, kEmbeddedImageInvalid);
  const auto cut = [&](streams::JpegKind kind, int scans) {
    Bitmap bitmap = jpeg(kind);
    bitmap.data = streams::EndedAt(
        *bitmap.data, streams::MarkerAt(*bitmap.data, 0xDA, scans));
    return bitmap;
  };
  add("jpeg_luma_alone", cut(streams::JpegKind::kScanPerComponent, 1),
      kEmbeddedImageInvalid);
  add("jpeg_without_detail", cut(streams::JpegKind::kProgressive, 9),
      kEmbeddedImageFlawed);
  const auto png = [](std::vector<streams::Chunk> chunks,
                      const test::Bytes& data) {
    chunks.push_back({"IDAT", streams::Deflate(data)});
    return Embedding(kPng, streams::PngOf(chunks), 2, 1);
  };
  const streams::Chunk grey = streams::PngHeader(2, 1, 16, 0);
  add("png_16_bits", png({grey, {"tRNS", {0, 1}}}, {0, 0, 1, 0, 0xFF}));
  add("png_colour_key",
      png({streams::PngHeader(2, 1, 8, 2), {"tRNS", test::Bytes(6)}},
          {0, 0, 0, 0, 1, 2, 3}));
  add("png_surplus", png({grey}, test::Bytes(9)), Code::kEmbeddedImageFlawed);
  add("png_long_trns", png({grey, {"tRNS", {0, 1, 2}}}, test::Bytes(5)),
      Code::kEmbeddedImageInvalid);
  add("png_index_past_palette",
      png({streams::PngHeader(2, 1, 2, 3, true), {"PLTE", {1, 2, 3}}},
          {0, 0, 0, 0xC0}),
      Code::kEmbeddedImageFlawed);
  add("png_empty_trns",
      png({streams::PngHeader(2, 1, 8, 3), {"PLTE", {1, 2, 3}}, {"tRNS"}},
          test::Bytes(3)),
      kEmbeddedImageFlawed);
  add("png_trns_beside_alpha",
      png({streams::PngHeader(2, 1, 8, 4), {"tRNS", {0, 1}}}, test::Bytes(5)),
      kEmbeddedImageFlawed);
  add("png_far_too_much_data", png({grey}, test::Bytes(2 << 20)),
      kEmbeddedImageInvalid);
  Bitmap damaged_end = png({grey}, test::Bytes(5));
  damaged_end.data->pop_back();
  add("png_damaged_end", damaged_end, kEmbeddedImageFlawed);
  streams::Chunk unchecked = {"IDAT", streams::Deflate(test::Bytes(5))};
  const streams::Chunk wrong = {"IDAT",
                                {static_cast<uint8_t>(~unchecked.data.back())}};
  unchecked.data.pop_back();
  add("png_no_checksum",
      Embedding(kPng, streams::PngOf({grey, unchecked}), 2, 1),
      kEmbeddedImageFlawed);
  add("png_wrong_checksum",
      Embedding(kPng, streams::PngOf({grey, unchecked, {"IDAT"}, wrong}), 2, 1),
      kEmbeddedImageInvalid);

  const auto tagged = [](Bitmap bitmap, streams::ProfileKind kind) {
    bitmap.profile = streams::Profile(kind);
    return bitmap;
  };
  using enum streams::ProfileKind;
  add("profile_on_direct_colour", tagged(Small({124, 24}), kLinear),
      Code::kProfileApplied);
  add("profile_on_a_palette", tagged(Small({124, 4}), kRedGreenSwapped),
      Code::kProfileApplied);
  add("profile_on_png",
      tagged(Embedding(kPng, streams::IndexedPng(), 2, 1), kLinear),
      Code::kProfileApplied);
  add("profile_grey", tagged(Small({124, 24}), kGrey), Code::kProfileDropped);
  add("profile_device_link", tagged(Small({124, 24}), kDeviceLink),
      kProfileDropped);
  for (const auto& [name, kind, code] :
       {std::tuple("srgb_formula", kSrgb, kHeaderFieldIgnored),
        std::tuple("srgb_with_offsets", kSrgbWithOffsets, kHeaderFieldIgnored),
        std::tuple("srgb_sampled", kSampledSrgb, kHeaderFieldIgnored),
        std::tuple("srgb_with_lookup_table", kSrgbWithLookupTable,
                   kProfileApplied),
        std::tuple("gamma_2_2", kGamma22, kProfileApplied)}) {
    seeds.push_back({absl::StrCat("profiles/", name, ".bmp"),
                     Build(tagged(Small({124, 24}), kind)).bytes,
                     code,
                     {.profile_converter = &IccProfileConverter()}});
  }

  using streams::ProfileOfStages;
  Bitmap staged = MakeBitmap({124, 24}, 1, 1);
  staged.profile = ProfileOfStages(2, streams::CurveStage(3, 2));
  add("profile_of_curves", staged, kProfileApplied);
  staged.profile = ProfileOfStages(9, streams::TableStage(2));
  add("profile_of_9_stages", staged, kProfileNotApplied);
  add("png_empty_blocks", Embedding(kPng, streams::PngOfEmptyBlocks(8), 1, 1));
  add("jpeg_refined", Embedding(kJpeg, streams::FlatJpeg(16, 16, 10), 16, 16));
#endif
  return seeds;
}

std::vector<Seed> AllSeeds() {
  std::vector<Seed> seeds;
  for (const auto& group :
       {FormSeeds(), FaultSeeds(), PayloadSeeds(), CodecSeeds()}) {
    seeds.insert(seeds.end(), group.begin(), group.end());
  }
  return seeds;
}

}  // namespace bmpsan::fuzz
