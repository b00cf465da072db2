// What real programs write. None of it may be refused or change the picture.

#include <cstdint>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

struct Habit {
  std::string name;
  Bitmap bitmap;
  File file;
  Verdict verdict;
  std::vector<Code> codes = {};
};

void ExpectHabits(const std::vector<Habit>& habits) {
  for (const Habit& habit : habits) {
    SCOPED_TRACE(habit.name);
    ExpectThat(habit.file).Is(habit.verdict, habit.codes).Shows(habit.bitmap);
  }
}

TEST(RealWriters, MiscountSizes) {
  const Bitmap plain = MakeBitmap();
  const File file = Build(plain);
  Bitmap aligned = plain;
  aligned.trailer = {0, 0};
  Bitmap core = aligned;
  core.form.header_size = 12;
  ExpectHabits({
      {"two zeros, counted as pixels",
       plain,
       Build(aligned).Add("biSizeImage", 2),
       kValid,
       {kAlignmentPadding}},
      {"two zeros, counted but not written",
       plain,
       file.Add("bfSize", 2).Add("biSizeImage", 2),
       kRepairable,
       {kFileSizeMismatch, kImageSizeMismatch}},
      {"sizes without the row padding",
       plain,
       file.Add("bfSize", -21).Add("biSizeImage", -21),
       kRepairable,
       {kFileSizeMismatch, kImageSizeMismatch}},
      {"a file size without the headers",
       plain,
       file.Add("bfSize", -54),
       kRepairable,
       {kFileSizeMismatch}},
      {"no sizes and no offset",
       plain,
       file.Set("bfSize", 0).Set("biSizeImage", 0).Set("bfOffBits", 0),
       kRepairable,
       {kFileSizeMismatch, kPixelOffsetWrong}},
      {"the last padding counted but not written",
       plain,
       file.Truncate(471),
       kRepairable,
       {kFileSizeMismatch, kLastRowPaddingMissing}},
      {"a constant size under a core header",
       core,
       Build(core).Set("bfSize", 76),
       kRepairable,
       {kFileSizeMismatch, kAlignmentPadding}},
  });
}

TEST(RealWriters, FillFieldsThatTheyShouldNot) {
  const Bitmap plain = MakeBitmap();
  const File file = Build(plain);
  const Bitmap v4 = MakeBitmap({108, 8});
  const Bitmap long_os2 = MakeBitmap({240, 24});
  ExpectHabits({
      {"a maker's mark",
       plain,
       file.Put(6, ToBytes("MARK")),
       kRepairable,
       {kReservedNotZero}},
      {"256 colours at 24 bits, and no palette",
       plain,
       file.Set("biClrUsed", 256),
       kRepairable,
       {kPaletteTruncated}},
      {"2^24 colours at 24 bits",
       plain,
       file.Set("biClrUsed", 1 << 24),
       kRepairable,
       {kPaletteTruncated}},
      {"a colour space the wrong way round",
       v4,
       Build(v4).Put(70, ToBytes("sRGB")),
       kValid,
       {kHeaderFieldIgnored}},
      {"bytes past the 64th of an OS/2 header",
       long_os2,
       Build(long_os2).Put(200, {1}),
       kValid,
       {kHeaderFieldIgnored}},
  });
}

TEST(RealWriters, UseTheirOwnMasks) {
  const Bitmap sparse = MakeBitmap({40, 32, kBitfields, kMasks555});
  const Bitmap alpha_only = MakeBitmap({124, 32, kNone, {.alpha = 0xFF000000}});
  Bitmap repeated = MakeBitmap({124, 32, kBitfields, kMasks8888});
  AppendPacked(repeated.gap, {0xFF0000, 0xFF00, 0xFF}, 32);
  ExpectHabits({
      {"5-5-5 in 32 bits", sparse, Build(sparse), kValid},
      {"an alpha mask without BITFIELDS", alpha_only, Build(alpha_only),
       kValid},
      {"masks repeated after a V5 header",
       repeated,
       Build(repeated),
       kRepairable,
       {kGapBeforePixels}},
  });
}

}  // namespace
}  // namespace bmpsan::test
