// For each code, a valid file with one thing changed.

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "harness/options.h"
#include "seeds/seeds.h"
#include "support/costly.h"
#include "support/windows_icon.h"

namespace bmpsan::fuzz {
namespace {

using test::Bitmap;
using test::File;
using test::Form;
using test::Member;
using test::RleWriter;
using test::ToBytes;
using enum Code;
using enum Compression;

Bitmap Tiny(const Form& form) { return test::MakeBitmap(form, 5, 3); }
File TinyFile(const Form& form) { return Build(Tiny(form)); }

File With(const Form& form, test::Bytes Bitmap::*part, test::Bytes bytes) {
  Bitmap bitmap = Tiny(form);
  bitmap.*part = std::move(bytes);
  return Build(bitmap);
}

File WithData(const Form& form, test::Bytes data) {
  Bitmap bitmap = Tiny(form);
  bitmap.palette.resize(form.indexed() ? 2 : 0);
  bitmap.data = std::move(data);
  return Build(bitmap);
}

File SetByte(const File& file, Part part, size_t offset, uint8_t value) {
  return file.Put(file.Find(part).offset + offset, {value});
}

File CutBy(const File& file, size_t count) {
  return file.Truncate(file.bytes.size() - count);
}

class FaultSeedList {
 public:
  std::vector<Seed> List() && {
    AddLayoutFaults();
    AddWriterMistakes();
    AddTextDamage();
    AddForeignFormats();
    AddHeaderFaults();
    AddMaskFaults();
    AddPaletteFaults();
    AddExtensionFaults();
    for (const Form& form :
         {Form{40, 4, kRle4}, Form{40, 8, kRle8}, Form{64, 24, kRle24}}) {
      AddRleFaults(form);
    }
    AddOs2Faults();
    AddIconFaults();
    AddLimits();
    return std::move(seeds_);
  }

 private:
  void Add(Code code, const File& file, absl::string_view variant = "",
           Options options = {}) {
    options.dib = file.dib;
    seeds_.push_back({absl::StrCat("faults/", Describe(code).name,
                                   variant.empty() ? "" : "_", variant, ".bmp"),
                      file.bytes, code, options});
  }

  void AddLayoutFaults() {
    Add(kNotBmp, direct_.Put(0, ToBytes("\x89PNG\r\n\x1A\n")), "png");
    Add(kNotBmp, direct_.Truncate(1), "one_byte");
    Add(kHeaderTruncated, direct_.Truncate(30));
    Add(kHeaderTruncated, indexed_.Truncate(70), "palette");
    Add(kHeaderTruncated, masked_.Truncate(60), "masks");
    Add(kFileSizeMismatch, direct_.Add("bfSize", 1));
    Add(kFileSizeOs2Style, TinyFile({12, 1}).Set("bfSize", 26));
    Add(kImageSizeMismatch, direct_.Set("biSizeImage", 1));
    Add(kAlignmentPadding, With({}, &Bitmap::trailer, {0, 0}));
    Add(kTrailingData, With({}, &Bitmap::trailer, ToBytes("trailer")));
    Add(kGapBeforePixels, With({}, &Bitmap::gap, ToBytes("gap")));
    Add(kLastRowPaddingMissing, CutBy(direct_, 1));
    Add(kPixelsTruncated, CutBy(direct_, 21));
    Add(kPixelsTruncated, CutBy(TinyFile({.bits = 4, .top_down = true}), 6),
        "top_down");
    Add(kPixelsTruncated,
        CutBy(TinyFile({56, 32, kBitfields, test::kMasks8888}), 25), "alpha");
    Add(kPixelOffsetWrong, indexed_.Set("bfOffBits", 0));
    Add(kPixelOffsetInHeaders, indexed_.Set("bfOffBits", 20));
    Add(kPixelOffsetPastEnd, indexed_.Set("bfOffBits", 0xFFFFFFFF));
    Add(kPaddingNotZero, SetByte(direct_, Part::kPixels, 15, 0xEE));
    Add(kPayloadInInput,
        With({}, &Bitmap::trailer, ToBytes("<?php echo 'seed'; ?>")));
    Add(kPayloadInOutput, direct_.Put(54, ToBytes("<?php echo 1;?>")), "",
        {.defuse = false});
  }

