#include "sandbox/remote_sink.h"

#include <array>
#include <cstddef>
#include <cstdint>

#include "gtest/gtest.h"

namespace bmpsan::sandbox {
namespace {

class ParentThatNeverAnswers final : public Channel {
 public:
  using Channel::Channel;

 private:
  absl::StatusOr<size_t> ReadSome(MutableBytes /*out*/) override {
    return absl::UnavailableError("no answer");
  }
  absl::Status WriteAll(Bytes /*bytes*/) override { return absl::OkStatus(); }
};

TEST(RemoteSink, LendsNoSlotThatTheParentMayStillRead) {
  constexpr size_t kSlot = 16;
  std::array<uint8_t, kAllSlots* kSlot> memory = {};
  ParentThatNeverAnswers channel(Slots{memory});
  Requests requests(channel);
  RemoteSink sink(channel, requests, /*can_discard=*/true);
  ASSERT_TRUE(sink.Begin(memory.size()).ok());
  for (size_t slot = 0; slot < kOutputSlots; ++slot) {
    EXPECT_TRUE(sink.Lend(kSlot + 1).empty());
    const absl::Span<uint8_t> loan = sink.Lend(kSlot);
    EXPECT_EQ(loan.data(), &memory[(kInputSlots + slot) * kSlot]);
    ASSERT_TRUE(sink.Write(loan).ok());
  }
  EXPECT_TRUE(sink.Lend(1).empty());
}

}  // namespace
}  // namespace bmpsan::sandbox
