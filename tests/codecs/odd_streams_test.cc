// Streams that their libraries would pass in silence, or refuse for nothing.

#ifdef __linux__
#include <sys/resource.h>
#endif

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bmpsan/codecs.h"
#include "gtest/gtest.h"
#include "streams.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

using streams::Chunk;
using streams::Deflate;
using streams::EndedAt;
using streams::JpegKind;
using streams::MarkerAt;
using streams::PngHeader;
using streams::PngOf;

ExpectThat ExpectStream(Compression format, const Bytes& stream, uint32_t width,
                        uint32_t height) {
  return ExpectThat(Bitmap{.form = {40, 0, format},
                           .width = width,
                           .height = height,
                           .data = stream},
                    {.embedded_decoder = &JpegAndPngDecoder()});
}

ExpectThat ExpectPng(const std::vector<Chunk>& chunks) {
  return ExpectStream(kPng, PngOf(chunks), 2, 1);
}

ExpectThat ExpectJpeg(const Bytes& stream) {
  return ExpectStream(kJpeg, stream, 21, 18);
}

Bytes Inserted(Bytes bytes, size_t at, const Bytes& more) {
  bytes.insert(bytes.begin() + static_cast<ptrdiff_t>(at), more.begin(),
               more.end());
  return bytes;
}

class OddPng : public testing::Test {
 protected:
  const Chunk header_ = PngHeader(2, 1, 8, 3);
  const Chunk palette_ = {"PLTE", {255, 0, 0, 0, 0, 255}};
  const Chunk alpha_ = {"tRNS", {255, 128}};
  const Chunk data_ = {"IDAT", Deflate({0, 0, 1})};
  const Bytes opaque_ = {255, 0, 0, 255, 0, 0, 255, 255};
};

TEST_F(OddPng, TransparencyIsNeverDropped) {
  EXPECT_EQ(ExpectPng({header_, palette_, alpha_, data_}).Is(kValid).rgba(),
            Bytes({255, 0, 0, 255, 0, 0, 255, 128}));
  const std::vector<Chunk> faulty[] = {
      {header_, palette_, {"tRNS", {255, 128, 0}}, data_},
      {header_, palette_, data_, alpha_},
      {header_, alpha_, palette_, data_},
      {header_, palette_, alpha_, alpha_, data_},
      {PngHeader(2, 1, 8, 0), {"tRNS", {0, 1, 0}}, data_}};
  for (const std::vector<Chunk>& chunks : faulty) {
    ExpectPng(chunks).Is(kRejected, {kEmbeddedImageInvalid}).Mentions("tRNS");
  }
}

TEST_F(OddPng, TransparencyThatCanMeanNothingIsAFlaw) {
  ExpectPng({header_, palette_, {"tRNS"}, data_})
      .Is(kRepairable, {kEmbeddedImageFlawed});
  ExpectPng({PngHeader(2, 1, 8, 4),
             {"tRNS", {0, 1}},
             {"IDAT", Deflate({0, 1, 2, 3, 4})}})
      .Is(kRepairable, {kEmbeddedImageFlawed});
}

TEST_F(OddPng, AnIndexPastThePaletteIsBlack) {
  for (const uint8_t depth : Bytes{2, 4, 8}) {
    Bytes line = {0};
    AppendPacked(line, {0, 2}, depth);
    EXPECT_EQ(
        ExpectPng(
            {PngHeader(2, 1, depth, 3), palette_, {"IDAT", Deflate(line)}})
            .Is(kRepairable, {kEmbeddedImageFlawed})
            .Mentions("index")
            .rgba(),
        Bytes({255, 0, 0, 255, 0, 0, 0, 255}));
  }
  // The bits after a row's last pixel are no index.
  ExpectPng({PngHeader(2, 1, 2, 3), palette_, {"IDAT", Deflate({0, 0x1F})}})
      .Is(kValid);
}

TEST_F(OddPng, InterlacedIndexesLandInTheirPlaces) {
  EXPECT_EQ(ExpectPng({PngHeader(2, 1, 1, 3, true),
                       palette_,
                       {"IDAT", Deflate({0, 0, 0, 0x80})}})
                .Is(kValid)
                .rgba(),
            opaque_);
}