  void AddWriterMistakes() {
    Bitmap rows = Tiny({});
    rows.stride = 15;
    Add(kRowsNotPadded, Build(rows));
    Add(kRowsNotPadded, BuildPackedDib(rows), "dib");
    rows.stride = 20;
    Add(kRowStrideWrong, Build(rows));
    rows.form.top_down = true;
    Add(kRowStrideWrong, Build(rows).Set("biSizeImage", 0), "top_down");

    rows.stride = 24;
    rows.row_filler = 0xFF;
    Add(kRowStrideWrong, Build(rows), "by_pixels");
    Bitmap by_width = Tiny({});
    by_width.stride = 18;
    Add(kRowStrideWrong, Build(by_width).Set("biSizeImage", 48), "by_width");
    Bitmap java = Tiny({40, 4, kRle4});
    java.data = RleWriter(4)
                    .Literal({1, 2, 3, 4, 5}, /*invert_pad=*/true)
                    .EndRow()
                    .Repeat(2, 0x67)
                    .Literal({8, 9, 1}, /*invert_pad=*/true)
                    .EndRow()
                    .Repeat(5, 0x23)
                    .EndRow()
                    .EndBitmap()
                    .bytes();
    Add(kRlePaddingWrong, Build(java));

    Bitmap masked = Tiny({40, 16, kBitfields, test::kMasks565});
    masked.masks_left_out = true;
    Add(kMasksMissing, Build(masked));
    Add(kMasksMissing, BuildPackedDib(masked), "dib");
    masked.form.header_size = 124;
    Add(kPixelOffsetWrong, Build(masked).Set("bfOffBits", 54), "v5");
    masked.masks_repeated = true;
    Add(kPixelOffsetWrong, Build(masked).Set("bfOffBits", 138),
        "masks_repeated");
    Add(kPixelOffsetWrong, indexed_.Set("bfOffBits", 62), "in_palette");
    Add(kPixelOffsetWrong, TinyFile({40, 4, kRle4}).Set("bfOffBits", 62),
        "in_palette_rle4");
    Add(kPixelOffsetWrong, indexed_.Set("bfOffBits", 1078), "full_palette");
    Add(kPixelOffsetPastEnd, direct_.Add("bfOffBits", 12), "too_large");
    Add(kPaletteMissing,
        With({40, 4}, &Bitmap::trailer, test::Bytes(4)).Set("bfOffBits", 54),
        "skipped");
  }

  void AddTextDamage() {
    const auto add = [&](const test::Bytes& bytes, absl::string_view variant,
                         bool dib = false) {
      Add(kTextModeDamage, {.bytes = bytes, .dib = dib}, variant);
    };
    const Bitmap rle = test::MakeBitmap({40, 4, kRle4}, 10, 3);
    const test::Bytes plain = Build(test::MakeBitmap({}, 10, 3)).bytes;
    add(test::WithCrlf(plain), "crlf");
    add(test::WithCrlf(Build(rle).bytes), "crlf_rle4");
    add(test::WithCrlf(BuildPackedDib(rle).bytes), "crlf_dib", true);
    add(test::InUtf8(plain), "utf8");
    add(test::WithCrlf(test::InUtf8(plain)), "both");
    add(test::WithReplacements(plain), "replaced");
    const File grey = direct_.Put(54, test::Bytes(48, 0x80));
    add(test::Replacing(grey.bytes, 0x80, "\xE2\x82\xAC"), "windows_1252");
    add(test::Replacing(grey.bytes, 0x80, "\xF0\x90\x80\x80"), "unknown_page");

    const File own_crlf = direct_.Put(56, {'\r', '\n'});
    add(test::WithGitCrlf(own_crlf.Put(60, {'\n'}).bytes), "git_crlf");
    add(test::WithLf(own_crlf.bytes), "lf");
    const Bitmap tall = test::MakeBitmap({12, 1}, 5, 10);
    add(test::WithCrlf(Build(std::vector<Member>{tall, tall}).bytes), "array");
    const test::Bytes icon =
        test::BuildIco({test::MakeIconMember(24, 10, 2)}).bytes;
    Add(kTextModeDamage, {test::WithCrlf(icon)}, "crlf_ico", {.ico = true});
    Add(kTextModeDamage, {test::InUtf8(icon)}, "utf8_ico", {.ico = true});
  }

