// The parts of the PNG encoder, in cases that a file seldom or never brings
// about.

#include "png/encoder.h"

#include <zlib.h>

#include <string>
#include <utility>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "bmpsan/codecs.h"
#include "gmock/gmock.h"
#include "png/chunks.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/png.h"

namespace bmpsan::test {
namespace {

TEST(PngChunks, AreCutAgainWhereACrcSpellsAnOpener) {
  const std::pair<const char*, std::vector<const char*>> cases[] = {
      {"abc", {"abc"}},
      {"dakf", {"dak", "f"}},  // The CRC ends in "PE", and zeros follow it.
      {"cnq", {"c", "nq"}}};   // After "cn", the CRC of "q" is at fault too.
  for (const auto& [stream, chunks] : cases) {
    Bytes written;
    EXPECT_TRUE(png::ChunkWriter(PngCompressor(), written)
                    .AddImageData(AsBytes(absl::string_view(stream))));
    Bytes expected;
    for (const absl::string_view chunk : chunks) {
      png::ChunkWriter(PngCompressor(), expected).Add("IDAT", AsBytes(chunk));
    }
    EXPECT_EQ(written, expected) << stream;
  }
}

// Every chunk of one type has a CRC that spells "<?".
class UnluckyCrc final : public StoringCompressor {
 public:
  explicit UnluckyCrc(std::string type) : type_(std::move(type)) {}

  uint32_t Crc32(absl::Span<const uint8_t> bytes) const override {
    ++calls;
    return std::string(bytes.begin(), bytes.begin() + 4) == type_ ? 0x3C3F : 0;
  }

  mutable size_t calls = 0;

 private:
  std::string type_;
};

TEST(PngChunks, ThatAlwaysSpellAnOpenerSoonRefuseTheFile) {
  Bitmap bitmap = IndexedPicture(Bytes(4000, 1), 100);
  bitmap.x_resolution = bitmap.y_resolution = 2835;
  for (const char* type : {"IHDR", "PLTE", "pHYs", "IDAT"}) {
    const UnluckyCrc compressor(type);
    Options options = AsPng({.keep_palette = true});
    options.compressor = &compressor;
    const Report report = Sanitized(Build(bitmap).bytes, options).report;
    EXPECT_EQ(report.verdict, kRejected) << type;
    EXPECT_NE(report.Find(kPayloadInOutput), nullptr) << type;
    EXPECT_LT(compressor.calls, 2000U) << type;
  }
}

TEST(PngChunks, RefuseAFileOnceAndKeepItsOtherFindings) {
  Bitmap bitmap = MakeBitmap({.bits = 1}, '#' << 8 | '{', 1);
  bitmap.trailer = ToBytes("<script>");
  const UnluckyCrc compressor("IDAT");
  Options options = AsPng({.allow = {kPayloadInOutput}});
  options.compressor = &compressor;
  const Report report = Sanitized(Build(bitmap).bytes, options).report;
  std::vector<Code> codes;
  codes.reserve(report.diagnostics.size());
  for (const Diagnostic& each : report.diagnostics) codes.push_back(each.code);
  EXPECT_THAT(codes, testing::UnorderedElementsAre(
                         kPayloadInOutput, kTrailingData, kPayloadInInput));
  EXPECT_EQ(report.payloads.size(), 1U);
}

// The number of lines that are compressed at once, and the filter of the first.
using Segments = std::vector<std::pair<size_t, int>>;

// Its first results cannot be cut.
class SegmentRecorder final : public StoringCompressor {
 public:
  SegmentRecorder(size_t line_size, size_t failures)
      : line_size_(line_size), failures_(failures) {}

  absl::StatusOr<size_t> Compress(absl::Span<const uint8_t> bytes,
                                  int /*level*/, bool /*is_last*/,
                                  absl::Span<uint8_t> room) const override {
    segments.emplace_back(bytes.size() / line_size_, bytes[0]);
    const bool fails = segments.size() <= failures_;
    std::ranges::copy(ToBytes(fails ? "<q<a" : "fine"), room.begin());
    return 4;
  }

  mutable Segments segments;