TEST_F(OddPng, TheChecksumOfTheDataCountsWhereverItLies) {
  Chunk first = data_;
  Chunk second = {"IDAT", {first.data.back()}};
  first.data.pop_back();
  ExpectPng({header_, palette_, first, {"IDAT"}, second}).Is(kValid);
  ExpectPng({header_, palette_, first})
      .Is(kRepairable, {kEmbeddedImageFlawed})
      .Mentions("without a checksum");
  second.data[0] ^= 1;
  ExpectPng({header_, palette_, first, second})
      .Is(kRejected, {kEmbeddedImageInvalid})
      .Mentions("checksum");
}

TEST_F(OddPng, ADiscardedChunkNeedsItsChecksumAndItsPlace) {
  const Chunk text = {"zTXt", {'a', 0, 0, 42}};
  ExpectPng({header_, text, palette_, data_, text}).Is(kValid);
  Bytes damaged = PngOf({header_, palette_, data_, text});
  damaged[damaged.size() - 13] ^= 1;
  ExpectStream(kPng, damaged, 2, 1)
      .Is(kRejected, {kEmbeddedImageInvalid})
      .Mentions("its zTXt chunk has a wrong checksum");
  ExpectPng({text, header_, palette_, data_})
      .Is(kRejected, {kEmbeddedImageInvalid});
  const Chunk start = {"IDAT", {data_.data.begin(), data_.data.begin() + 3}};
  const Chunk end = {"IDAT", {data_.data.begin() + 3, data_.data.end()}};
  ExpectPng({header_, palette_, start, text, end})
      .Is(kRejected, {kEmbeddedImageInvalid});
}

TEST_F(OddPng, SurplusDataIsAFlawUpToABound) {
  const std::vector<Chunk> surplus[] = {
      {header_, palette_, {"IDAT", Deflate({0, 0, 1, 0})}},
      {header_,
       palette_,
       {"IDAT", Inserted(data_.data, data_.data.size(), {7})}},
      {header_, palette_, data_, data_}};
  for (const std::vector<Chunk>& chunks : surplus) {
    EXPECT_EQ(ExpectPng(chunks)
                  .Is(kRepairable, {kEmbeddedImageFlawed})
                  .Mentions("surplus")
                  .rgba(),
              opaque_);
  }
  ExpectPng({header_, palette_, {"IDAT", Deflate(Bytes(2 << 20))}})
      .Is(kRejected, {kEmbeddedImageInvalid});
}

TEST_F(OddPng, SixteenBitsAreRounded) {
  // 0x00FF / 257 is 0.99, and 0xFF00 / 257 is 254.01.
  EXPECT_EQ(ExpectPng({PngHeader(2, 1, 16, 0),
                       {"IDAT", Deflate({0, 0x00, 0xFF, 0xFF, 0x00})}})
                .Is(kValid)
                .rgba(),
            Bytes({1, 1, 1, 255, 254, 254, 254, 255}));
  // The transparent colour is matched at all 16.
  EXPECT_EQ(ExpectPng({PngHeader(2, 1, 16, 0),
                       {"tRNS", {0, 1}},
                       {"IDAT", Deflate({0, 0, 1, 0, 2})}})
                .Is(kValid)
                .rgba(),
            Bytes({0, 0, 0, 0, 0, 0, 0, 255}));
}

TEST(OddStream, BytesAfterItsEndAreATrailer) {
  for (const Compression format : {kJpeg, kPng}) {
    const Bytes stream =
        format == kJpeg ? streams::Jpeg(21, 18)
                        : streams::Png(21, 18, streams::GradientRgba(21, 18));
    const auto followed_by = [&](const Bytes& more) {
      return ExpectStream(format, Inserted(stream, stream.size(), more), 21,
                          18);
    };
    followed_by({}).Is(kValid);
    followed_by({0, 0}).Is(kValid, {kAlignmentPadding});
    followed_by(ToBytes("foreign"))
        .Is(kRepairable, {kTrailingData, kImageSizeMismatch})
        .At(54 + stream.size(), 7);
  }
}

