// Sinks that lend their memory, so that defused rows are made in place.

#include <cstddef>
#include <cstdint>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

// Lends on one call in `period`, and `shortfall` bytes too few.
class Lender final : public Sink {
 public:
  Lender(size_t period, size_t shortfall)
      : period_(period), shortfall_(shortfall) {}

  absl::Span<uint8_t> Lend(size_t size) override {
    if (++calls_ % period_ != 0) return {};
    return loan_ = sink_.Lend(size - shortfall_);
  }
  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    if (bytes.data() == loan_.data()) in_place_ += bytes.size();
    loan_ = {};
    return sink_.Write(bytes);
  }

  const Bytes& bytes() const { return bytes_; }
  size_t in_place() const { return in_place_; }

 private:
  size_t period_;
  size_t shortfall_;
  size_t calls_ = 0;
  size_t in_place_ = 0;
  absl::Span<uint8_t> loan_;
  Bytes bytes_;
  VectorSink sink_{bytes_};
};

TEST(Lending, SavesTheCopyAndChangesNoByte) {
  constexpr size_t kRow = size_t{64} * 3;
  constexpr size_t kPixels = 8 * kRow;
  File file = Build(MakeBitmap({}, 64, 8));
  for (size_t row = 1; row < 8; ++row) {
    file = file.Put(54 + row * kRow - row % 4, ToBytes("Rar!<"));
  }
  const MemorySource source(file.bytes);
  constexpr Options kRowByRow = {.band_size = 1};
  FakeSink copied(/*can_discard=*/true);
  ASSERT_TRUE(Sanitize(source, copied, kRowByRow).value().accepted());
  ASSERT_FALSE(SameBytes(copied.bytes(), file.bytes));

  const auto in_place = [&](size_t period, size_t shortfall) {
    Lender sink(period, shortfall);
    EXPECT_TRUE(Sanitize(source, sink, kRowByRow).ok());
    EXPECT_TRUE(SameBytes(sink.bytes(), copied.bytes()));
    return sink.in_place();
  };
  EXPECT_EQ(in_place(1, 0), kPixels);
  // The last band also has the three bytes that were held back.
  EXPECT_EQ(in_place(2, 0), kPixels / 2 + 3);
  EXPECT_EQ(in_place(1, 1), 0U);
}

TEST(Lending, LeavesOnlyWhatWasWrittenInAVector) {
  Bytes bytes = {1};
  VectorSink sink(bytes);
  ASSERT_TRUE(sink.Begin(8).ok());
  ASSERT_EQ(sink.Lend(8).size(), 8U);
  const absl::Span<uint8_t> loan = sink.Lend(4);
  loan.front() = 2;
  ASSERT_TRUE(sink.Write(loan.first(1)).ok());
  EXPECT_EQ(bytes, (Bytes{1, 2}));

  ASSERT_EQ(sink.Lend(4).size(), 4U);
  ASSERT_TRUE(sink.Discard().ok());
  EXPECT_EQ(bytes, Bytes{1});
}

}  // namespace
}  // namespace bmpsan::test