 private:
  size_t line_size_;
  size_t failures_;
};

TEST(PngSegments, HalveAfterAFailureAndDoubleAfterASuccess) {
  const auto segments = [](size_t line_size, int64_t height, size_t failures) {
    const SegmentRecorder recorder(line_size, failures);
    Options options = AsPng({.salvage = true, .limits = {.max_side = 1 << 20}});
    options.compressor = &recorder;
    const File file =
        Build(MakeBitmap({.bits = 1}, 1, 1))
            .Set("biWidth", 8 * (static_cast<int64_t>(line_size) - 1))
            .Set("biHeight", height);
    EXPECT_TRUE(Check(MemorySource(file.bytes), options).ok());
    return recorder.segments;
  };
  EXPECT_EQ(segments(1024, 4100, 0), (Segments{{2048, 0}, {2048, 0}, {4, 0}}));
  EXPECT_EQ(segments(1024, 200, 3),
            (Segments{{200, 0}, {100, 0}, {64, 0}, {64, 1}, {128, 0}, {8, 0}}));
  // One line cannot be halved, however long it is.
  EXPECT_EQ(segments(70'000, 1, 9),
            (Segments{{1, 0}, {1, 1}, {1, 2}, {1, 3}, {1, 4}}));
}

TEST(PngCompressor, LeavesAStreamOpenAfterManyBlocksOrALongOne) {
  for (const Bytes& data : {Random(1).Noise(100'000), Bytes(200'000, 7)}) {
    Bytes stream(Compressor::RoomFor(data.size()));
    stream.resize(PngCompressor()
                      .Compress(data, 6, /*is_last=*/false, Span(stream))
                      .value());
    stream.insert(stream.begin(), {0x78, 0x9C});
    stream.insert(stream.end(), {3, 0});  // A last block, which is empty.
    png::Append(png::BigEndian(PngCompressor().Adler32(1, data)), stream);

    Bytes read(data.size());
    z_stream zlib = {};
    ASSERT_EQ(inflateInit(&zlib), Z_OK);
    zlib.next_in = stream.data();
    zlib.avail_in = static_cast<uInt>(stream.size());
    zlib.next_out = read.data();
    zlib.avail_out = static_cast<uInt>(read.size());
    EXPECT_EQ(inflate(&zlib, Z_FINISH), Z_STREAM_END);
    inflateEnd(&zlib);
    EXPECT_TRUE(SameBytes(read, data));
  }
}

TEST(PngCompressor, FailsWithoutRoomOrAtAnUnknownLevel) {
  const Bytes data = Random(1).Noise(100);
  Bytes room(Compressor::RoomFor(data.size()));
  EXPECT_FALSE(PngCompressor().Compress(data, 99, true, Span(room)).ok());
  room.resize(50);
  EXPECT_FALSE(PngCompressor().Compress(data, 6, true, Span(room)).ok());
}

// The PNG, or nothing, if a worker accepts a file and sends this as its BMP.
Bytes PngAfterWorkerSends(const Bitmap& bitmap) {
  const Bytes bmp = Build(bitmap).bytes;
  FakeSink pipe(/*can_discard=*/false);
  const auto worker = [&](Sink* sink, const Options& /*options*/) {
    EXPECT_TRUE(sink->Begin(bmp.size()).ok() && sink->Write(bmp).ok());
    return Check(MemorySource(Build(MakeBitmap()).bytes));
  };
  EXPECT_TRUE(png::WithEncoder(MemorySource(""), &pipe, AsPng(), worker).ok());
  return pipe.Take();
}

TEST(PngOfAHostileWorker, HasAColourForEveryIndex) {
  const Bytes file =
      PngAfterWorkerSends({{40, 8}, 2, 1, {0, 200}, std::vector(256, kBlack)});
  const EmbeddedPicture picture =
      JpegAndPngDecoder().DecodePicture(kPng, file, 2, 1).value();
  EXPECT_EQ(picture.flaw, "");
  EXPECT_EQ(picture.rgba, (Bytes{0, 0, 0, 255, 0, 0, 0, 255}));
}

TEST(PngOfAHostileWorker, HasNoSidesThatSpellAnOpener) {
  EXPECT_EQ(PngAfterWorkerSends(MakeBitmap({.bits = 1}, '<' << 8 | '?', 1)),
            Bytes());
}

}  // namespace
}  // namespace bmpsan::test
