// Writes the seeds of hostile_worker: what an honest worker says of a few
// files.
//
//   make_worker_seeds FOLDER

#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "harness/hostile_input.h"
#include "support/windows_icon.h"

namespace bmpsan::fuzz {
namespace {

using sandbox::Task;

void Save(const std::filesystem::path& path, const Transcript& input) {
  std::ofstream file(path, std::ios::binary);
  file << AsText(input);
  FUZZ_REQUIRE(file.flush().good());
}

void SaveReplies(const std::string& stem, const test::File& file) {
  std::map<std::string, ChosenCall> calls = {
      {"-check", {Task::kCheck}},
      {"-defuse",
       {.task = Task::kSanitize, .defuse = true, .keep_indexed = true}},
      {"-discard", {.task = Task::kSanitize, .can_discard = true}},
      {"-inspect", {Task::kInspect}},
      {"-rle", {Task::kListRle}},
      {"-stream", {Task::kSanitize}}};
  for (auto& [suffix, chosen] : calls) {
    chosen.ico = file.bytes[0] == 0;
    Save(stem + suffix, HonestInput(chosen, file.bytes));
  }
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

  Save(folder / "many-blocks",
       HonestInput({Task::kSanitize},
                   test::Build(test::MakeBitmap({.bits = 24}, 40, 40)).bytes));
  Save(folder / "many-reads",
       HonestInput({.task = Task::kCheck, .shares_memory = true},
                   test::Build(test::MakeBitmap({.bits = 24}, 50, 50)).bytes));

  FakeSharedMemory shared(kHostileSlotSize);
  ScriptedChannel channel({}, shared);
  FUZZ_REQUIRE(channel
                   .Send(sandbox::FrameType::kRead,
                         EncodeMessage(sandbox::ReadRequest{2, 52, 1}))
                   .ok());
  FUZZ_REQUIRE(SendFailure(channel, absl::AbortedError("it changed")).ok());
  Save(folder / "read-and-fail",
       HostileInput({.task = Task::kCheck, .shares_memory = true},
                    size_t{1} << 20, channel.sent()));
}

}  // namespace
}  // namespace bmpsan::fuzz

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  FUZZ_REQUIRE(argc == 2);
  bmpsan::fuzz::SaveAll(argv[1]);
}
