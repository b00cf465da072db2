#include <cstddef>
#include <cstdint>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

TEST(Probing, DescribesWhatCheckDescribes) {
  for (const File& file :
       {Build(MakeBitmap({40, 8, kRle8})),
        Build(MakeIcon(Container::kColourIcon)),
        Build({MakeBitmap({12, 1}), MakeBitmap({64, 8})}),
        Build(MakeBitmap()).Truncate(20), Build(MakeBitmap()).Truncate(0)}) {
    const Headers headers = Probe(MemorySource(file.bytes)).value();
    const Report report = Sanitized(file.bytes).report;
    EXPECT_EQ(headers.image, report.image);
    EXPECT_EQ(headers.members, report.members);
  }
}

TEST(Probing, FindsFaultsOfTheHeadersButNotOfThePixels) {
  const File file = Build(MakeBitmap()).Set("biPlanes", 0).Put(473, {1});
  const Report report = ExpectThat(file)
                            .Is(kRepairable, {kPlanesNotOne, kPaddingNotZero})
                            .report();
  const Headers headers = Probe(MemorySource(file.bytes)).value();
  ASSERT_EQ(headers.diagnostics.size(), 1U);
  EXPECT_EQ(headers.diagnostics[0], report.diagnostics.at(0));
}

TEST(Probing, ReadsNoMoreOfALargeFile) {
  for (const Form& form : {Form{}, Form{40, 8, kRle8}}) {
    const auto bytes_read = [&form](uint32_t height) {
      const FakeFile file(Build(MakeBitmap(form, 1000, height)).bytes);
      EXPECT_EQ(Probe(file).value().image.value().height, height);
      return file.bytes_read();
    };
    EXPECT_EQ(bytes_read(200), bytes_read(400));
  }
}

TEST(Probing, DoesNotReadPixelsThatLieFarFromTheHeaders) {
  Bitmap bitmap = MakeBitmap();
  bitmap.gap = Bytes(200'000, 0);
  const File file = Build(bitmap);
  EXPECT_TRUE(
      Probe(FakeFile(file.Truncate(100'000).bytes, file.bytes.size())).ok());
}

TEST(Probing, DescribesTheLargestMemberEvenOverTheLimits) {
  const File file = Build({MakeBitmap(), MakeBitmap()})
                        .Set("biWidth", 65536, 1)
                        .Set("biHeight", 65536, 1);
  EXPECT_EQ(Probe(MemorySource(file.bytes)).value().image.value().width,
            65536U);
}

TEST(Probing, PassesOnTheSourcesFailure) {
  const FakeFile file(Build(MakeBitmap()).bytes, [](size_t, Bytes&) {
    return absl::DataLossError("bad sector");
  });
  EXPECT_EQ(Probe(file).status().code(), absl::StatusCode::kDataLoss);
}

}  // namespace
}  // namespace bmpsan::test
