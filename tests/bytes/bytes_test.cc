#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "bytes/input.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "decode/opened_picture.h"
#include "decode/work.h"
#include "gtest/gtest.h"
#include "parse/limits.h"
#include "parse/open.h"
#include "parse/parse.h"
#include "picture/output_format.h"
#include "support/builder.h"
#include "support/fake_io.h"
#include "support/temporary_file.h"

namespace bmpsan::test {
namespace {

using enum Code;
using enum Compression;

constexpr size_t kAll = std::numeric_limits<size_t>::max();

TEST(Checked, AnOverflowSticksPastEveryLimit) {
  EXPECT_EQ(SaturatingAdd(kSaturated - 2, 1), kSaturated - 1);
  EXPECT_EQ(SaturatingAdd(kSaturated - 2, 3), kSaturated);
  EXPECT_EQ(SaturatingMul(uint64_t{1} << 32, 1U << 31), uint64_t{1} << 63);
  EXPECT_EQ(SaturatingMul(uint64_t{1} << 32, uint64_t{1} << 32), kSaturated);
  EXPECT_EQ(SaturatingSub(3, 5), 0);
  EXPECT_EQ(ClampToSize(kSaturated), kAll);
  EXPECT_EQ(ClampToSigned(kSaturated), std::numeric_limits<int64_t>::max());
}

TEST(Checked, RowSizesAreRightPast32Bits) {
  EXPECT_EQ(RowBytes(0xFFFFFFFF, 64), 0x7FFFFFFF8);
  EXPECT_EQ(RowStride(0x7FFFFFFF, 24), 0x180000000);
  EXPECT_EQ(RowBytes(9, 1), 2);
  EXPECT_EQ(RowStride(33, 1), 8);
}

TEST(Checked, OutputSizesStickToo) {
  constexpr Dimensions kHuge = {1U << 31, 1U << 31};
  EXPECT_EQ(kHuge.pixels(), uint64_t{1} << 62);
  EXPECT_EQ(kHuge.canonical_size(), kSaturated);
  EXPECT_EQ(CanonicalSize({kHuge.width, 32}, kHuge.height), kSaturated);
}

#ifndef _WIN32  // Wine would start its debugger.
TEST(SpanDeathTest, StopsAtAnIndexPastItsEnd) {
  const Bytes bytes = {1, 2, 3};
  const auto two = Span(bytes).first(2);
  EXPECT_EQ(two[1], 2);
  EXPECT_DEATH(static_cast<void>(two[2]), "");
}
#endif

TEST(Reader, TakesWhatIsThereAndKnowsItsPlace) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  Reader reader(bytes, 100);
  EXPECT_EQ(reader.Number(2), 0x0201);
  EXPECT_EQ(reader.Slice(1, kAll).offset(), 103);
  EXPECT_EQ(reader.Slice(1, kAll).size(), 2);
  EXPECT_TRUE(reader.Slice(kAll, kAll).empty());
  EXPECT_EQ(reader.Take(kAll).size(), 3);
  EXPECT_EQ(reader.offset(), 105);
}

TEST(Reader, ReadsZerosPastItsEndAndNotWhatLiesThere) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  const Reader two = Reader(bytes).Take(2);
  EXPECT_EQ(Reader(two).Number(4), 0x0201);
  EXPECT_EQ(Reader(two).TakeArray<4>(), (std::array<uint8_t, 4>{1, 2, 0, 0}));
  Bytes out(4, 9);
  EXPECT_EQ(two.CopyTo(absl::MakeSpan(out)), 2);
  EXPECT_EQ(out, (Bytes{1, 2, 9, 9}));
}

