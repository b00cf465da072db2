// OS/2 bitmap arrays.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

std::vector<Member> ThreeMembers() {
  return {MakeBitmap({12, 4}, 8, 8), MakeBitmap({64, 8}, 16, 9),
          MakeIcon(Container::kColourIcon, {12, 4}, 10, 10)};
}

TEST(Array, ListsItsMembersAndGivesTheLargest) {
  ExpectThat expect(Build(ThreeMembers()));
  expect.Is(kValid, {kArrayMembersDropped, kFileSizeOs2Style})
      .Shows(Shown(ThreeMembers()[1]));
  const std::vector<ImageInfo> members = {
      {Container::kBitmap, 12, 8, 8, 4},
      {Container::kBitmap, 64, 16, 9, 8},
      {Container::kColourIcon, 12, 10, 10, 4}};
  EXPECT_EQ(expect.report().members, members);
  EXPECT_EQ(expect.report().member, 1U);
  EXPECT_EQ(expect.report().image,
            (ImageInfo{Container::kArray, 64, 16, 9, 8}));
}

TEST(Array, PrefersPixelsThenDepthThenOrder) {
  struct Case {
    std::vector<Member> members;
    uint32_t taken;
  };
  const Case cases[] = {
      {{MakeBitmap({12, 24}, 4, 4), MakeBitmap({12, 1}, 17, 1)}, 1},
      {{MakeBitmap({12, 4}, 4, 4), MakeBitmap({12, 8}, 8, 2),
        MakeBitmap({12, 1}, 4, 4)},
       1},
      {{MakeBitmap({12, 4}, 4, 4, 1), MakeBitmap({12, 4}, 4, 4, 2)}, 0},
      // An icon counts the pixels that it shows, not those of its mask.
      {{MakeIcon(Container::kIcon, {12}, 4, 4), MakeBitmap({12, 1}, 5, 4)}, 1},
  };
  for (const auto& [members, taken] : cases) {
    ExpectThat expect(Build(members));
    expect.Shows(Shown(members[taken])).Shows(Shown(members));
    EXPECT_EQ(expect.report().member, taken);
  }
}

TEST(Array, OfOneDropsNothing) {
  const std::vector<Member> members = {MakeBitmap({12, 4})};
  ExpectThat(Build(members)).Lacks(kArrayMembersDropped).Shows(Shown(members));
}

TEST(Array, GivesTheMemberAskedFor) {
  const std::vector<Member> members = ThreeMembers();
  for (uint32_t i = 0; i < members.size(); ++i) {
    ExpectThat(Build(members), {.member = i}).Shows(Shown(members[i]));
  }
  for (const uint32_t i : {3U, 0xFFFFFFFFU}) {
    ExpectThat(Build(members), {.salvage = true, .member = i})
        .Has(kRejected, kMemberNotFound)
        .At(0, 2);
  }
}

TEST(Array, IsNotNeededForMemberZero) {
  ExpectThat(MakeBitmap(), {.member = 0}).Is(kValid).Shows(MakeBitmap());
  ExpectThat(MakeBitmap(), {.member = 1}).Is(kRejected, {kMemberNotFound});
}

TEST(Array, MissingMemberIsPlacedInsideATinyPackedDib) {
  for (const size_t size : {0U, 1U, 2U}) {
    ExpectThat(BuildPackedDib(MakeBitmap()).Truncate(size),
               {.dib = true, .member = 1})
        .Has(kRejected, kMemberNotFound)
        .At(0, size);
  }
}

TEST(Array, HoldsAnyFormThatOs2Has) {
  for (const Form& form : AllForms()) {
    if (form.windows()) continue;
    SCOPED_TRACE(NameOf(form));
    const std::vector<Member> members = {
        MakeBitmap(form, 5, 3), MakeBitmap(form), MakeBitmap(form, 3, 5)};
    ExpectThat(Build(members))
        .Is(kValid, {kArrayMembersDropped, kFileSizeOs2Style})
        .Shows(Shown(members));
  }
}

TEST(Array, ValidatesTheMembersThatItDrops) {
  const File file = Build(ThreeMembers());
  ExpectThat(file.Set("biBitCount", 7)).Has(kRejected, kBitDepthInvalid);
  ExpectThat(file.Truncate(file.bytes.size() - 8))
      .Has(kRejected, kPixelsTruncated);

  Bitmap small = MakeBitmap({64, 8, kRle8}, 4, 1);
  small.data = RleWriter(8).Repeat(9, 1).EndBitmap().bytes();
  ExpectThat(Build({MakeBitmap({64, 8}), small}))
      .Has(kRejected, kRleRunOverrun);
}

TEST(Array, CountsAFaultThatSeveralMembersHaveAtItsFirstPlace) {
  const File file =
      Build(ThreeMembers()).Set("biPlanes", 0, 1).Set("biPlanes", 0, 2);
  ExpectThat(file)
      .Has(kRepairable, kPlanesNotOne)
      .At(file.Find("biPlanes", 1).offset)
      .Times(2);
}

