// The budget of work. ExpectThat holds every kind of call to the same report.

#include "gtest/gtest.h"
#include "support/costly.h"
#include "support/expect.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

constexpr Form kSharedFax = {64, 1, kHuffman};

Bytes CostlyFileNamed(std::string_view name) {
  static const auto* const files = new std::vector(CostlyFiles(1'000'000));
  return std::ranges::find(*files, name, &CostlyFile::name)->bytes;
}

TEST(Work, RunsOutWhereMembersShareALongStream) {
  for (const char* name :
       {"shared_invalid_huffman.bmp", "shared_empty_runs.bmp",
        "shared_zeros_after_huffman.bmp", "shared_deltas.bmp"}) {
    SCOPED_TRACE(name);
    const Bytes file = CostlyFileNamed(name);
    const FakeFile source(file);
    const Report report = Check(source, kSalvage).value();
    ASSERT_NE(report.Find(kLimitWork), nullptr);
    EXPECT_EQ(report.verdict, kOverLimit);
    EXPECT_LT(source.bytes_read(), 60 * file.size());  // It has stopped early.
  }
}

TEST(Work, IsTheSameUnderEveryCall) {
  const File file = {SharingArray(HeadersOf(kSharedFax), 63, Bytes(800'000))};
  const Report plain = ExpectThat(file, {.band_size = 100})
                           .Is(kOverLimit, {kLimitWork})
                           .report();
  for (const Options& options :
       {Options{.salvage = true}, {.direct = true}, {.scrub = true}}) {
    EXPECT_EQ(Sanitized(file.bytes, options).report, plain);
  }
}

TEST(Work, HasAnExactEdge) {
  const auto padded = [](size_t size) {
    Bytes file =
        SharingArray(HeadersOf({40, 24}, 1, 32'768), 63, Bytes(4 << 15));
    file.resize(size);
    return Check(MemorySource(file), {.member = 0}).value();
  };
  // A row of 4 bytes takes 36 steps. The output has one such row.
  constexpr size_t kEdge = (36 * (63 * 32'768 + 1) - (1 << 26) + 31) / 32 - 4;
  EXPECT_TRUE(padded(kEdge).accepted());
  const Report report = padded(kEdge - 1);
  ASSERT_NE(report.Find(kLimitWork), nullptr);
  EXPECT_EQ(report.Find(kLimitWork)->found, 36 * (63 * 32'768 + 1));
  EXPECT_EQ(report.Find(kLimitWork)->expected, (1 << 26) + 32 * (kEdge + 3));
}

TEST(Work, LetsAnArrayShareItsPixels) {
  for (const Form& form : {Form{40, 24}, Form{40, 8, kRle8}, kSharedFax}) {
    Bitmap bitmap = MakeBitmap(form, 128, 128);
    const File whole = Build(bitmap);
    const Region pixels = whole.Find(Part::kPixels);
    bitmap.data = Bytes();
    const Bytes data(&whole.bytes[pixels.offset], &whole.bytes.back() + 1);
    EXPECT_TRUE(
        Check(MemorySource(SharingArray(bitmap, 63, data)))->accepted());
  }
}

TEST(Work, IsDoneForAMemberThatIsNotWritten) {
  Bitmap other = MakeBitmap({124, 24}, 1, 1);
  other.row_filler = 1;
  other.profile = Bytes(8, 1);
  const Report report = Sanitized(Build({MakeBitmap(), other}).bytes).report;
  EXPECT_NE(report.Find(kPaddingNotZero), nullptr);
  EXPECT_NE(report.Find(kProfileDropped), nullptr);
}

TEST(Work, CountsTheRestoringOfSharedText) {
  const Bytes file = SharingArray(HeadersOf({40, 24}, 256, 256), 63,
                                  Bytes(size_t{3} << 16, 0xE9));
  const Options options = {.salvage = true, .member = 0};
  EXPECT_TRUE(Check(MemorySource(file), options)->accepted());
  EXPECT_NE(Check(MemorySource(InUtf8(file)), options)->Find(kLimitWork),
            nullptr);
}

TEST(Work, NeverRunsOutForOnePlainBitmap) {
  // The dearest bytes there are, and enough of them to use up the free steps.
  Bytes file = Build(HeadersOf({64, 1, kHuffman, {}, /*top_down=*/true})).bytes;
  file.resize(4 << 20, 0xFF);
  EXPECT_EQ(Check(MemorySource(file), kSalvage)->verdict, kSalvaged);
}

TEST(Work, IsNotChargedForATrailer) {
  for (const Container container : {Container::kIcon, Container::kColourIcon}) {
    Icon icon = MakeIcon(container, kSharedFax);
    icon.mask.form.compression = kHuffman;
    Bytes file = Build(icon).bytes;
    file.resize(5'000'000, 0xA5);
    EXPECT_EQ(Check(MemorySource(file))->verdict, kRepairable);
  }
}

TEST(Work, LetsEachFaxPagePayForItsOwnData) {
  // Runs of two pixels have the shortest codes, and so cost most for a byte.
  const Bytes row = HuffmanWriter()
                        .White(2)
                        .Black(2)
                        .White(2)
                        .Black(2)
                        .White(2)
                        .Black(2)
                        .White(2)
                        .Black(2)
                        .bytes();
  Bitmap page = HeadersOf(kSharedFax, 1728, 2400);
  page.data = Repeated(row, row.size() * page.width / 16 * page.height);
  const File file = Build(std::vector<Member>(8, page));
  EXPECT_EQ(Check(MemorySource(file.bytes))->verdict, kValid);
}

TEST(Work, CountsTheParsersLookAtSharedPixels) {
  const Bytes icon = IconOfOneBitmap(2'400'000);
  const Headers headers = Probe(MemorySource(icon), {.ico = true}).value();
  ASSERT_EQ(headers.diagnostics.size(), 1U);
  EXPECT_EQ(headers.diagnostics[0].code, kLimitWork);
}

}  // namespace
}  // namespace bmpsan::test