TEST(OddJpeg, NeedsEveryComponent) {
  const Bytes whole = streams::Jpeg(21, 18, JpegKind::kScanPerComponent);
  ExpectJpeg(whole).Is(kValid);
  for (const int scans : {1, 2}) {
    ExpectJpeg(EndedAt(whole, MarkerAt(whole, 0xDA, scans)))
        .Is(kRejected, {kEmbeddedImageInvalid})
        .Mentions("of its 3 colour components");
  }
}

TEST(OddJpeg, ThatLeavesOutDetailIsFlawed) {
  const Bytes whole = streams::Jpeg(21, 18, JpegKind::kProgressive);
  ExpectJpeg(whole).Is(kValid);
  ExpectJpeg(EndedAt(whole, MarkerAt(whole, 0xDA, 9)))
      .Is(kRepairable, {kEmbeddedImageFlawed});
}

TEST(OddJpeg, IsReadWhereDecodersAgree) {
  const Bytes whole = streams::Jpeg(21, 18, JpegKind::kProgressive);
  Bytes version_two = whole;
  version_two.at(11) = 2;
  for (const Bytes& odd :
       {version_two, Inserted(whole, MarkerAt(whole, 0xDB), {0}),
        Inserted(whole, MarkerAt(whole, 0xDA, 1), {7})}) {
    EXPECT_EQ(ExpectJpeg(odd).Is(kRepairable, {kEmbeddedImageFlawed}).rgba(),
              ExpectJpeg(whole).rgba());
  }
}

TEST(OddJpeg, BytesLeftOverFromAScanAreDamage) {
  const Bytes whole = streams::Jpeg(21, 18);
  ExpectJpeg(Inserted(whole, whole.size() - 2, Bytes(40, 7)))
      .Is(kRejected, {kEmbeddedImageInvalid});
}

// A lossless frame of 4 bits. Before version 3 the library refuses it itself.
TEST(OddJpeg, OfFewerBitsIsRefused) {
  Bytes jpeg = {0xFF, 0xD8, 0xFF, 0xC3, 0,    11,   4, 0,  1, 0, 2,
                1,    1,    0x11, 0,    0xFF, 0xC4, 0, 20, 0, 1};
  jpeg.resize(jpeg.size() + 16);  // One code, for a difference of 0.
  jpeg = Inserted(jpeg, jpeg.size(),
                  {0xFF, 0xDA, 0, 8, 1, 1, 0, 1, 0, 0, 0x3F, 0xFF, 0xD9});
  ExpectStream(kJpeg, jpeg, 2, 1).Is(kRejected, {kEmbeddedImageInvalid});
}

#ifdef __linux__

int64_t PeakMemoryInMiB() {
  rusage usage = {};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

TEST(OddStream, TakesNoMemoryForASizeThatIsOnlyClaimed) {
  constexpr uint32_t kSide = 0x3000;  // 576 MiB of pixels.
  Bytes jpeg = streams::Jpeg(21, 18);
  for (const size_t field : {5U, 7U}) {
    jpeg.at(MarkerAt(jpeg, 0xC0) + field) = kSide >> 8;
    jpeg.at(MarkerAt(jpeg, 0xC0) + field + 1) = 0;
  }
  const Chunk some_rows = {"IDAT", Deflate(Bytes(4 << 20))};
  const std::pair<Compression, Bytes> claims[] = {
      {kJpeg, jpeg},
      {kJpeg, Bytes(1000)},
      {kPng, Bytes(1000)},
      {kPng, PngOf({PngHeader(kSide, kSide, 8, 0), some_rows})},
      {kPng, PngOf({PngHeader(kSide, kSide, 8, 0, true), some_rows})}};
  const int64_t before = PeakMemoryInMiB();
  for (const auto& [format, stream] : claims) {
    ExpectThat(Bitmap{.form = {40, 0, format},
                      .width = kSide,
                      .height = kSide,
                      .data = stream},
               {.embedded_decoder = &JpegAndPngDecoder(),
                .limits = {.max_expansion = 1 << 30}})
        .Is(kRejected, {kEmbeddedImageInvalid});
  }
  EXPECT_LT(PeakMemoryInMiB() - before, 64);
}

#endif

}  // namespace
}  // namespace bmpsan::test
