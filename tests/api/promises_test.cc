// The promises, over every form. ExpectThat checks most of them by itself.

#include <cstddef>
#include <cstdint>
#include <string>
#include <thread>
#include <vector>

#include "gtest/gtest.h"
#include "support/defusing.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

class EveryForm : public testing::TestWithParam<Form> {};

INSTANTIATE_TEST_SUITE_P(, EveryForm, testing::ValuesIn(AllForms()),
                         [](const auto& test) { return NameOf(test.param); });

TEST_P(EveryForm, ComesBackExactlyAtAwkwardWidths) {
  Random random(1);
  for (const uint32_t width :
       {1U,  2U,  3U,  4U,  5U,  7U,   8U,   9U,   15U,  16U,  17U, 31U,
        32U, 33U, 63U, 64U, 65U, 127U, 129U, 255U, 256U, 257U, 513U}) {
    SCOPED_TRACE(width);
    const Bitmap bitmap =
        MakeBitmap(GetParam(), width, 1 + random.Below(4), width);
    ExpectThat(bitmap, {.direct = random.OneIn(4)}).Is(kValid).Shows(bitmap);
  }
}

TEST_P(EveryForm, GivesOneResultAtAnyBandSize) {
  Random random(2);
  const Bitmap bitmap = MakeBitmap(GetParam(), 45, 23);
  const File file = Build(bitmap).RandomizeSpareBits(random);
  const Report report = Sanitized(file.bytes).report;
  for (const size_t band_size :
       {size_t{2}, size_t{61}, size_t{500}, size_t{4096}, SIZE_MAX}) {
    SCOPED_TRACE(band_size);
    EXPECT_EQ(ExpectThat(file, {.band_size = band_size}).Shows(bitmap).report(),
              report);
  }
}

TEST_P(EveryForm, LeaksNothingThatIsNotThePicture) {
  Random random(3);
  for (uint32_t round = 0; round < 10; ++round) {
    SCOPED_TRACE(round);
    Bitmap bitmap = MakeBitmap(GetParam(), 1 + random.Below(40),
                               1 + random.Below(4), round);
    bitmap.gap.resize(random.Below(9));
    bitmap.trailer.resize(random.Below(9));
    ExpectThat(Build(bitmap).RandomizeSpareBits(random)).Shows(bitmap);
  }
}

TEST_P(EveryForm, IsDescribedInTheReport) {
  const Form& form = GetParam();
  const Report report = Sanitized(Build(MakeBitmap(form)).bytes).report;
  const ImageInfo image = {
      Container::kBitmap, form.header_size, 19,           7,
      form.bits,          form.compression, form.top_down};
  EXPECT_EQ(report.image, image);
  EXPECT_TRUE(report.members.empty());
  EXPECT_FALSE(report.member.has_value());
}

// Changes a field to a value at some edge, or a few bytes, or the length.
File Damage(File file, Random& random) {
  static const std::vector<int64_t> kEdges = {
      0,  1,  2,  3,   4,   6,   8,     12, 16, 24,         32,
      40, 54, 64, 124, 255, 256, 65535, -1, -7, 0x7FFFFFFF, 0x80000000};
  for (uint32_t n = 1 + random.Below(3); n > 0; --n) {
    if (random.OneIn(2)) {
      const Region& field = file.fields[random.Below(file.fields.size())];
      Bytes value;
      AppendInteger(value,
                    static_cast<uint64_t>(kEdges[random.Below(kEdges.size())]),
                    field.length);
      file = file.Put(field.offset, value);
    } else {
      const Region pixels = file.Find(Part::kPixels);
      file.bytes[pixels.offset + random.Below(pixels.length)] =
          static_cast<uint8_t>(random.Below(random.OneIn(2) ? 4 : 256));
    }
  }
  return random.OneIn(4) ? file.Truncate(random.Below(file.bytes.size()))
                         : file;
}

