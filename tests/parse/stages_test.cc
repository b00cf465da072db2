// The budget of work and the limits, one stage at a time.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "decode/opened_picture.h"
#include "decode/work.h"
#include "parse/limits.h"
#include "parse/open.h"
#include "parse/parse.h"
#include "parse/room.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

// What the stages of a call share. It lets a test give one stage sizes that
// would take too long to reach through a file.
struct StagedCall {
  explicit StagedCall(const File& input) : source(input.bytes) {}
  explicit StagedCall(const Bitmap& bitmap = MakeBitmap())
      : StagedCall(Build(bitmap)) {}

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
  absl::StatusOr<EmbeddedPicture> DecodePicture(Compression,
                                                absl::Span<const uint8_t>,
                                                uint32_t,
                                                uint32_t) const override {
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
  bitmap.alone = true;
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
  // One that is not, and was moved as text, pays for what it reads ahead.
  for (const uint64_t length : {100U, 1U << 20}) {
    const bmpsan::Picture text = StagedPicture(kRle8, 8, length);
    EXPECT_EQ(StepsFor(text, Charged::kUnwrittenText) -
                  StepsFor(text, Charged::kUnwritten),
              16 * std::min<uint64_t>(length, 1 << 17));
  }
}

TEST(Budget, NoPriceWrapsForASourceThatClaimsExabytes) {
  constexpr uint64_t kLength = uint64_t{1} << 62;
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 64, kLength)), kSaturated);
  for (const Charged how : {Charged::kWritten, Charged::kUnwrittenText}) {
    EXPECT_EQ(StepsFor(StagedPicture(kPng, 0, kLength), how), kSaturated);
  }
  EXPECT_EQ(StepsFor(StagedPicture(kNone, 8, kLength, 1 << 20),
                     Charged::kUnwrittenText),
            kSaturated);
  EXPECT_EQ(StepsFor(StagedPicture(kRle8, 8, kLength)), kSaturated);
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

TEST(Budget, ChargesLessForAByteOfFaxCodesThanItAdds) {
  Bitmap page = MakeBitmap({64, 1, kHuffman}, 400, 2);
  for (size_t i = 0; i < page.samples.size(); ++i) page.samples[i] = i / 2 % 2;
  StagedCall call(page);
  const Layout layout = Parse(call.file, call.options, call.findings);
  const uint64_t length =
      ValidatePicture(call.context, layout.pictures.at(0)).at(0).length;
  EXPECT_LT(call.budget.spent(), WorkBudget::kStepsPerByte * length);
}

TEST(Budget, MustPayForEachLookAtTheLayoutOfAMember) {
  // It takes three looks to see that these are 4 rows of 52 bytes and a
  // trailer, and not 4 rows of 54.
  Bitmap bitmap = {{}, 17, 4, std::vector<uint64_t>(68)};
  bitmap.trailer = Bytes(8);
  constexpr uint64_t kFirstLook = uint64_t{4} * (54 + 32);
  constexpr uint64_t kAllLooks = kFirstLook + uint64_t{4} * (52 + 32) + 8;
  const auto reads = [](const File& file, uint64_t steps) {
    StagedCall call(file);
    call.LeaveSteps(steps);
    Parse(call.file, call.options, call.findings);
    return call.source.reads();
  };
  const File array = Build(std::vector<Member>{bitmap});
  EXPECT_EQ(reads(array, kFirstLook - 1), reads(array, 0));
  EXPECT_GT(reads(array, kFirstLook), reads(array, 0));
  EXPECT_GT(reads(array, kAllLooks), reads(array, kAllLooks - 1));
  // A file's only bitmap shares its bytes with nothing.
  EXPECT_EQ(reads(Build(bitmap), 0), reads(Build(bitmap), kAllLooks));
}

TEST(Budget, MustPayForAProfileBeforeItIsRead) {
  Bitmap bitmap = MakeBitmap();
  bitmap.gap = RgbProfile();
  StagedCall call(bitmap);
  call.LeaveSteps(1000);
  EXPECT_EQ(ProfileOpener(call.context).Open({54, 132}), nullptr);
  EXPECT_EQ(call.source.bytes_read(), 128U);
}

TEST(Budget, KeepsAProfileThatItCannotPayForFromTheConverter) {
  const UncalledParsers parsers;
  Bitmap bitmap = MakeBitmap();
  bitmap.gap = RgbProfile();
  StagedCall call(bitmap);
  call.options.profile_converter = &parsers;
  call.LeaveSteps(1 << 20);
  EXPECT_EQ(ProfileOpener(call.context).Open({54, 128}), nullptr);
  EXPECT_EQ(call.TakeDiagnostic(kLimitWork).code, kLimitWork);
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
  CheckSmallestOutput(call.context, layout);
  EXPECT_EQ(call.findings.TakeDiagnostics().size(), 1U);
}

TEST(PlannedOutput, ThatNoBmpCanHoldIsNotBlamedOnTheOption) {
  StagedCall call;
  call.options.limits.max_output_size = 1 << 30;
  EXPECT_FALSE(CheckPlannedOutput(call.context,
                                  StagedPicture(kRle4, 4, 0, 40'000),
                                  {40'000, 24}, 4'800'000'054));
  EXPECT_EQ(call.TakeDiagnostic(kLimitOutputSize).expected, 0xFFFFFFFF);
}

TEST(PlannedOutput, IsCheckedForExpansionOnlyIfItIsCompressedOrCutShort) {
  const auto passes = [](Compression compression, bool truncated) {
    StagedCall call;
    bmpsan::Picture picture = StagedPicture(compression, 4, 0, 4096);
    picture.colour.value().truncated = truncated;
    return CheckPlannedOutput(call.context, picture, {4096, 24}, 48 << 20);
  };
  EXPECT_FALSE(passes(kRle4, false));
  EXPECT_FALSE(passes(kNone, true));
  EXPECT_TRUE(passes(kNone, false));

  StagedCall call;
  bmpsan::Picture icon = StagedPicture(kHuffman, 1, 0, 4096);
  std::swap(icon.colour, icon.mask);
  EXPECT_FALSE(CheckPlannedOutput(call.context, icon, {4096, 32}, 64 << 20));
}

TEST(Room, EndsAtAHeaderOrAtAPartOfItsOwnMemberThatHasBytes) {
  StagedCall call;
  call.parts.Add(Part::kPixels, {10, 0}, 0);
  call.parts.Add(Part::kPixels, {20, 1}, 0);
  call.parts.Add(Part::kInfoHeader, {30, 1}, 0);
  EXPECT_FALSE(call.parts.HasPartAt(10));
  EXPECT_EQ(Room(call.context, 0).At(0).length, 20U);
  Room other(call.context, 1);
  other.Exclude({25, 0});
  EXPECT_EQ(other.At(0).length, 30U);
}

TEST(Layout, PutsNoRowsPastTheEndOfTheFile) {
  StagedCall call(BuildIco({MakeIconMember(32, 1, 1), MakeIconMember(32, 2, 2)})
                      .Set("biClrUsed", 1000));
  call.options.ico = true;
  const Layout layout = Parse(call.file, call.options, call.findings);
  EXPECT_EQ(layout.pictures.at(0).primary().pixels.offset, call.source.size());
}

}  // namespace
}  // namespace bmpsan::test