  void AddForeignFormats() {
    using std::string_view_literals::operator""sv;
    const std::pair<const char*, std::string_view> formats[] = {
        {"base64", "Qk1mAAAAAAAAADYAAAAoAAAA\n"},
        {"data_url", "data:image/bmp;base64,Qk1m"},
        {"heic",
         "\0\0\0\x10"
         "ftypheic\0\0\0\0"sv},
        {"avif",
         "\0\0\0\x10"
         "ftypavif\0\0\0\0"sv},
        {"text", "a line of text\n"},
        {"xml", "\xEF\xBB\xBF<?xml version=\"1.0\"?><a/>"}};
    for (const auto& [name, text] : formats) {
      Add(kNotBmp, {ToBytes(text)}, name);
    }
    Add(kNotBmp, {test::Replacing(direct_.Truncate(54).bytes, 'B', "\r\nB")},
        "prefix");
    Add(kHeaderSizeUnknown, {ToBytes("BMW,320d,2019,41000\n")}, "text");
    Add(kHeaderSizeUnknown,
        {test::Replacing(direct_.Truncate(54).bytes, 'M', "M..")}, "unpacked");
    Add(kHeaderSizeUnknown,
        direct_.Set("biSize", 40 << 24).Set("biPlanes", 1 << 8), "big_endian");
  }

  void AddHeaderFaults() {
    Add(kHeaderSizeUnknown, direct_.Set("biSize", 0x80000000));
    Add(kReservedNotZero, direct_.Set("bfReserved1", 7));
    Add(kDimensionsInvalid, direct_.Set("biWidth", 0), "width");
    Add(kDimensionsInvalid, direct_.Set("biHeight", 0x80000000), "height");
    Add(kPlanesNotOne, direct_.Set("biPlanes", 3));
    Add(kBitDepthInvalid, direct_.Set("biBitCount", 7));
    Add(kCompressionUnsupported, direct_.Set("biCompression", 11));
    Add(kCompressionDepthMismatch, direct_.Set("biCompression", 1));
    Add(kCompressionDepthMismatch,
        TinyFile({40, 4, kRle4}).Set("biCompression", 1), "swapped");
    Add(kTopDownCompressed, TinyFile({40, 4, kRle4}).Set("biHeight", -3));
    Add(kTopDownCompressed, TinyFile({64, 24, kRle24}).Set("biHeight", -3),
        "rle24");
    Add(kResolutionImplausible, direct_.Set("biXPelsPerMeter", -1));
    Add(kHeaderFieldIgnored,
        TinyFile({124, 24}).Set("bV5CSType", 0).Set("bV5GammaRed", 1));
    Add(kHeaderFieldIgnored, TinyFile({64, 24}).Set("usRendering", 1), "os2");
  }

  void AddMaskFaults() {
    Add(kMasksOn24Bit, TinyFile({40, 24, kBitfields, test::kMasks888}));
    Add(kMaskNotContiguous, masked_.Set("bV5BlueMask", 0x15));
    Add(kMasksOverlap, masked_.Set("bV5BlueMask", 0x3F));
    Add(kMaskTooWide, masked_.Set("bV5RedMask", 0x1F800));
    Add(kHeaderFieldIgnored,
        TinyFile({108, 16, kBitfields, test::kMasks565})
            .Set("bV5AlphaMask", 0xFF000000),
        "alpha_mask");
    Add(kMaskEmpty, masked_.Set("bV5GreenMask", 0));
    Add(kSpareBitsSet, SetByte(TinyFile({40, 16}), Part::kPixels, 1, 0x80));
    Bitmap alpha = Tiny({124, 32, kBitfields, test::kMasks8888});
    alpha.at(1, 1) = 0x00123456;
    Add(kColourUnderTransparency, Build(alpha));
    for (uint64_t& sample : alpha.samples) sample &= 0xFFFFFF;
    Add(kAlphaAllZero, Build(alpha));
  }

  void AddPaletteFaults() {
    const auto with_entries = [](const Form& form, size_t count) {
      Bitmap bitmap = Tiny(form);
      bitmap.palette.resize(count);
      return Build(bitmap);
    };
    Add(kPaletteTooLarge, with_entries({40, 1}, 5));
    Add(kPaletteTooLarge, with_entries({40, 8}, 260), "over_256");
    Add(kPaletteTruncated, with_entries({40, 4}, 3).Set("biClrUsed", 16));
    Add(kPaletteMissing, with_entries({40, 8}, 0));
    Add(kPaletteUnneeded, with_entries({40, 24}, 2));
    Add(kIndexOutOfRange, with_entries({40, 4}, 2));
    Add(kIndexOutOfRange, with_entries({40, 8, kRle8}, 2), "rle8");
    Add(kPaletteReservedNotZero, SetByte(indexed_, Part::kPalette, 3, 0xFF));
    Add(kImportantCountTooLarge, indexed_.Set("biClrImportant", 17));
  }

