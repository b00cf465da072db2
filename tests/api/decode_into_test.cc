#include <algorithm>
#include <cstddef>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

constexpr uint8_t kUntouched = 0xA5;

TEST(DecodingInto, WritesThePixelsAtAnyStrideAndNothingElse) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 37, 3);
    const Bytes file = Build(bitmap).bytes;
    const Bytes rgba = ToRgba(Shown(bitmap));
    for (const size_t gap : {0U, 5U}) {
      const size_t row = size_t{4} * 37;
      const PixelOrder order = gap > 0 ? PixelOrder::kBgra : PixelOrder::kRgba;
      Bytes expected(3 * (row + gap), kUntouched);
      Bytes buffer = expected;
      for (size_t i = 0; i < rgba.size(); ++i) {
        const bool swaps = order == PixelOrder::kBgra && i % 2 == 0;
        expected[i + i / row * gap] = rgba[swaps ? i ^ 2 : i];
      }
      EXPECT_EQ(*DecodeInto(MemorySource(file),
                            {absl::MakeSpan(buffer).first(buffer.size() - gap),
                             gap > 0 ? row + gap : 0, order}),
                Decode(MemorySource(file)).value().report);
      EXPECT_TRUE(SameBytes(buffer, expected));
    }
  }
}

TEST(DecodingInto, FailsWhereThePictureDoesNotFit) {
  const Bytes file = Build(MakeBitmap({}, 4, 3)).bytes;
  Bytes buffer(48, kUntouched);
  const absl::Span<uint8_t> all = absl::MakeSpan(buffer);
  for (const PixelBuffer& small :
       {PixelBuffer{all.first(47)}, PixelBuffer{all, 15}, PixelBuffer{all, 17},
        PixelBuffer{all, SIZE_MAX}, PixelBuffer{all, SIZE_MAX / 2 + 1},
        PixelBuffer{}}) {
    EXPECT_TRUE(
        absl::IsOutOfRange(DecodeInto(MemorySource(file), small).status()));
  }
  EXPECT_EQ(buffer, Bytes(48, kUntouched));
}

TEST(DecodingInto, LeavesNothingOfARefusedPicture) {
  Bitmap bitmap = MakeBitmap({}, 4, 3);
  bitmap.trailer = {'t', 'a', 'i', 'l'};
  Bytes buffer(48, kUntouched);
  const Report report =
      DecodeInto(MemorySource(Build(bitmap).bytes), {absl::MakeSpan(buffer)},
                 {.deny = {kTrailingData}})
          .value();
  EXPECT_FALSE(report.accepted());
  EXPECT_EQ(buffer, Bytes(48, 0));
}

TEST(DecodingInto, LeavesNothingOfARefusedIcon) {
  const File icon =
      BuildIco({MakeIconMember(32, 4, 3)}).Put(62, ToBytes("<script>"));
  Bytes buffer(48, kUntouched);
  EXPECT_FALSE(DecodeInto(MemorySource(icon.bytes), {absl::MakeSpan(buffer)},
                          {.strict = true, .ico = true})
                   .value()
                   .accepted());
  EXPECT_EQ(buffer, Bytes(48, 0));
}

}  // namespace
}  // namespace bmpsan::test