// Salvage may only turn a refusal into a best effort.
void ExpectDamageIsJudgedSoundly(const File& file, int rounds) {
  Random random(file.bytes.size());
  for (int round = 0; round < rounds; ++round) {
    SCOPED_TRACE(round);
    const File damaged = Damage(file, random);
    Options options = {.direct = random.OneIn(4),
                       .spare_alpha = random.OneIn(4),
                       .limits = {.max_pixels = 5000}};
    const ExpectThat plain(damaged, options);
    options.salvage = true;
    const ExpectThat salvaged(damaged, options);
    if (plain.report().accepted()) {
      EXPECT_EQ(salvaged.report(), plain.report());
      EXPECT_TRUE(SameBytes(salvaged.output(), plain.output()));
    } else {
      EXPECT_GE(salvaged.report().verdict, kSalvaged);
    }
  }
}

TEST_P(EveryForm, KeepsThePromisesWhenDamaged) {
  ExpectDamageIsJudgedSoundly(Build(MakeBitmap(GetParam(), 9, 4)), 40);
  ExpectDamageIsJudgedSoundly(BuildPackedDib(MakeBitmap(GetParam(), 9, 4)), 10);
}

std::vector<Member> MixedMembers() {
  return {MakeIcon(Container::kIcon, {12}, 9, 3),
          MakeIcon(Container::kColourPointer, {64, 4, kRle4}, 9, 4),
          MakeBitmap({64, 1, kHuffman}, 9, 2)};
}

TEST(Containers, KeepThePromisesWhenDamaged) {
  ExpectDamageIsJudgedSoundly(Build(MakeIcon(Container::kPointer, {64})), 200);
  ExpectDamageIsJudgedSoundly(Build(MakeIcon(Container::kColourIcon, {64, 4})),
                              300);
  ExpectDamageIsJudgedSoundly(Build(MixedMembers()), 300);
}

// ExpectThat holds each diagnostic to the bytes that are left.
TEST(Containers, KeepThePromisesWhereverCutAndHoweverOpened) {
  for (const File& file :
       {Build(MakeBitmap({124, 1}, 3, 2)), Build(MixedMembers()),
        BuildPackedDib(MakeBitmap({40, 16, kBitfields, kMasks565}, 3, 2))}) {
    for (size_t size = 0; size < file.bytes.size(); ++size) {
      SCOPED_TRACE(size);
      const File cut = file.Truncate(size);
      for (const bool dib : {false, true}) {
        const ExpectThat salvaged(cut, {.salvage = true, .dib = dib});
        const ExpectThat absent(cut, {.dib = dib, .member = 3});
        EXPECT_FALSE(absent.report().accepted());
      }
    }
  }
}

TEST(Containers, LeakNothingThatIsNotThePicture) {
  Random random(4);
  const std::vector<Member> members = MixedMembers();
  for (uint32_t i = 0; i < members.size(); ++i) {
    ExpectThat(Build(members).RandomizeSpareBits(random), {.member = i})
        .Shows(Shown(members[i]));
  }
}

TEST(LargePictures, SpanSeveralBandsOfTheDefaultSize) {
  for (const Form& form :
       {Form{40, 24, kNone, {}, true}, Form{40, 8, kRle8, {}, true},
        Form{124, 32, kBitfields, kMasks8888}}) {
    const Bitmap bitmap = MakeBitmap(form, 1001, 700);
    EXPECT_TRUE(SameBytes(Sanitized(Build(bitmap).bytes, kSalvage).output,
                          DefusedFile(Shown(bitmap))))
        << NameOf(form);
  }
}

TEST(Calls, AreReentrant) {
  std::vector<Bytes> inputs;
  std::vector<Bytes> expected;
  for (const Form& form : AllForms()) {
    const Bitmap bitmap = MakeBitmap(form, 70, 30);
    inputs.push_back(Build(bitmap).bytes);
    expected.push_back(DefusedFile(Shown(bitmap)));
  }
  std::vector<std::thread> threads;
  for (size_t start = 0; start < 4; ++start) {
    threads.emplace_back([&, start] {
      for (size_t step = 0; step < 5 * inputs.size(); ++step) {
        const size_t i = (start + step) % inputs.size();
        EXPECT_TRUE(SameBytes(Sanitized(inputs[i]).output, expected[i]));
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace
}  // namespace bmpsan::test
