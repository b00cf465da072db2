#include "support/png.h"

#include <string>
#include <tuple>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "bmpsan/codecs.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// IHDR's depth, colour type and interlacing.
using Kind = std::tuple<int, int, int>;
constexpr int kGrey = 0;
constexpr int kRgb = 2;
constexpr int kPalette = 3;
constexpr int kRgba = 6;

uint32_t NumberAt(const Bytes& bytes, size_t at) {
  uint32_t value = 0;
  for (size_t i = 0; i < 4; ++i) value = value << 8 | bytes.at(at + i);
  return value;
}

// Sanitizes, and holds the result to what is true of every PNG.
struct Png {
  explicit Png(const Bytes& input, const Options& options = AsPng()) {
    FakeSink pipe(/*can_discard=*/false);
    report = Sanitize(MemorySource(input), pipe, options).value();
    EXPECT_EQ(pipe.whole(), report.accepted());
    bytes = pipe.Take();
    EXPECT_FALSE(report.canonical);
    if (!options.scrub) {
      EXPECT_EQ(Check(MemorySource(input), options).value(), report);
    }
    if (!report.accepted()) return;
    EXPECT_EQ(report.output->format, OutputFormat::kPng);
    EXPECT_EQ(report.output->size, bytes.size());
    EXPECT_EQ(HoldsAnyOpener(bytes), report.Find(kPayloadInOutput) != nullptr);
    EmbeddedPicture picture =
        JpegAndPngDecoder()
            .DecodePicture(kPng, bytes, report.image->width,
                           report.image->height)
            .value();
    EXPECT_EQ(picture.flaw, "");
    EXPECT_EQ(picture.trailing_bytes, 0U);
    rgba = std::move(picture.rgba);
  }
  explicit Png(const Bitmap& bitmap, const Options& options = AsPng())
      : Png(Build(bitmap).bytes, options) {}

  Kind kind() const { return {bytes.at(24), bytes.at(25), bytes.at(28)}; }

  // The data of all the chunks of a type, or with none, their types.
  Bytes Chunks(const std::string& type = "") const {
    Bytes found;
    for (size_t at = 8; at < bytes.size(); at += 12 + NumberAt(bytes, at)) {
      const uint8_t* name = &bytes.at(at + 4);
      if (type.empty()) found.insert(found.end(), name, name + 4);
      if (std::string(name, name + 4) != type) continue;
      found.insert(found.end(), name + 4, name + 4 + NumberAt(bytes, at));
    }
    return found;
  }

  testing::AssertionResult Shows(const Bitmap& bitmap) const {
    return SameBytes(rgba, ToRgba(Shown(bitmap)));
  }

  Report report;
  Bytes bytes;
  Bytes rgba;
};

constexpr Form kWithAlpha = {124, 32, kBitfields, kMasks8888};

Bitmap Grey(uint32_t bits, uint32_t width = 19, uint32_t height = 7) {
  Bitmap bitmap = MakeBitmap({.bits = bits}, width, height);
  bitmap.palette = GreyRamp(bits);
  return bitmap;
}

Bitmap Reds(uint32_t bits, uint32_t width = 19, uint32_t height = 7) {
  Bitmap bitmap = MakeBitmap({.bits = bits}, width, height);
  bitmap.palette = IndexedPicture({0}, 1).palette;
  bitmap.palette.resize(size_t{1} << bits);
  return bitmap;
}

Options Storing(Options options = {.keep_palette = true}) {
  static const StoringCompressor kCompressor;
  options = AsPng(options);
  options.compressor = &kCompressor;
  return options;
}

TEST(Png, IsExactForEveryForm) {
  for (const Form& form : AllForms()) {
    for (const uint32_t width : {1U, 19U, 64U}) {
      const Bitmap bitmap = MakeBitmap(form, width);
      EXPECT_TRUE(Png(bitmap).Shows(bitmap)) << NameOf(form) << " " << width;
    }
  }
}