  void AddExtensionFaults() {
    const Options extended = {.embedded_decoder = &StandInDecoder(),
                              .profile_converter = &StandInConverter()};
    const File tagged = With({124, 24}, &Bitmap::profile, ToBytes("profile"));
    Add(kProfileDropped, tagged);
    const auto ending_in = [&](std::string_view mark) {
      return With({124, 24}, &Bitmap::profile, test::RgbProfile(mark));
    };
    Add(kProfileDropped, ending_in("!"), "unreadable", extended);
    Add(kProfileNotApplied, ending_in(""));
    Add(kProfileNotApplied, ending_in("$"), "costly", extended);
    Add(kProfileLinked, tagged.Set("bV5CSType", 0x4C494E4B));
    Add(kProfileOutOfBounds, tagged.Set("bV5ProfileSize", 0xFFFFFFFF));
    Add(kProfileOutOfBounds, tagged.Add("bV5ProfileData", -8), "in_pixels");
    test::Bytes icc(40);
    std::ranges::copy(ToBytes("acsp"), icc.begin() + 36);
    Add(kPixelsTruncated,
        With({124, 24}, &Bitmap::profile, icc).Set("biHeight", 4),
        "by_profile");
    Add(kProfileApplied, With({124, 4}, &Bitmap::profile, test::RgbProfile()),
        "", extended);
    Add(kProfileApplied,
        With({124, 32, kBitfields, test::kMasks8888}, &Bitmap::profile,
             test::RgbProfile()),
        "alpha", extended);
    Bitmap embedded = {.form = {40, 0, kPng},
                       .width = 5,
                       .height = 3,
                       .data = ToBytes("stream")};
    Add(kEmbeddedImage, Build(embedded));
    embedded.data = ToBytes("#stream");
    Add(kEmbeddedImage, Build(embedded), "unsupported", extended);
    embedded.data = ToBytes("!\x1B[2J\xFF");
    Add(kEmbeddedImageInvalid, Build(embedded), "", extended);
    embedded.data = ToBytes("?stream\x02");
    Add(kEmbeddedImageFlawed, Build(embedded), "", extended);
  }

  void AddRleFaults(const Form& form) {
    const std::string variant = absl::StrCat("rle", form.bits);
    const auto add = [&](Code code, const RleWriter& commands) {
      Add(code, WithData(form, commands.bytes()), variant);
    };
    const auto rows = [&](int count) {
      RleWriter commands(form.bits);
      for (int i = 0; i < count; ++i) commands.Repeat(5, 1).EndRow();
      return commands;
    };
    if (form.bits != 24) {
      add(kRleRunIntoPadding, rows(2).Repeat(7, 1).EndBitmap());
    }
    add(kRleRunOverrun, rows(1)
                            .Repeat(255, 1)
                            .EndRow()
                            .Literal(std::vector<uint64_t>(11, 1))
                            .EndBitmap());
    add(kRleDeltaOverrun,
        rows(1).Delta(9, 0).Repeat(2, 1).Delta(0, 90).Repeat(2, 1).EndBitmap());
    add(kRleRowsOverrun, rows(4).EndBitmap());
    add(kRleEndMissing, rows(3));
    add(kRlePixelsSkipped,
        rows(0).Repeat(1, 1).Delta(2, 1).Repeat(1, 1).EndBitmap());
    Add(kPixelsTruncated,
        CutBy(WithData(form, rows(1).Literal({1, 0, 1, 0, 1}).bytes()), 2),
        variant);
  }

  void AddOs2Faults() {
    const Form huffman = {64, 1, kHuffman};
    test::HuffmanWriter overrun;
    overrun.White(64).EndOfLine().White(2).Black(3).EndOfLine().White(5);
    Add(kHuffmanInvalid, WithData(huffman, overrun.bytes()), "overrun");
    Add(kHuffmanInvalid,
        WithData(huffman, test::HuffmanWriter().White(2).Black(63).bytes()),
        "black_overrun");
    test::HuffmanWriter bad_code;
    bad_code.White(1).Bits("000000001").EndOfLine().White(5).White(5);
    Add(kHuffmanInvalid, WithData(huffman, bad_code.bytes()), "code");
    Add(kPixelsTruncated,
        WithData(huffman, test::HuffmanWriter().White(5).White(2).bytes()),
        "huffman");

    const File array =
        Build(std::vector<Member>{Tiny({12, 1}), Tiny({12, 24})});
    Add(kArrayMembersDropped, array);
    Add(kArrayChainInvalid,
        array.Set("offNext", static_cast<int64_t>(array.Get("offNext")), 1),
        "loop");
    Add(kArrayChainInvalid, array.Set("offNext", 0xFFFFFFF8), "outside");
    Add(kArrayChainInvalid, array.Set("bfType", 0x4142, 1), "nested");
    Add(kMemberNotFound, array, "", {.member = 2});

    test::Icon icon = test::MakeIcon(Container::kColourIcon, {12, 4}, 5, 3);
    Add(kIconMaskInvalid, Build(icon).Set("biHeight", 5), "odd_height");
    Add(kIconMaskInvalid, Build(icon).Set("biWidth", 4, 1), "other_width");
    Add(kPixelsTruncated, CutBy(Build(icon), 18), "icon");
    Add(kPixelsTruncated, Build(icon).Add("bfOffBits", -4, 1), "in_mask");
    icon.and_bit(0, 0) = icon.xor_bit(0, 0) = 1;
    Add(kIconInversionDropped, Build(icon));
  }