TEST(Window, IsCutShortAtTheEndOfMemoryAndOfAFile) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  const MemorySource memory(bytes);
  const FakeFile file(bytes);
  for (const Source* source : std::array<const Source*, 2>{&memory, &file}) {
    Input input(*source, 0);
    Window window(input);
    EXPECT_EQ(window.View(3, kAll).Number(4), 0x0504);
    EXPECT_EQ(window.View(1, 1).Number(4), 2);
    EXPECT_TRUE(window.View(kSaturated, kAll).empty());
    EXPECT_TRUE(input.status().ok());
  }
}

TEST(Window, ShowsMemoryInPlace) {
  const Bytes bytes = {1, 2, 3};
  const MemorySource memory(bytes);
  Input input(memory, 0);
  EXPECT_EQ(Window(input).View(1, 1).bytes().data(), &bytes[1]);
}

TEST(Window, ReadsAFileOnlyForBytesThatItLacks) {
  const FakeFile file(Bytes{1, 2, 3, 4, 5});
  Input input(file, 0);
  Window window(input, 4);
  EXPECT_EQ(window.View(0, 1).U8(), 1);
  EXPECT_EQ(window.View(3, 1).U8(), 4);
  EXPECT_TRUE(Window(input).View(5, 1).empty());
  EXPECT_EQ(file.reads(), 1U);
  EXPECT_EQ(window.View(3, kAll).Number(4), 0x0504);
}

TEST(Window, ShowsZerosOnceItsSourceHasFailed) {
  const FakeFile shrunk(Bytes{1, 2, 3}, uint64_t{8});
  Input input(shrunk, 0);
  Window window(input);
  EXPECT_EQ(window.View(0, 3).Number(3), 0x030201);
  EXPECT_TRUE(window.View(2, 3).AllZero());
  EXPECT_TRUE(window.View(0, 2).AllZero());
  EXPECT_FALSE(input.status().ok());
  EXPECT_FALSE(input.CheckCancelled().ok());
}

TEST(Input, AsksItsSourceWhetherTheCallIsCancelled) {
  const Bytes bytes = {1};
  const CancellingSource source(bytes, 1);
  Input input(source, 0);
  EXPECT_TRUE(input.CheckCancelled().ok());
  EXPECT_TRUE(absl::IsCancelled(input.CheckCancelled()));
}

TEST(MemorySource, RefusesAReadPastItsEnd) {
  const MemorySource source("abc");
  Bytes out(2);
  EXPECT_TRUE(source.ReadAt(1, absl::MakeSpan(out)).ok());
  EXPECT_EQ(out, ToBytes("bc"));
  EXPECT_FALSE(source.ReadAt(2, absl::MakeSpan(out)).ok());
  EXPECT_FALSE(source.ReadAt(kSaturated, absl::MakeSpan(out)).ok());
}

TEST(FileSource, SaysWhenItsFileHasShrunk) {
  const TemporaryFile file(ToBytes("abcd"));
  const FileSource source = FileSource::FromDescriptor(file.fd()).value();
  ASSERT_EQ(ftruncate(file.fd(), 3), 0);
  Bytes out(2);
  EXPECT_TRUE(source.ReadAt(1, absl::MakeSpan(out)).ok());
  EXPECT_EQ(out, ToBytes("bc"));
  errno = EINTR;  // Left by some earlier call.
  EXPECT_TRUE(absl::IsAborted(source.ReadAt(2, absl::MakeSpan(out))));
}

TEST(FileSource, SaysWhyItCannotRead) {
  const FileSource source =
      FileSource::FromDescriptor(TemporaryFile(ToBytes("abcd")).fd()).value();
  Bytes out(2);
  EXPECT_EQ(source.ReadAt(0, absl::MakeSpan(out)),
            absl::ErrnoToStatus(EBADF, "cannot read"));
}

TEST(FileSource, LeavesThePositionAloneAndReadsEveryByteAsItIs) {
  const Bytes bytes = {'\r', '\n', 0x1A, '\n', 0};
  const TemporaryFile file(bytes);
  ASSERT_EQ(lseek(file.fd(), 2, SEEK_SET), 2);
  EXPECT_EQ(file.Contents(), bytes);
  EXPECT_EQ(lseek(file.fd(), 0, SEEK_CUR), 2);
}