TEST(Png, HasTheDepthOfThePicture) {
  for (const uint32_t bits : {1U, 4U, 8U}) {
    EXPECT_EQ(Png(Grey(bits)).kind(), Kind(bits, kGrey, 0));
    EXPECT_EQ(Png(Reds(bits)).kind(), Kind(bits, kPalette, 0));
    EXPECT_EQ(Png(Reds(bits)).report.output->bits_per_pixel, bits);
  }
  EXPECT_EQ(Png(MakeBitmap()).kind(), Kind(8, kRgb, 0));
  EXPECT_EQ(Png(MakeBitmap(kWithAlpha)).kind(), Kind(8, kRgba, 0));
}

TEST(Png, HasNothingButThePicture) {
  EXPECT_EQ(Png(Grey(1, 2, 2)).Chunks(), ToBytes("IHDRIDATIEND"));
  Bitmap bitmap = Reds(1, 2, 2);
  bitmap.samples = {0, 1, 1, 0};
  bitmap.x_resolution = bitmap.y_resolution = 2835;
  bitmap.trailer = ToBytes("more");
  EXPECT_EQ(Png(bitmap).Chunks(), ToBytes("IHDRPLTEpHYsIDATIEND"));
}

void ExpectAnotherKind(const Bitmap& bitmap, const Kind& kind) {
  SCOPED_TRACE(bitmap.height);
  const Png png(bitmap);
  EXPECT_EQ(png.kind(), kind);
  EXPECT_TRUE(png.Shows(bitmap));
  EXPECT_EQ(
      std::ranges::count(png.report.output->changes, Change::kDepthRaised),
      std::get<2>(kind) == 0 ? 1 : 0);
}

TEST(Png, WidensUntilTheCrcOfTheHeaderSpellsNothing) {
  ExpectAnotherKind(Grey(1, 1, 45), {2, kGrey, 0});
  ExpectAnotherKind(Reds(1, 2, 30), {2, kPalette, 0});
  ExpectAnotherKind(Reds(4, 2, 152), {8, kPalette, 0});
  ExpectAnotherKind(Grey(8, 2, 56), {8, kRgb, 0});
  ExpectAnotherKind(Reds(8, 2, 171), {8, kRgb, 0});
  ExpectAnotherKind(MakeBitmap({}, 2, 150), {8, kRgba, 0});
  ExpectAnotherKind(MakeBitmap(kWithAlpha, 2, 325), {16, kRgba, 0});
  // Leave to write sides that spell an opener is no leave for a CRC.
  EXPECT_EQ(Png(Grey(1, 1, 45), AsPng({.allow = {kPayloadInOutput}})).kind(),
            Kind(2, kGrey, 0));
}

TEST(Png, WidensTo16BitsIfAlphaDoesNotHelp) {
  ExpectAnotherKind(MakeBitmap({}, 532, 201), {16, kRgb, 0});
  // The height, the depth and the type would spell a record of ZIP.
  ExpectAnotherKind(MakeBitmap({}, 1, 'P' << 8 | 'K'), {16, kRgb, 0});
}

TEST(Png, InterlacesIfNoWiderKindWillDo) {
  ExpectAnotherKind(MakeBitmap(kWithAlpha, 81, 458), {8, kRgba, 1});
}

TEST(Png, RaisesNoDepthThatTheInputHadOrDidNotState) {
  Bitmap opaque = MakeBitmap(kWithAlpha, 2, 150);
  for (uint64_t& sample : opaque.samples) sample |= 0xFF000000;
  const Png png(opaque);
  EXPECT_EQ(png.kind(), Kind(8, kRgba, 0));
  EXPECT_THAT(png.report.output->changes, IsEmpty());

  const Bitmap embedded = {.form = {40, 0, kPng},
                           .width = 19,
                           .height = 7,
                           .data = Png(MakeBitmap()).bytes};
  EXPECT_THAT(Png(embedded, AsPng({.embedded_decoder = &JpegAndPngDecoder()}))
                  .report.output.value()
                  .changes,
              IsEmpty());
}

TEST(Png, WritesColoursIfThePaletteSpellsAnOpener) {
  Bitmap bitmap = Reds(1);
  bitmap.palette[1] = {'<', '?', 0};
  const Png png(bitmap);
  EXPECT_EQ(png.kind(), Kind(8, kRgb, 0));
  EXPECT_TRUE(png.Shows(bitmap));
}

