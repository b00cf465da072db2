#include <set>
#include <string>

#include "bmpsan/option_table.h"
#include "gtest/gtest.h"

namespace bmpsan::test {
namespace {

using Pairs = std::vector<std::pair<const char*, const char*>>;

Options ReadOptions(const Pairs& pairs, const Options& start = {}) {
  OptionReader reader(start);
  for (const auto& [name, value] : pairs) {
    EXPECT_EQ(reader.Set(name, value), absl::OkStatus());
  }
  return reader.options();
}

TEST(OptionTable, NamesFieldsAndNumbersAreUnique) {
  std::set<int> numbers;
  for (const OptionInfo& option : OptionTable()) {
    EXPECT_EQ(FindOption(option.name), &option);
    EXPECT_EQ(
        std::ranges::count(OptionTable(), option.field, &OptionInfo::field), 1);
    EXPECT_TRUE(option.number == 0 || numbers.insert(option.number).second);
  }
}

TEST(OptionTable, ValuesComeBackAsTheyWereSet) {
  for (const auto& [name, value] : Pairs{{"defuse", "true"},
                                         {"deny", "not-bmp,mask-empty"},
                                         {"member", "3"},
                                         {"max-side", "5K"}}) {
    EXPECT_EQ(FindOption(name)->ValueIn(ReadOptions({{name, value}})), value);
  }
}

TEST(OptionReader, AMistakeChangesNothing) {
  OptionReader reader;
  EXPECT_FALSE(reader.Set("deny", "not-bmp,nonsense").ok());
  EXPECT_EQ(reader.options().deny, CodeSet());
  EXPECT_FALSE(reader.WasGiven("deny"));
  EXPECT_EQ(reader.Set("defus", "1").message(),
            "no option is named 'defus'; did you mean defuse?");
}

TEST(OptionReader, WhatIsGivenOutrightWinsOverAPresetInAnyOrder) {
  Pairs pairs = {{"max-pixels", "1G"}, {"defuse", "off"}, {"preset", "upload"}};
  for (int turn = 0; turn < 3; ++turn) {
    std::rotate(pairs.begin(), pairs.begin() + 1, pairs.end());
    const Options options = ReadOptions(pairs);
    EXPECT_EQ(options.limits.max_pixels, 1 << 30);
    EXPECT_FALSE(options.defuse);
    EXPECT_EQ(options.limits.max_input_size, 128 << 20);
  }
}

TEST(OptionReader, APresetOnlyTightensAndLeavesTheRest) {
  const Options options = ReadOptions(
      {{"preset", "upload"}},
      {.strict = true, .salvage = true, .limits = {.max_input_size = 9}});
  EXPECT_TRUE(options.defuse && options.strict && options.salvage);
  EXPECT_EQ(options.limits.max_input_size, 9);
  EXPECT_EQ(options.limits.max_pixels, 64 << 20);
}

TEST(OptionReader, APresetDefusesWhateverItStartsFrom) {
  const Options options = ReadOptions({{"preset", "documents"}},
                                      {.defuse = false, .keep_indexed = false});
  EXPECT_TRUE(options.defuse && options.keep_indexed);
  EXPECT_FALSE(ReadOptions({{"preset", "upload"}}).keep_indexed);
}

TEST(OptionReader, APresetExcludesAKeptPaletteInAnyOrder) {
  OptionReader reader({.keep_palette = true});
  EXPECT_FALSE(reader.Set("preset", "documents").ok());
  EXPECT_EQ(reader.options().limits.max_pixels, Limits().max_pixels);
  reader = OptionReader();
  ASSERT_TRUE(reader.Set("preset", "upload").ok());
  EXPECT_FALSE(reader.Set("keep-palette", "true").ok());
}

TEST(OptionReader, APresetAsksForTheSandboxUnlessThatIsDecided) {
  EXPECT_EQ(ReadOptions({{"preset", "upload"}}).sandboxing,
            Sandboxing::kIfSupported);
  for (const Sandboxing chosen : {Sandboxing::kNever, Sandboxing::kAlways}) {
    EXPECT_EQ(
        ReadOptions({{"preset", "upload"}}, {.sandboxing = chosen}).sandboxing,
        chosen);
  }
}

TEST(IsLooser, KnowsWhichWayEachKindGoes) {
  const Options usual;
  for (const Options& tight :
       {UploadPreset(), Options{.deny = {Code::kNotBmp}}, Options{.member = 0},
        Options{.apply_profile = false},
        Options{.limits = {.max_members = 1}}}) {
    EXPECT_FALSE(IsLooser(tight, usual));
    EXPECT_TRUE(IsLooser(usual, tight));
  }
  EXPECT_TRUE(IsLooser({.salvage = true}, usual));
  EXPECT_TRUE(IsLooser({.defuse = false}, usual));
  EXPECT_TRUE(IsLooser({.decode_embedded = true}, usual));
  EXPECT_TRUE(IsLooser({.dib = true}, usual) && IsLooser(usual, {.dib = true}));
}

}  // namespace
}  // namespace bmpsan::test