TEST(FileSink, StartsAgainAfterADiscard) {
  const TemporaryFile file(ToBytes("abcd"));
  FileSink sink(file.fd(), FileSink::Kind::kScratch);
  EXPECT_TRUE(sink.Discard().ok());
  EXPECT_TRUE(sink.Write(ToBytes("e")).ok());
  EXPECT_EQ(file.Contents(), ToBytes("e"));
}

TEST(VectorSink, RefusesASizeThatNoVectorHolds) {
  Bytes bytes;
  EXPECT_TRUE(absl::IsResourceExhausted(VectorSink(bytes).Begin(kSaturated)));
}

// What the stages of a call share. It lets a test give one stage sizes that
// would take too long to reach through a file.
struct StagedCall {
  explicit StagedCall(const Bitmap& bitmap = MakeBitmap())
      : source(Build(bitmap).bytes) {}

  void LeaveSteps(uint64_t steps) {
    budget.Spend(budget.allowed() - budget.spent() - steps);
  }

  Diagnostic TakeDiagnostic(Code code) {
    for (const Diagnostic& each : findings.TakeDiagnostics()) {
      if (each.code == code) return each;
    }
    ADD_FAILURE() << "the code was not reported";
    return {};
  }

  FakeFile source;
  Options options;
  Findings findings{options};
  InputFile file{source, 0};
  WorkBudget& budget = file.budget();
  PartList parts;
  ParseContext context = {
      {options, findings, file.input(), file.window(), budget}, parts};
};

class UncalledParsers final : public EmbeddedDecoder, public ProfileConverter {
  absl::Status Decode(Compression, absl::Span<const uint8_t>, uint32_t,
                      uint32_t, absl::Span<uint8_t>) const override {
    ADD_FAILURE() << "a stream was decoded";
    return absl::InternalError("called");
  }
  absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t>) const override {
    ADD_FAILURE() << "a profile was opened";
    return absl::InternalError("called");
  }
};

// A picture of `side` by `side` pixels, with `length` bytes of data.
bmpsan::Picture StagedPicture(Compression compression, uint32_t bits,
                              uint64_t length, uint32_t side = 1) {
  bmpsan::Bitmap bitmap;
  bitmap.image.width = side;
  bitmap.image.height = side;
  bitmap.image.bits_per_pixel = bits;
  bitmap.image.compression = compression;
  bitmap.pixels = {0, length};
  bitmap.stride = RowStride(side, bits);
  return {bitmap.image, bitmap, std::nullopt};
}

enum class Charged { kWritten, kUnwritten, kUnwrittenText, kWithoutDecoder };

uint64_t StepsFor(const bmpsan::Picture& picture,
                  Charged how = Charged::kWritten) {
  const UncalledParsers parsers;
  StagedCall call;
  if (how != Charged::kWithoutDecoder) call.options.embedded_decoder = &parsers;
  if (how == Charged::kUnwrittenText) call.budget.NoteRestoredText();
  Layout layout;
  layout.pictures.push_back(picture);
  std::vector<const bmpsan::Picture*> written;
  if (how == Charged::kWritten) written.push_back(&layout.pictures.front());
  const bool paid = ChargeForPictures(call.context, layout, written);
  EXPECT_EQ(paid, !call.budget.exceeded());
  return call.budget.spent();
}

TEST(Budget, ChargesThePricesOfTheManual) {
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 24, 4)), 32 + 4);
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 2, 4)), 32 + 4 * 4);
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 64, 8)), 32 + 4 * 8);
  EXPECT_EQ(StepsFor(StagedPicture(kPng, 0, 10)), 40 + (16 + 1024) * 10);
  const bmpsan::Picture png = StagedPicture(kPng, 0, 2000);
  EXPECT_EQ(StepsFor(png), 40 + 16 * 2000 + (1 << 20));
  EXPECT_EQ(StepsFor(png, Charged::kWithoutDecoder), 0);
  // Only a stream that is written pays for its data in advance.
  const bmpsan::Picture rle = StagedPicture(kRle8, 8, 100);
  EXPECT_EQ(StepsFor(rle) - StepsFor(rle, Charged::kUnwritten), 8 * 100);
}