TEST(Png, AddsAnEntryIfThePalettesLengthSpellsAnOpener) {
  Bytes indexes;
  for (uint8_t index = 0; index < '<' / 3; ++index) indexes.push_back(index);
  const Bitmap bitmap = IndexedPicture(indexes, 20);
  const Png png(bitmap);
  EXPECT_EQ(png.Chunks("PLTE").size(), 63U);
  EXPECT_TRUE(png.Shows(bitmap));
}

TEST(Png, HasAFullPaletteBelow8Bits) {
  Bitmap bitmap = Reds(4);
  for (uint64_t& sample : bitmap.samples) sample %= 3;
  EXPECT_EQ(Png(bitmap).Chunks("PLTE").size(), 48U);
}

TEST(Png, MovesTheLastValueOfAKeptPaletteForItsCrc) {
  Bitmap bitmap = Reds(1);
  bitmap.palette[1] = {5, 0, 0};
  const Png png(bitmap, AsPng({.keep_palette = true}));
  EXPECT_THAT(png.Chunks("PLTE"), ElementsAre(0, 0, 0, 5, 0, 1));
  EXPECT_THAT(png.report.output->changes, ElementsAre(Change::kColoursMoved));
}

TEST(Png, WithAKeptPaletteIsGreyOnlyIfTheGreysAreTheIndexes) {
  const Options keep = AsPng({.keep_palette = true});
  EXPECT_EQ(Png(Grey(4), keep).kind(), Kind(4, kGrey, 0));
  EXPECT_EQ(Png(Grey(1, 82, 121), keep).kind(), Kind(2, kPalette, 0));
  EXPECT_EQ(Png(MakeBitmap(), keep).kind(), Kind(8, kRgb, 0));
}

TEST(Png, KeepsEveryIndexAndMovesColoursByOneAtMost) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    Bytes spelled;
    while (spelled.size() < 768) {
      const std::string& opener = AllOpeners()[random.Below(125)];
      spelled.insert(spelled.end(), opener.begin(), opener.end());
      if (random.OneIn(2)) spelled.pop_back();
    }
    Bitmap bitmap = MakeBitmap({.bits = 8});
    for (size_t i = 0; i < 256; ++i) {
      bitmap.palette[i] = {spelled[3 * i], spelled[3 * i + 1],
                           spelled[3 * i + 2]};
    }
    const Png png(bitmap, AsPng({.keep_palette = true}));
    const Bytes written = png.Chunks("PLTE");
    ASSERT_EQ(written.size(), 768U);
    for (size_t i = 0; i < 768; ++i) ASSERT_LE(written[i] ^ spelled[i], 1);
    EXPECT_THAT(png.report.output->changes, ElementsAre(Change::kColoursMoved));
    for (size_t i = 0; i < 256; ++i) {
      bitmap.palette[i] = {written[3 * i], written[3 * i + 1],
                           written[3 * i + 2]};
    }
    ASSERT_TRUE(png.Shows(bitmap));
  }
}

TEST(Png, InterlacesOrRefusesBeforeItGivesUpKeptIndexes) {
  const Options keep = AsPng({.keep_palette = true});
  for (const Bitmap& bitmap : {Reds(1, 2, 30), Reds(4, 2, 152), Reds(8, 2, 171),
                               Reds(8, 1, 81), Reds(8, 243, 1)}) {
    const Png png(bitmap, keep);
    EXPECT_EQ(png.kind(), Kind(bitmap.form.bits, kPalette, 1));
    EXPECT_TRUE(png.Shows(bitmap));
    EXPECT_THAT(png.report.output->changes, IsEmpty());
  }
  const Report report = Png(Reds(8, 79, 69), keep).report;
  EXPECT_EQ(report.verdict, kRejected);
  EXPECT_EQ(report.diagnostics.at(0).code, kPayloadInOutput);
}

