// The choices of the Plan stage that spare the writer some work.

#include "write/plan.h"

#include <utility>

#include "gtest/gtest.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

// For a picture of one row, whose palette is the grey ramp of 4 bits.
BitmapPlan PlanForRow(const Bytes& row, uint32_t depth) {
  const RowFormat format = {static_cast<uint32_t>(8 * row.size() / depth),
                            depth};
  PixelStats stats(depth, AlphaKind::kDeclared, /*counts_indexes=*/true);
  stats.Add({format, 1, row});
  return PlanBitmap({{format.width, 1}, {}, bmpsan::GreyRamp(4), nullptr},
                    stats, RulesForFile({}), /*least_depth=*/1);
}

TEST(Plan, ChecksRowsOf4BitsOnlyIfTheirIndexesCanMakeAnUnsafeByte) {
  const std::pair<Bytes, RowDefusing> rows[] = {
      {{0x00, 0xFF, 0x00, 0xFF}, RowDefusing::kNone},
      {{0x01, 0x23, 0x46, 0x89}, RowDefusing::kNone},
      {{0x33, 0xCC, 0x33, 0xCC}, RowDefusing::kCheck},   // 3C is '<'.
      {{0xBB, 0x77, 0xBB, 0x77}, RowDefusing::kCheck},   // 7B is '{'.
      {{0x77, 0xFF, 0x77, 0xFF}, RowDefusing::kCheck},   // 7F begins ELF.
      {{0x44, 0x55, 0x44, 0x55}, RowDefusing::kCheck}};  // 5 and padding: 'P'.
  for (const auto& [row, defusing] : rows) {
    EXPECT_EQ(PlanForRow(row, 4).row_defusing, defusing) << int{row[0]};
  }
}

TEST(Plan, DoesNotTry24BitsIfTheFirstRowHasAlpha) {
  EXPECT_EQ(PlanForRow({1, 2, 3, 128}, 32).header.format.depth, 32U);
  EXPECT_EQ(PlanForRow({1, 2, 3, 255}, 32).header.format.depth, 24U);
}

}  // namespace
}  // namespace bmpsan::test
