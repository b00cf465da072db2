#include "bmpsan/mutator.h"

#include <algorithm>
#include <set>

#include "bmpsan/bmpsan.h"
#include "gtest/gtest.h"
#include "harness/options.h"
#include "seeds/seeds.h"
#include "support/builder.h"

namespace bmpsan::fuzz {
namespace {

void MutateBmp(Bytes& file, Rng& rng) {
  const size_t size = file.size();
  file.resize(size + 8192);
  file.resize(bmpsan_mutate(file.data(), size, file.size(),
                            static_cast<unsigned int>(rng.Next())));
}

TEST(Mutator, KeepsToItsRoomAndRepeatsItself) {
  const Bytes plain = Build(test::MakeBitmap({40, 4}, 5, 3)).bytes;
  for (unsigned int seed = 0; seed < 500; ++seed) {
    Bytes first = plain;
    Bytes second = plain;
    const size_t room = plain.size();
    const size_t size = bmpsan_mutate(first.data(), room, room, seed);
    EXPECT_LE(size, room);
    EXPECT_EQ(bmpsan_mutate(second.data(), room, room, seed), size);
    EXPECT_EQ(first, second);
  }
}

// The room ends where its allocation does, so ASan sees a byte too many.
TEST(Mutator, StaysInsideAnyRoom) {
  Rng rng(3);
  for (const Seed& seed : FormSeeds()) {
    Bytes file = seed.bytes;
    for (int step = 0; step < 200; ++step) {
      Bytes room(rng.Pick({rng.Below(80U), rng.Below(2000U), 5000U}));
      size_t size = std::min(file.size(), room.size());
      std::copy_n(file.begin(), size, room.begin());
      if (size > 0) room[rng.Below(std::min<size_t>(size, 64))] = rng.Byte();
      size = bmpsan_mutate(room.data(), size, room.size(),
                           static_cast<unsigned int>(rng.Next()));
      ASSERT_LE(size, room.size());
      room.resize(size);
      file = rng.OneIn(8) ? seed.bytes : room;
    }
  }
}

// A decoder reaches its deep code only with files that it accepts.
TEST(Mutator, MakesSoundFilesWithWideRows) {
  const Bytes plain = Build(test::MakeBitmap({40, 4}, 5, 3)).bytes;
  Rng rng(4);
  int accepted = 0;
  std::set<Compression> wide;
  for (int i = 0; i < 5000; ++i) {
    Bytes file = plain;
    MutateBmp(file, rng);
    const Report report = Check(MemorySource(file), {}).value();
    if (!report.accepted()) continue;
    ++accepted;
    if (report.image->width > 2048) wide.insert(report.image->compression);
  }
  EXPECT_GT(accepted, 5000 / 3);
  EXPECT_TRUE(wide.contains(Compression::kNone));
  EXPECT_TRUE(wide.contains(Compression::kRle8));
}

TEST(Mutator, TakesEveryPrefixOfAFileAndChangesMost) {
  const Bytes whole = Build(test::MakeBitmap({124, 4}, 5, 3)).bytes;
  Rng rng(1);
  size_t changed = 0;
  for (size_t size = 0; size <= whole.size(); ++size) {
    const Bytes prefix(whole.data(), whole.data() + size);
    for (int i = 0; i < 20; ++i) {
      Bytes file = prefix;
      MutateBmp(file, rng);
      if (file != prefix) ++changed;
    }
  }
  EXPECT_GT(changed, 10 * whole.size());
}

// With no feedback, and from one plain file.
TEST(Mutator, ReachesEveryCompressionAndMostCodes) {
  const Bytes plain = Build(test::MakeBitmap({40, 4}, 5, 3)).bytes;
  Rng rng(2);
  std::set<Compression> compressions;
  std::set<Code> codes;
  for (int walk = 0; walk < 10000; ++walk) {
    Bytes file = plain;
    for (int step = 0; step < 5; ++step) {
      MutateBmp(file, rng);
      const Report report =
          Check(MemorySource(file), ChooseOptions(rng, file)).value();
      if (report.accepted()) compressions.insert(report.image->compression);
      for (const Diagnostic& found : report.diagnostics) {
        codes.insert(found.code);
      }
    }
  }
  EXPECT_EQ(compressions.size(), 9U);
  for (const Code code :
       {Code::kRowsNotPadded, Code::kRowStrideWrong, Code::kTextModeDamage,
        Code::kPixelOffsetWrong, Code::kRlePaddingWrong, Code::kIconMaskShort,
        Code::kIconLayoutWrong}) {
    EXPECT_TRUE(codes.contains(code)) << Describe(code).name;
  }
  EXPECT_GT(codes.size(), Catalogue().size() * 3 / 4);
}

}  // namespace
}  // namespace bmpsan::fuzz