TEST(Png, MovesTheResolutionNoFurtherThanItMust) {
  const auto written = [](int32_t x, int32_t y) {
    Bitmap bitmap = MakeBitmap();
    bitmap.x_resolution = x;
    bitmap.y_resolution = y;
    const Bytes data = Png(bitmap).Chunks("pHYs");
    EXPECT_EQ(data.at(8), 1);
    return std::vector{NumberAt(data, 0), NumberAt(data, 4)};
  };
  EXPECT_THAT(written(11811, 3780), ElementsAre(11811, 3780));
  EXPECT_THAT(written(7244, 7244), ElementsAre(7245, 7245));  // Its CRC.
  EXPECT_THAT(written(0x3C2F, 0x3C2F), ElementsAre(0x3C30, 0x3C30));
  EXPECT_THAT(written(0x3C58, 0x3C58), ElementsAre(0x3C5B, 0x3C5B));  // "<X"
  EXPECT_THAT(written(0x507B, 0x507B), ElementsAre(0x507B, 0x507B));  // "P{"
  // "<B" is left after 4 steps down, or 25 up, and neither value may reach 0.
  EXPECT_THAT(written(5, 0x3C42), ElementsAre(1, 0x3C3E));
  EXPECT_THAT(written(1, 0x3C42), ElementsAre(26, 0x3C5B));
  EXPECT_THAT(written(0x3C42, 1), ElementsAre(0x3C5B, 26));
}

TEST(Png, RefusesSidesThatSpellAnOpener) {
  for (const uint32_t side : {0x237BU, 0x3C3FU, 0x7B61U}) {
    for (const Bitmap& bitmap : {Grey(1, side, 1), Grey(1, 1, side)}) {
      const Report report = Png(bitmap).report;
      EXPECT_EQ(report.verdict, kRejected);
      ASSERT_NE(report.Find(kPayloadInOutput), nullptr);
      EXPECT_THAT(report.Find(kPayloadInOutput)->message, HasSubstr("side"));

      const Png allowed(bitmap, AsPng({.allow = {kPayloadInOutput}}));
      EXPECT_EQ(allowed.report.verdict, kSalvaged);
      EXPECT_TRUE(allowed.Shows(bitmap));
      EXPECT_FALSE(HoldsAnyOpener(allowed.bytes, /*from=*/33));
    }
  }
}

TEST(Png, TakesAPictureWhoseBmpWouldOpenPhp) {
  const Bitmap bitmap = Grey(1, 16188, 1);
  EXPECT_EQ(Sanitized(Build(bitmap).bytes).report.verdict, kRejected);
  EXPECT_TRUE(Png(bitmap).Shows(bitmap));
  EXPECT_EQ(Inspect(MemorySource(Build(bitmap).bytes), AsPng()).value().report,
            Png(bitmap).report);
}

TEST(Png, CutsEveryOpener) {
  for (const std::string& opener : AllOpeners()) {
    const Bitmap bitmap = IndexedPicture(ToBytes(opener + "......"), 8);
    const Png png(bitmap, Storing());
    EXPECT_TRUE(HoldsAnyOpener(png.Chunks("IDAT"))) << opener;
    EXPECT_TRUE(png.Shows(bitmap)) << opener;
  }
}

