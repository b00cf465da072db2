// Through a real worker, each call gives what the library gives.

#include "bmpsan/sandbox.h"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <thread>

#include "gmock/gmock.h"
#include "support/builder.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

void ExpectSameAsLibrary(sandbox::Sandbox& sandbox, const Bytes& file,
                         const Options& options) {
  const MemorySource source(file);
  FakeSink expected(/*can_discard=*/true);
  const Report report = Sanitize(source, expected, options).value();
  EXPECT_EQ(sandbox.Check(source, options).value(), report);
  EXPECT_EQ(sandbox.Inspect(source, options).value(),
            Inspect(source, options).value());
  for (const bool can_discard : {true, false}) {
    FakeSink sink(can_discard);
    EXPECT_EQ(sandbox.Sanitize(FakeFile(file), sink, options).value(), report);
    EXPECT_TRUE(sink.bytes() == expected.bytes());
  }
}

// Too large to go along with the job.
const Bytes& LargeFile() {
  static const Bytes file = Build(MakeBitmap({.bits = 24}, 900, 600)).bytes;
  return file;
}

TEST(Sandbox, AgreesWithTheLibraryOnEverySeed) {
  sandbox::Sandbox sandbox({.max_calls = 1000});
  const Options options = {
      .salvage = true, .profile_converter = BuiltInParsers().profile_converter};
  int count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(BMPSAN_SEEDS "/bmp")) {
    if (!entry.is_regular_file()) continue;
    SCOPED_TRACE(entry.path());
    std::ifstream stream(entry.path(), std::ios::binary);
    ExpectSameAsLibrary(sandbox, {std::istreambuf_iterator<char>(stream), {}},
                        options);
    ++count;
  }
  EXPECT_GT(count, 100);
}

TEST(Sandbox, ServesALargeFileToSeveralThreads) {
  sandbox::Sandbox sandbox({.max_calls = 1000});
  const auto run = [&] { ExpectSameAsLibrary(sandbox, LargeFile(), {}); };
  const std::jthread threads[] = {std::jthread(run), std::jthread(run)};
}

TEST(Sandbox, ServesEveryOrderOfReadingFromOneWorker) {
  sandbox::Sandbox sandbox({.max_calls = 1000});
  for (const Form& form :
       {Form{.bits = 24, .top_down = true},
        Form{.bits = 8, .compression = Compression::kRle8}, Form{.bits = 1}}) {
    // The last is small, and its output is not.
    ExpectSameAsLibrary(sandbox, Build(MakeBitmap(form, 1500, 800)).bytes,
                        {.direct = true});
  }
}

TEST(Sandbox, CanScrub) {
  FakeSink sink(/*can_discard=*/false);
  EXPECT_TRUE(sandbox::Sandbox()
                  .Sanitize(MemorySource(LargeFile()), sink, {.scrub = true})
                  .value()
                  .accepted());
  EXPECT_TRUE(sink.whole() && sink.bytes() != LargeFile());
}

TEST(Sandbox, PassesOnTheFailuresOfSourceAndSink) {
  sandbox::Sandbox sandbox({.max_calls = 1000});
  FakeSink full(/*can_discard=*/true, LargeFile().size() - 1);
  EXPECT_EQ(sandbox.Sanitize(MemorySource(LargeFile()), full).status(),
            absl::ResourceExhaustedError("sink is full"));
  EXPECT_TRUE(full.bytes().empty());

  const FakeFile broken(LargeFile(), [](size_t read, Bytes& /*bytes*/) {
    return read < 3 ? absl::OkStatus() : absl::DataLossError("bad disk");
  });
  FakeSink sink(/*can_discard=*/true);
  EXPECT_EQ(sandbox.Sanitize(broken, sink).status(),
            absl::DataLossError("bad disk"));
  EXPECT_TRUE(sink.bytes().empty());
  EXPECT_TRUE(sandbox.Check(MemorySource(LargeFile())).ok());
}

TEST(Engines, CanBeCancelledAtEveryCheckAndLeaveNoOutput) {
  sandbox::Engine in_process;
  sandbox::Sandbox sandbox({.max_calls = 1000});
  for (sandbox::Engine* engine :
       std::initializer_list<sandbox::Engine*>{&in_process, &sandbox}) {
    size_t checks = 0;
    for (;; ++checks) {
      FakeSink sink(/*can_discard=*/true);
      const absl::Status status =
          engine
              ->Sanitize(CancelledAfter(checks, MemorySource(LargeFile())),
                         sink)
              .status();
      if (status.ok()) break;
      ASSERT_EQ(status, absl::CancelledError("enough"));
      EXPECT_TRUE(sink.bytes().empty());
    }
    EXPECT_GE(checks, LargeFile().size() / (256 << 10));
  }
}

// The npm package passes only the size of such an input.
TEST(Engines, ReadNothingOfAFileThatIsTooLarge) {
  const FakeFile file(Bytes(), 100);
  const Options options = {.limits = {.max_input_size = 99}};
  FakeSink sink(/*can_discard=*/true);
  sandbox::Engine in_process;
  sandbox::Sandbox sandbox({.max_calls = 1000});
  for (sandbox::Engine* engine :
       std::initializer_list<sandbox::Engine*>{&in_process, &sandbox}) {
    for (const Report& report :
         {engine->Check(file, options).value(),
          engine->Sanitize(file, sink, options).value(),
          engine->Decode(file, options).value().report,
          engine->Inspect(file, options).value().report}) {
      EXPECT_EQ(report.verdict, Verdict::kOverLimit);
    }
  }
  EXPECT_EQ(file.reads(), 0);
}

}  // namespace
}  // namespace bmpsan::test
