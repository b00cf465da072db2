// Writes the seeds of hostile_worker: what an honest worker says of a few
// files.
//
//   make_worker_seeds FOLDER

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "harness/io.h"
#include "harness/promises.h"
#include "harness/transcript.h"
#include "support/windows_icon.h"

namespace bmpsan::fuzz {
namespace {

using sandbox::Task;

void Save(const std::filesystem::path& path, const sandbox::Call& call,
          size_t size, FakeSharedMemory& shared, const Transcript& reply) {
  std::ofstream file(path, std::ios::binary);
  file.put(static_cast<char>(
      static_cast<int>(call.task) |
      (call.sink != nullptr && call.sink->CanDiscard() ? 4 : 0) |
      (call.options.defuse ? 8 : 0) | (call.options.ico ? 16 : 0) |
      (call.options.keep_indexed ? 32 : 0)));
  for (const int shift : {0, 8, 16}) file.put(static_cast<char>(size >> shift));
  file << AsText(shared.outputs()) << AsText(reply);
  FUZZ_REQUIRE(file.flush().good());
}

void SaveReplies(const std::string& stem, const test::File& file) {
  const std::map<std::string, Task> tasks = {
      {"-check", Task::kCheck},      {"-defuse", Task::kSanitize},
      {"-discard", Task::kSanitize}, {"-inspect", Task::kInspect},
      {"-rle", Task::kListRle},      {"-stream", Task::kSanitize}};
  for (const auto& [suffix, task] : tasks) {
    FakeSink sink(suffix == "-discard");
    const MemorySource source(file.bytes);
    const Options options = {.defuse = suffix == "-defuse",
                             .ico = file.bytes[0] == 0,
                             .keep_indexed = suffix == "-defuse"};
    const sandbox::Call call = {task, source, options,
                                task == Task::kSanitize ? &sink : nullptr,
                                [](const RleCommand&) {}};
    // Without slots the reply holds the whole output, which a seed needs.
    FakeSharedMemory without_slots(file.bytes.size());
    without_slots.MakeUnavailable();
    FakeSharedMemory shared;
    Save(stem + suffix, call, file.bytes.size(), shared,
         RunBothSides(call, without_slots).reply);
  }
}

// An honest worker writes over its slots, and the parent wipes them. A seed
// cannot do so, and has an output that fits the slots as they begin.
void SaveSharedOutput(const std::filesystem::path& path) {
  const test::File file = test::Build(test::MakeBitmap({.bits = 24}, 8, 8));
  const Options options = {.defuse = true};
  const Sanitized clean = SanitizeWhole(MemorySource(file.bytes), options);
  FakeSharedMemory shared;
  FUZZ_REQUIRE(clean.output.size() <= shared.outputs().size());
  std::ranges::copy(clean.output, shared.outputs().begin());

  ScriptedChannel channel({}, shared);
  const auto send = [&](sandbox::FrameType type, auto message) {
    FUZZ_REQUIRE(channel.Send(type, sandbox::Encode(message)).ok() &&
                 channel.Flush().ok());
  };
  send(sandbox::FrameType::kBegin, uint64_t{clean.output.size()});
  for (uint32_t slot = 0; slot * kTinySlot < clean.output.size(); ++slot) {
    const View piece = View(clean.output).subspan(slot * kTinySlot, kTinySlot);
    send(sandbox::FrameType::kSharedOutput,
         sandbox::SharedOutput{static_cast<uint32_t>(piece.size()), slot});
  }
  Inspection result;
  result.report = clean.report;
  send(sandbox::FrameType::kResult, result);
  Save(path, {Task::kSanitize, MemorySource(View()), options},
       file.bytes.size(), shared, channel.sent());
}

void SaveAll(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  const auto build = [](uint32_t bits, Compression compression) {
    return test::Build(
        test::MakeBitmap({.bits = bits, .compression = compression}, 3, 2));
  };
  SaveReplies(folder / "repairable",
              build(24, Compression::kNone).Set("bfSize", 1));
  SaveReplies(folder / "indexed", build(4, Compression::kRle4));
  SaveReplies(folder / "rejected",
              build(8, Compression::kRle8).Set("biHeight", 1));
  SaveReplies(folder / "icon",
              test::BuildIco({test::MakeIconMember(1, 2, 1),
                              test::MakeIconMember(32, 2, 2)}));

  SaveSharedOutput(folder / "shared-output");

  FakeSharedMemory shared;
  ScriptedChannel channel({}, shared);
  FUZZ_REQUIRE(channel
                   .Send(sandbox::FrameType::kRead,
                         Encode(sandbox::ReadRequest{2, 52, 1}))
                   .ok());
  FUZZ_REQUIRE(SendFailure(channel, absl::AbortedError("it changed")).ok());
  Save(folder / "read-and-fail", {Task::kCheck, MemorySource(View()), {}},
       size_t{1} << 20, shared, channel.sent());
}

}  // namespace
}  // namespace bmpsan::fuzz

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  FUZZ_REQUIRE(argc == 2);
  bmpsan::fuzz::SaveAll(argv[1]);
}