TEST(Budget, NoPriceWrapsForASourceThatClaimsExabytes) {
  constexpr uint64_t kLength = uint64_t{1} << 62;
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 64, kLength)), kSaturated);
  for (const Charged how : {Charged::kWritten, Charged::kUnwrittenText}) {
    EXPECT_EQ(StepsFor(StagedPicture(kPng, 0, kLength), how), kSaturated);
    EXPECT_EQ(StepsFor(StagedPicture(kRle8, 8, kLength), how), kSaturated);
  }
  bmpsan::Picture icon = StagedPicture(kHuffman, 1, kLength);
  icon.colour.value().image.top_down = true;
  EXPECT_EQ(StepsFor(icon), kSaturated);
  std::swap(icon.colour, icon.mask);
  EXPECT_EQ(StepsFor(icon), kSaturated);

  StagedCall call;
  call.budget.NoteRestoredText();
  call.budget.Spend(1);
  EXPECT_FALSE(ChargeForReading(call.context, {0, kLength}));
  EXPECT_EQ(call.budget.spent(), kSaturated);
  EXPECT_EQ(WorkBudget(kLength).allowed(), kSaturated);
}

TEST(Budget, CountsTheScansThatADecoderWouldFind) {
  const std::vector<std::pair<Bytes, uint64_t>> before_a_scan = {
      {{0xFF, 0x00}, 1},        // A stuffed byte has no length,
      {{0xFF, 0x01}, 1},        // nor has TEM,
      {{0xFF, 0xD0}, 1},        // nor a restart.
      {{0xFF, 0xE0, 0, 0}, 1},  // A length that is too short skips nothing.
      {{0xFF, 0xC4, 0, 6}, 0},  // The scan is inside a table,
      {{0xFF, 0xD9, 0, 2}, 0},  // or after the end.
  };
  for (auto [jpeg, scans] : before_a_scan) {
    for (const uint8_t byte : Bytes{0xFF, 0xDA, 0, 2}) jpeg.push_back(byte);
    StagedCall call;
    EXPECT_TRUE(ChargeForScans(call.context, StagedPicture(kJpeg, 0, 0).image,
                               Reader(jpeg)));
    EXPECT_EQ(call.budget.spent(), scans * 2 * 16 * 16) << int{jpeg[1]};
  }
}

TEST(Budget, RunsOutOnceAndOnlyPastItsLastStep) {
  StagedCall call;
  bmpsan::Bitmap empty;
  empty.pixels = {call.source.size(), 0};
  EXPECT_TRUE(ChargeForPixels(call.context, empty, call.budget.allowed()));
  EXPECT_FALSE(ChargeForPixels(call.context, empty, 1));
  EXPECT_FALSE(ChargeForPixels(call.context, empty, 1));
  const Diagnostic diagnostic = call.TakeDiagnostic(kLimitWork);
  EXPECT_EQ(diagnostic.count, 1U);
  EXPECT_EQ(diagnostic.offset, call.source.size() - 1);
  EXPECT_EQ(diagnostic.length, 1U);
}

TEST(Budget, StopsTheValidationOfAStream) {
  StagedCall call(MakeBitmap({40, 8, kRle8}));
  const Layout layout = Parse(call.file, call.options, call.findings);
  call.LeaveSteps(0);
  EXPECT_TRUE(ValidatePicture(call.context, layout.pictures.at(0)).empty());
  const size_t reads = call.source.reads();
  EXPECT_TRUE(ValidatePicture(call.context, layout.pictures.at(0)).empty());
  EXPECT_EQ(call.source.reads(), reads);
}