TEST(Array, MembersMaySharePixels) {
  const Bitmap bitmap = MakeBitmap({12, 4});
  const File file = Build({bitmap, bitmap});
  const size_t first = file.Find(Part::kPixels, 0).offset;
  const File shared = file.Set("bfOffBits", static_cast<int64_t>(first), 1)
                          .Truncate(file.Find(Part::kPixels, 1).offset);
  ExpectThat(shared, {.member = 1})
      .Is(kValid, {kArrayMembersDropped, kFileSizeOs2Style})
      .Shows(bitmap);
}

TEST(Array, APartInsideTheRowsOfAnotherMemberChangesNothingAfterThem) {
  Bitmap dot = MakeBitmap({124, 24}, 1, 1);
  dot.profile = Bytes(8, 1);
  const File file = Build({MakeBitmap(), dot});
  const Region rows = file.Find(Part::kPixels, 0);
  // The second member's pixel begins the rows, and its profile ends them.
  File nested = file.Set("bfOffBits", static_cast<int64_t>(rows.offset), 1)
                    .Add("bV5ProfileData", -12)
                    .Truncate(rows.end());
  nested.bytes.resize(rows.end() + 2);
  ExpectThat(nested)
      .Has(kRepairable, kAlignmentPadding)
      .Lacks(kGapBeforePixels);
}

TEST(Array, TrustsAnOffsetWhosePixelsEndAtTheNearestPart) {
  const Bitmap dot = MakeBitmap({}, 1, 1);
  const File file = Build({dot, dot, MakeBitmap({40, 1}, 1, 1)});
  // The last member has no palette. The pixels of the others follow its own,
  // and are as long as that palette would be.
  const size_t start = file.Find("biClrImportant", 2).end();
  const auto offset = static_cast<int64_t>(start);
  ExpectThat(file.Truncate(start + 12)
                 .Set("bfOffBits", offset, 2)
                 .Set("bfOffBits", offset + 4, 0)
                 .Set("bfOffBits", offset + 8, 1))
      .Has(kRejected, kPaletteMissing)
      .Lacks(kPixelOffsetWrong);
}

TEST(Array, ReportsBytesThatNoMemberClaims) {
  Bitmap last = MakeBitmap({12, 4});
  last.gap = Bytes(9, 1);
  last.trailer = Bytes(11, 1);
  const File file = Build({MakeBitmap({12, 1}), last});
  ExpectThat expect(file);
  expect.Has(kRepairable, kGapBeforePixels).At(file.Find(Part::kGap).offset, 9);
  expect.Has(kRepairable, kTrailingData)
      .At(file.Find(Part::kTrailer).offset, 11);
}

TEST(Array, BrokenChainIsSalvagedToTheMembersBeforeIt) {
  const std::vector<Member> members = ThreeMembers();
  const File file = Build(members);
  const auto start_of = [&file](size_t n) {
    return static_cast<int64_t>(file.Find(Part::kArrayHeader, n).offset);
  };
  const auto size = static_cast<int64_t>(file.bytes.size());
  for (const int64_t link : {int64_t{1}, start_of(1), start_of(2) + 1, size - 1,
                             size, int64_t{0xFFFFFFFF}}) {
    SCOPED_TRACE(link);
    const File bad = file.Set("offNext", link, 1);
    ExpectThat(bad)
        .Has(kRejected, kArrayChainInvalid)
        .At(file.Find("offNext", 1).offset, 4)
        .Mentions(link <= start_of(1) ? "does not move forward"
                  : link < size - 1   ? "reaches no array header"
                                      : "leaves the file");
    ExpectThat expect(bad, kSalvage);
    expect.Has(kSalvaged, kArrayChainInvalid).Shows(Shown(members[1]));
    EXPECT_EQ(expect.report().members.size(), 2U);
  }
}

TEST(Array, MustNotNest) {
  const std::vector<Member> members = ThreeMembers();
  const File file = Build(members);
  const File second = file.Put(file.Find("bfType", 1).offset, ToBytes("BA"));
  ExpectThat(second).Has(kRejected, kArrayChainInvalid);
  ExpectThat(second, kSalvage)
      .Has(kSalvaged, kArrayChainInvalid)
      .Shows(Shown(members[0]));
  // Here there is no member before the fault, and so nothing to salvage.
  ExpectThat(file.Put(14, ToBytes("BA")), kSalvage)
      .Has(kRejected, kArrayChainInvalid);
}

TEST(Array, IsRefusedWhereverItsHeadersAreCut) {
  const File file =
      Build({MakeBitmap({12, 1}), MakeIcon(Container::kColourIcon, {12, 1})});
  for (size_t size = 0; size < file.Find(Part::kPixels).offset; ++size) {
    EXPECT_EQ(ExpectThat(file.Truncate(size)).report().verdict, kRejected)
        << size;
  }
}

}  // namespace
}  // namespace bmpsan::test
