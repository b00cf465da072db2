// The parent, against a worker that says anything at all. hostile_input.h has
// the layout of an input.

#include <algorithm>

#include "absl/strings/str_split.h"
#include "bmpsan/text.h"
#include "harness/hostile_input.h"
#include "harness/promises.h"

namespace bmpsan::fuzz {
namespace {

using sandbox::Task;

class ConstantSource final : public Source {
 public:
  explicit ConstantSource(uint64_t size) : size_(size) {}

  uint64_t size() const override { return size_; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    FUZZ_REQUIRE(offset <= size_ && out.size() <= size_ - offset);
    std::ranges::fill(out, 0x3C);
    return absl::OkStatus();
  }

 private:
  uint64_t size_;
};

// Whatever the worker chose, no decoder meets a structure that is wrong.
void RequirePlainPicture(const Report& report, View output) {
  const Headers headers =
      FUZZ_VALUE(Probe(MemorySource(output), {.ico = true}));
  FUZZ_REQUIRE(headers.image && headers.image->width == report.image->width &&
               headers.image->height == report.image->height);
  for (const Diagnostic& diagnostic : headers.diagnostics) {
    FUZZ_REQUIRE(diagnostic.severity == Severity::kNote);
  }
}

void RequireSafeToPrint(const Inspection& result) {
  const std::string text = ToText(result.report, "name");
  const std::vector<absl::string_view> lines = absl::StrSplit(text, '\n');
  FUZZ_REQUIRE(lines.size() == result.report.diagnostics.size() + 2);
  FUZZ_REQUIRE(std::ranges::all_of(lines, IsPrintable));
  for (const Range& range : result.ranges) {
    FUZZ_REQUIRE(IsPrintable(range.meaning) && !Name(range.part).empty());
  }
}

void FuzzHostileWorker(View input) {
  if (input.size() < kHostilePrefixSize) return;
  const ConstantSource source(input[1] + 256U * input[2] + 65536U * input[3]);
  const ChosenCall chosen = ChosenCall::From(input[0]);
  const Options options = chosen.options();
  FakeSharedMemory shared(kHostileSlotSize, chosen.shares_memory);
  RacedSink sink(chosen.can_discard, shared);
  sandbox::Call call = {chosen.task, source, options};
  if (call.task == Task::kSanitize) call.sink = &sink;
  if (call.task == Task::kListRle) {
    call.visit = [&](const RleCommand& command) {
      FUZZ_REQUIRE(command.offset < source.size());
      FUZZ_REQUIRE(!Name(command.kind).empty());
    };
  }

  const absl::StatusOr<Inspection> result =
      RunParent(input.subspan(kHostilePrefixSize), call, shared);
  // No read may land in the slots that the worker can write to.
  FUZZ_REQUIRE(!chosen.shares_memory || Reader(shared.outputs()).AllZero());
  if (!result.ok()) {
    FUZZ_REQUIRE(IsPrintable(result.status().message()));
    FUZZ_REQUIRE(sink.bytes().empty() || !(sink.CanDiscard() || sink.whole()));
    return;
  }
  FUZZ_REQUIRE(shared.is_blank());  // The next worker would be given it.
  RequireSafeToPrint(*result);
  if (call.sink == nullptr) return;
  RequireAllOrNothing(result->report, sink);
  if (result->report.accepted()) {
    RequirePlainPicture(result->report, sink.bytes());
    if (options.defuse) RequireRowsAreDefused(result->report, sink.bytes());
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzHostileWorker({data, size});
  return 0;
}