TEST(Budget, KeepsAProfileThatItCannotPayForFromTheConverter) {
  const UncalledParsers parsers;
  StagedCall call;
  call.options.profile_converter = &parsers;
  call.LeaveSteps(1000);
  EXPECT_EQ(ProfileOpener(call.context).Open({0, 100}), nullptr);
  EXPECT_TRUE(call.findings.Has(kLimitWork));
}

TEST(LimitChecker, NoSumOverMembersWraps) {
  StagedCall call;
  LimitChecker limits(call.context);
  for (const uint32_t side : {1U << 31, 1U << 31, 1U << 31, 1U << 31, 1U}) {
    ImageInfo image = StagedPicture(kNone, 32, 0, side).image;
    image.container = Container::kWindowsIcon;
    limits.CheckIconMember({}, {}, image);
  }
  const std::vector<Diagnostic> diagnostics = call.findings.TakeDiagnostics();
  EXPECT_EQ(diagnostics.size(), 4U);
  for (const Diagnostic& each : diagnostics) {
    EXPECT_EQ(each.count, each.code == kLimitSide ? 8U : 5U) << each.message;
  }
}

TEST(LimitChecker, APictureThatIsHeldWholeMustBeAddressable) {
  const ImageInfo png = StagedPicture(kPng, 0, 0, 0x7FFFFFFF).image;
  ImageInfo icon = StagedPicture(kNone, 32, 0, 0x7FFFFFFF).image;
  icon.container = Container::kWindowsIcon;
  for (const ImageInfo& image : {png, icon}) {
    StagedCall call;
    call.options.limits.max_pixels = kSaturated;
    LimitChecker(call.context).CheckIconMember({}, {}, image);
    EXPECT_EQ(call.TakeDiagnostic(kLimitPixels).expected,
              std::numeric_limits<std::ptrdiff_t>::max() / 4);
  }
}

TEST(LimitChecker, DoesNotMeasureTheOutputOnceTheWorkHasRunOut) {
  StagedCall call;
  const Layout layout = Parse(call.file, call.options, call.findings);
  call.options.limits.max_output_size = 1;
  EXPECT_FALSE(Charge(call.context, {0, 1}, kSaturated));
  LimitChecker(call.context).CheckSmallestOutput(layout);
  EXPECT_FALSE(call.findings.Has(kLimitOutputSize));
}

TEST(PlannedOutput, ThatNoBmpCanHoldIsNotBlamedOnTheOption) {
  StagedCall call;
  call.options.limits.max_output_size = 1 << 30;
  CheckPlannedOutput(call.context, StagedPicture(kRle4, 4, 0, 40'000),
                     {40'000, 24});
  EXPECT_EQ(call.TakeDiagnostic(kLimitOutputSize).expected, 0xFFFFFFFF);
}

TEST(PlannedOutput, IsCheckedForExpansionOnlyWhereDefusingMayDeepenIt) {
  const auto is_refused = [](const Options& options, Compression compression,
                             bool truncated) {
    StagedCall call;
    call.options = options;
    bmpsan::Picture picture = StagedPicture(compression, 4, 0, 4096);
    picture.colour.value().truncated = truncated;
    CheckPlannedOutput(call.context, picture, {4096, 24});
    return call.findings.Has(kLimitExpansion);
  };
  const Options both = {.defuse = true, .keep_indexed = true};
  EXPECT_TRUE(is_refused(both, kRle4, false));
  EXPECT_TRUE(is_refused(both, kNone, true));
  EXPECT_FALSE(is_refused(both, kNone, false));
  EXPECT_FALSE(is_refused({.defuse = true}, kRle4, false));
  EXPECT_FALSE(is_refused({.keep_indexed = true}, kRle4, false));
}

}  // namespace
}  // namespace bmpsan::test