TEST(Png, GrowsByOneChunkAByteAtMost) {
  const Bitmap bitmap = IndexedPicture(Bytes(20'000, '<'), 1000);
  const Png png(bitmap, Storing());
  EXPECT_TRUE(png.Shows(bitmap));
  EXPECT_GT(png.bytes.size(), 12U * 20'000);
  EXPECT_LT(png.bytes.size(), 13U * 20'000 + 1000);
}

// Fails to be cut on the first tries, and counts its work.
class Stubborn final : public StoringCompressor {
 public:
  explicit Stubborn(size_t failures) : failures_(failures) {}

  absl::StatusOr<size_t> Compress(absl::Span<const uint8_t> bytes, int level,
                                  bool is_last,
                                  absl::Span<uint8_t> room) const override {
    work += bytes.size();
    if (calls_++ % (failures_ + 1) == failures_) {
      return PngCompressor().Compress(bytes, level, is_last, room);
    }
    std::ranges::copy(ToBytes("<q<a"), room.begin());
    return 4;
  }

  mutable size_t work = 0;

 private:
  size_t failures_;
  mutable size_t calls_ = 0;
};

TEST(Png, CompressesInAnotherWayWhereNoCutWillDo) {
  const Bitmap spelled = IndexedPicture(ToBytes("..<q<a....<l{a.."), 8);
  const Png png(spelled, Storing());
  EXPECT_TRUE(png.Shows(spelled));

  // The segments halve, and then each further failure brings another filter.
  // That looks to the left at 1 bit too, and up into the segment before.
  const std::pair<Bitmap, size_t> cases[] = {{Grey(1), 1},
                                             {Grey(8, 700, 100), 2}};
  for (const auto& [bitmap, failures] : cases) {
    const Stubborn compressor(failures);
    Options options = AsPng();
    options.compressor = &compressor;
    EXPECT_TRUE(Png(bitmap, options).Shows(bitmap));
  }
}

TEST(Png, LosesLittleWorkToSegmentsThatCannotBeCut) {
  const Bitmap bitmap = MakeBitmap({}, 400, 300);
  const Bytes file = Build(bitmap).bytes;
  const Bytes rgba = ToRgba(Shown(bitmap));
  for (const size_t failures : {1U, 2U, 3U, 4U}) {
    const Stubborn compressor(failures);
    Options options = AsPng();
    options.compressor = &compressor;
    EXPECT_TRUE(SameBytes(Png(file, options).rgba, rgba)) << failures;
    // That was a call each of Sanitize and Check.
    EXPECT_LT(compressor.work / 2, 8 * file.size());
  }
  const Stubborn compressor(1000);
  Options options = AsPng({.allow = {kPayloadInOutput}});
  options.compressor = &compressor;
  EXPECT_EQ(Png(file, options).report.verdict, kRejected);
}

TEST(Png, JoinsSegmentsThatEndAtAnyBit) {
  for (uint64_t seed = 0; seed < 24; ++seed) {
    // An interlaced picture has a segment for each pass.
    const Bitmap bitmap = MakeBitmap({.bits = 8}, 2, 171, seed);
    Bitmap reds = Reds(8, 2, 171);
    reds.samples = bitmap.samples;
    EXPECT_TRUE(Png(reds, AsPng({.keep_palette = true})).Shows(reds));
  }
  const Bitmap large = MakeBitmap(kWithAlpha, 1100, 1000);
  EXPECT_TRUE(Png(large).Shows(large));
}

TEST(Png, FiltersShadesAndNotDithering) {
  Random random(1);
  Bitmap shades = MakeBitmap({}, 400, 128);  // The least height to be sampled.
  Bitmap dithered = shades;
  const Bitmap inks = MakeBitmap({.bits = 4});
  uint64_t shade = 0;
  for (size_t i = 0; i < shades.samples.size(); ++i) {
    shade = (shade + (random.Next() & 0x010101)) & 0x7F7F7F;
    shades.samples[i] = shade;
    dithered.samples[i] = ToRgb(inks.palette[random.Below(16)]);
  }
  // They hold 3 and 4 bits a pixel. The wrong choice takes over 9.
  EXPECT_LT(Png(shades).bytes.size(), shades.samples.size());
  EXPECT_LT(Png(dithered).bytes.size(), shades.samples.size());
}

TEST(Png, GivesEachLineTheFirstFilterThatLeavesTheSmallestValues) {
  Bitmap bitmap = Grey(8, 4, 5);
  bitmap.samples = {0,   0,   0,   0,    // None, as good as any other.
                    100, 100, 100, 100,  // Sub.
                    99,  99,  99,  99,   // Paeth, which leaves one -1.
                    49,  74,  86,  92,   // Average.
                    49,  74,  86,  92};  // Up.
  const Bytes stream = Png(bitmap, Storing()).Chunks("IDAT");
  Bytes filters;
  for (size_t line = 0; line < 5; ++line) {
    filters.push_back(stream.at(7 + 5 * line));
  }
  EXPECT_THAT(filters, ElementsAre(0, 1, 4, 3, 2));
}

TEST(Png, FailsClosedIfAnOpenerGetsThrough) {
  // Nothing but the last search looks at IEND.
  class Faulty final : public StoringCompressor {
    uint32_t Crc32(absl::Span<const uint8_t> bytes) const override {
      return bytes.size() == 4 ? 0x3C3F : StoringCompressor::Crc32(bytes);
    }
  };
  const Faulty compressor;
  Options options = AsPng();
  options.compressor = &compressor;
  FakeSink pipe(/*can_discard=*/false);
  const Bytes file = Build(MakeBitmap()).bytes;
  EXPECT_TRUE(
      absl::IsInternal(Sanitize(MemorySource(file), pipe, options).status()));
  EXPECT_THAT(pipe.bytes(), IsEmpty());
}

TEST(Png, IsTheSameWhateverDefusingWouldDo) {
  const Bitmap bitmap = IndexedPicture(ToBytes("<?php print 42; ?>"), 18);
  const Png png(bitmap);
  EXPECT_TRUE(png.Shows(bitmap));
  EXPECT_EQ(png.report.Find(kPayloadDefused), nullptr);
  EXPECT_NE(png.report.Find(kPayloadInInput), nullptr);
  for (const Options& options :
       {kExact, Options{.keep_indexed = false}, UploadPreset()}) {
    EXPECT_EQ(Png(bitmap, AsPng(options)).bytes, png.bytes);
  }
  EXPECT_EQ(Png(bitmap, AsPng({.direct = true})).kind(), Kind(8, kRgb, 0));
}

TEST(Png, ScrubsOnlyTheLowestBits) {
  const Bitmap bitmap = Reds(8);
  const Png png(bitmap, AsPng({.scrub = true}));
  const Bytes exact = ToRgba(Shown(bitmap));
  ASSERT_EQ(png.rgba.size(), exact.size());
  EXPECT_NE(png.rgba, exact);
  for (size_t i = 0; i < exact.size(); ++i) {
    ASSERT_LE(png.rgba[i] ^ exact[i], i % 4 == 3 ? 0 : 1);
  }
  EXPECT_THAT(png.report.output->changes, Contains(Change::kColoursMoved));
}

TEST(Png, GivesAFourthByteAsAlphaWithTheColoursUnderIt) {
  Bitmap bitmap = MakeBitmap({.bits = 32}, 2, 1);
  bitmap.samples = {0x00102030, 0x80405060};
  EXPECT_THAT(Png(bitmap).rgba,
              ElementsAre(0x10, 0x20, 0x30, 0, 0x40, 0x50, 0x60, 0x80));
}

TEST(Png, BeginsItsSinkOnceThoughAlphaComesLate) {
  Bitmap bitmap = MakeBitmap(kWithAlpha, 9, 40);
  for (uint64_t& sample : bitmap.samples) sample |= 0xFF000000;
  bitmap.at(0, 0) = 0x80123456;
  EXPECT_TRUE(Png(bitmap, AsPng({.band_size = 64})).Shows(bitmap));
}

TEST(Png, OfAnIconMayBeLargerThanAnIconCanHold) {
  const IconMember large = MakeIconMember(32, 300, 20);
  const Bytes icon = BuildIco({MakeIconMember(8, 16, 16), large}).bytes;
  const Png png(icon, AsPng({.ico = true}));
  EXPECT_TRUE(SameBytes(png.rgba, ToRgba(Shown(large))));
  EXPECT_EQ(png.report, Png(icon, AsPng({.ico = true, .member = 1})).report);
}

TEST(Png, OfAnIconIsItsLargestPicture) {
  const IconMember large = MakeIconMember(32, 24, 24);
  const IconMember small = MakeIconMember(8, 16, 16);
  const Png png(BuildIco({large, small}).bytes, AsPng({.ico = true}));
  EXPECT_TRUE(SameBytes(png.rgba, ToRgba(Shown(large))));
  EXPECT_FALSE(png.report.output->is_icon());
  EXPECT_THAT(png.report.output->changes, Contains(Change::kPicturesDropped));

  const Png only(BuildIco({small}).bytes, AsPng({.ico = true}));
  EXPECT_TRUE(SameBytes(only.rgba, ToRgba(Shown(small))));
  EXPECT_THAT(only.report.output->changes,
              Not(Contains(Change::kPicturesDropped)));
}

TEST(Png, OfAnIconIsTheMemberThatIsAskedFor) {
  IconMember small = MakePngMember(19, 7);
  small.colour.data = Png(MakeBitmap()).bytes;
  const Bytes icon = BuildIco({small, MakeIconMember(8, 16, 16)}).bytes;
  const Options options =
      AsPng({.ico = true, .member = 0, .icon_decoder = &JpegAndPngDecoder()});
  EXPECT_TRUE(Png(icon, options).Shows(MakeBitmap()));
}

TEST(Png, IsWhatTheLimitOnTheOutputJudges) {
  Bitmap bitmap = IndexedPicture(Bytes(10'000, 1), 100);
  const uint64_t size = Png(bitmap).bytes.size();
  EXPECT_EQ(
      Png(bitmap, AsPng({.limits = {.max_output_size = size}})).report.verdict,
      kValid);
  bitmap.trailer = ToBytes("<script>");  // Only the limit is reported.
  const Report report =
      Png(bitmap, AsPng({.limits = {.max_output_size = size - 1}})).report;
  EXPECT_EQ(report.verdict, kOverLimit);
  ASSERT_EQ(report.diagnostics.size(), 1U);
  EXPECT_EQ(report.diagnostics[0].code, kLimitOutputSize);
  EXPECT_EQ(report.diagnostics[0].found, size);
  EXPECT_THAT(report.payloads, IsEmpty());
}

TEST(Png, LeavesNothingAfterAFailure) {
  const Bytes file = Build(MakeBitmap()).bytes;
  const MemorySource source(file);
  FakeSink full(/*can_discard=*/true, /*capacity=*/100);
  EXPECT_FALSE(Sanitize(source, full, AsPng()).ok());
  EXPECT_THAT(full.bytes(), IsEmpty());
  FakeSink broken_pipe(/*can_discard=*/false, /*capacity=*/100);
  EXPECT_FALSE(Sanitize(source, broken_pipe, AsPng()).ok());

  // The encoder asks once more than the pipeline does.
  const auto checks_needed = [&](const Options& options) {
    for (size_t checks = 0;; ++checks) {
      FakeSink sink(/*can_discard=*/true);
      if (Sanitize(CancelledAfter(checks, source), sink, options).ok()) {
        return checks;
      }
      EXPECT_THAT(sink.bytes(), IsEmpty());
    }
  };
  EXPECT_EQ(checks_needed(AsPng()), checks_needed(kExact) + 1);
}

TEST(Png, IsNotInspectedAfterAFailedRead) {
  const Bytes bytes = Build(MakeBitmap()).bytes;
  const FakeFile whole(bytes);
  ASSERT_TRUE(Inspect(whole, AsPng()).ok());
  const FakeFile failing(bytes, [&](size_t read, Bytes& /*bytes*/) {
    return read + 1 < whole.reads() ? absl::OkStatus()
                                    : absl::DataLossError("bad disk");
  });
  EXPECT_TRUE(absl::IsDataLoss(Inspect(failing, AsPng()).status()));
}

TEST(Png, TellsItsSinkHowMuchItHolds) {
  class Counting final : public FakeSink {
   public:
    explicit Counting(uint64_t room) : FakeSink(true), room_(room) {}
    absl::Status CountMemory(uint64_t size) override {
      most = std::max(most, size);
      return size <= room_ ? absl::OkStatus() : absl::UnavailableError("full");
    }
    uint64_t most = 0;

   private:
    uint64_t room_;
  };
  const Bytes file = Build(MakeBitmap({}, 200, 200)).bytes;
  Counting ample(UINT64_MAX);
  ASSERT_TRUE(Sanitize(MemorySource(file), ample, AsPng()).ok());
  EXPECT_GT(ample.most, file.size() + ample.bytes().size());
  Counting tight(ample.most - 1);
  EXPECT_TRUE(absl::IsUnavailable(
      Sanitize(MemorySource(file), tight, AsPng()).status()));
  EXPECT_THAT(tight.bytes(), IsEmpty());
}

TEST(Png, NeedsACompressor) {
  const absl::Status status =
      Check(MemorySource("BM"), {.format = OutputFormat::kPng}).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status));
  EXPECT_THAT(std::string(status.message()), HasSubstr("libdeflate"));
}

}  // namespace
}  // namespace bmpsan::test
