// Whatever a real worker says gets through the parent's checks unchanged.

#include <algorithm>
#include <optional>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/transcript.h"

namespace bmpsan::fuzz {
namespace {

using sandbox::Task;

void FuzzHonestWorker(View input) {
  Rng rng(input);
  const Options options = ChooseOptions(rng, input);
  const MemorySource source(input);
  const size_t step = rng.OneIn(2) ? SIZE_MAX : ChooseTinyBand(rng);
  // A frame for every few bytes of a large picture would only take time.
  const std::optional<OutputInfo> output =
      FUZZ_VALUE(Check(source, options)).output;
  const size_t slot_size =
      std::max(rng.Pick({size_t{17}, size_t{64}, size_t{4096}}),
               output ? static_cast<size_t>(output->size / 64) : 0);
  const bool needs_sharing = input.size() > sandbox::kInputSlots * slot_size;
  FakeSharedMemory shared(slot_size, needs_sharing || !rng.OneIn(4));
  const auto run = [&](const sandbox::Call& call) {
    return RunBothSides(call, shared, step).result;
  };

  if (rng.OneIn(2)) {
    FakeSink sink(rng.OneIn(2));
    const Report report = run({Task::kSanitize, source, options, &sink}).report;
    RequireAllOrNothing(report, sink);
    FUZZ_REQUIRE(SanitizeWhole(source, options) ==
                 (Sanitized{report, sink.bytes()}));
    return;
  }
  FUZZ_REQUIRE(run({Task::kInspect, source, options}) ==
               FUZZ_VALUE(Inspect(source, options)));
  std::vector<Transcript> commands;
  const auto keep = [&](const RleCommand& command) {
    commands.push_back(sandbox::EncodeMessage(command));
  };
  FUZZ_REQUIRE(ListRleCommands(source, options, keep).ok());
  const std::vector<Transcript> expected = std::exchange(commands, {});
  run({Task::kListRle, source, options, nullptr, keep});
  FUZZ_REQUIRE(commands == expected);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzHonestWorker({data, size});
  return 0;
}