  void AddIconFaults() {
    const Options ico = {.ico = true};
    const test::IconMember small = test::MakeIconMember(1, 3, 2);
    const File icon = test::BuildIco({small, test::MakeIconMember(32, 2, 2)});
    Add(kIconDirectoryInvalid, icon.Set("dwImageOffset", 6), "", ico);
    Add(kIconEntryMismatch, icon.Add("bWidth", 1), "", ico);
    Add(kIconMemberSkipped,
        test::BuildIco({small, test::MakeIconMember(1, 257, 1)}), "", ico);
    Add(kEmbeddedImage, test::BuildIco({test::MakePngMember(2, 2)}), "ico",
        ico);
    Add(kEmbeddedImage, test::BuildIco({small, test::MakePngMember(2, 2)}),
        "ico_member", ico);
    Add(kPixelsTruncated, CutBy(test::BuildIco({small}), 6), "ico", ico);

    test::IconMember odd = {Tiny({}), std::vector<uint64_t>(15)};
    odd.mask_not_padded = true;
    Add(kIconMaskShort, test::BuildIco({odd, small}), "", ico);
    odd.mask_not_padded = false;
    odd.height_not_doubled = true;
    Add(kIconLayoutWrong, test::BuildIco({odd}), "height", ico);
    Add(kIconLayoutWrong,
        test::BuildIco({test::MakeIconMember(32, 8, 2)}).Set("biBitCount", 24),
        "depth", ico);
    test::IconMember sprite = test::MakeIconMember(24, 5, 3);
    sprite.colour.stride = 18;
    Add(kIconLayoutWrong, test::BuildIco({sprite}).Add("dwBytesInRes", -6),
        "by_width", ico);
    Add(kIconLayoutWrong,
        test::BuildIco({test::MakeIconMember(4, 5, 3)}).Set("biClrUsed", 2),
        "full_palette", ico);
    test::IconMember tagged = {Tiny({124, 24})};
    tagged.colour.profile = ToBytes("a profile in place of the mask");
    Add(kIconMaskShort, test::BuildIco({tagged}), "profile", ico);
    Add(kHeaderSizeUnknown, icon.Set("biSize", 0x4D42), "ico_file_header", ico);
    Add(kPixelsTruncated,
        BuildPackedDib(test::MakeBitmap({}, 2, 2)).Set("biHeight", 4),
        "icon_resource");
  }

  void AddLimits() {
    const auto sized = [](const File& file, int64_t width, int64_t height) {
      return file.Set("biWidth", width).Set("biHeight", height);
    };
    Add(kPayloadDefused, Build(test::MakeBitmap({}, 4, 1))
                             .Put(54, test::ToBytes("<?php 42 ?> ")));
    Add(kLimitInputSize, indexed_, "", {.limits = {.max_input_size = 100}});
    Add(kLimitSide, sized(direct_, 262145, 1));
    Add(kLimitPixels, sized(direct_, 16385, 16384));
    Add(kLimitExpansion, sized(TinyFile({40, 4, kRle4}), 8192, 8192));
    Add(kLimitMembers,
        Build(std::vector<Member>(65, test::MakeBitmap({12, 24}, 1, 1))));
    Add(kLimitOutputSize, sized(TinyFile({40, 64}), 1 << 24, 1 << 24), "",
        {.limits = NoLimits()});
    Add(kLimitWork,
        {test::SharingArray(test::HeadersOf({40, 8, kRle8}, 1, 262144), 15,
                            {0, 1})});
  }

  const File direct_ = TinyFile({40, 24});
  const File indexed_ = TinyFile({40, 4});
  const File masked_ = TinyFile({40, 16, kBitfields, test::kMasks565});
  std::vector<Seed> seeds_;
};

}  // namespace

std::vector<Seed> FaultSeeds() { return FaultSeedList().List(); }

}  // namespace bmpsan::fuzz
