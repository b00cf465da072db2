// The parent, against a worker that changes one thing in an honest answer.

#include <functional>
#include <string>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "gmock/gmock.h"
#include "harness/transcript.h"
#include "support/builder.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

using sandbox::EncodeMessage;
using sandbox::FrameType;
using sandbox::Task;
using Frames = std::vector<std::pair<FrameType, Bytes>>;

Bytes Script(const Frames& frames) {
  fuzz::FakeSharedMemory shared(0);
  fuzz::ScriptedChannel channel({}, shared);
  for (const auto& [type, body] : frames) {
    EXPECT_TRUE(channel.Send(type, body).ok());
  }
  EXPECT_TRUE(channel.Flush().ok());
  return channel.sent();
}

class Protocol : public testing::Test {
 protected:
  Protocol() {
    VectorSink sink(output_);
    result_.report = Sanitize(MemorySource(file_), sink).value();
  }

  // The parent's error for `frames`, or "ok". A failure must leave no whole
  // file.
  std::string RunParent(const Frames& frames, Task task = Task::kSanitize) {
    const MemorySource source(file_);
    FakeSink sink(/*can_discard=*/false);
    sandbox::Call call = {task, source, options_};
    if (task == Task::kSanitize) call.sink = &sink;
    if (task == Task::kListRle) call.visit = [](const RleCommand&) {};
    const absl::Status status =
        fuzz::RunParent(Script(frames), call, shared_).status();
    EXPECT_EQ(sink.whole(), status.ok() && task == Task::kSanitize);
    return status.ok() ? "ok" : std::string{status.message()};
  }

  Frames Sanitized() const {
    return {{FrameType::kBegin, EncodeMessage<uint64_t>(output_.size())},
            {FrameType::kOutput, output_},
            {FrameType::kResult, EncodeMessage(result_)}};
  }

  std::string RunParentOnChanged(
      const std::function<void(Inspection&)>& change) {
    Inspection inspection = Inspect(MemorySource(file_)).value();
    change(inspection);
    return RunParent({{FrameType::kResult, EncodeMessage(inspection)}},
                     Task::kInspect);
  }

  Bytes file_ = Build(MakeBitmap({.bits = 24}, 16, 8)).Set("bfSize", 1).bytes;
  Options options_;
  // Not shared, so that a frame holds the output.
  fuzz::FakeSharedMemory shared_{size_t{64} << 10, /*is_shared=*/false};
  Bytes output_;
  Inspection result_;
};

#define EXPECT_REFUSED(change, what)                                    \
  EXPECT_EQ(RunParentOnChanged([](Inspection& i) {                      \
              [[maybe_unused]] Diagnostic& d = i.report.diagnostics[0]; \
              change;                                                   \
            }),                                                         \
            "the worker sent " what)

TEST_F(Protocol, HoldsTheWorkerToTheDefusing) {
  output_.clear();
  VectorSink sink(output_);
  result_.report = Sanitize(MemorySource(file_), sink, options_).value();
  EXPECT_EQ(RunParent(Sanitized()), "ok");
  for (const size_t at : {size_t{54}, output_.size() - 1}) {
    const uint8_t honest = std::exchange(output_[at], '<');
    EXPECT_EQ(RunParent(Sanitized()),
              "the worker sent an output that is not defused");
    output_[at] = honest;
  }
  output_[38] = output_[42] = '<';  // The resolution.
  output_[39] = '%';
  EXPECT_EQ(RunParent(Sanitized()),
            "the worker sent an output that is not canonical");
}

TEST_F(Protocol, FindsAMagicNumberAcrossTheBlocksOfAnOutput) {
  // The parent holds the first 1,078 bytes back, as they may be a palette.
  constexpr size_t kBlock = 1100;
  file_ = Build(MakeBitmap({.bits = 24}, 16, 30)).bytes;
  output_.clear();
  VectorSink sink(output_);
  result_.report = Sanitize(MemorySource(file_), sink).value();
  shared_ = fuzz::FakeSharedMemory(kBlock, /*is_shared=*/false);
  for (size_t at = kBlock - 4; at <= kBlock; ++at) {
    for (const std::string_view text : {"PK\3\4", "QK\3\4"}) {
      Bytes output = output_;
      std::ranges::copy(text, &output[at]);
      Frames frames = Sanitized();
      frames[1].second.assign(output.begin() + kBlock, output.end());
      output.resize(kBlock);
      frames.insert(frames.begin() + 1, {FrameType::kOutput, output});
      EXPECT_EQ(RunParent(frames),
                text[0] == 'Q'
                    ? "ok"
                    : "the worker sent an output that is not defused");
    }
  }
}

TEST_F(Protocol, HoldsAFourthByteToTheDefusingEvenWithAKeptPalette) {
  options_.keep_palette = true;
  file_ = Build(Bitmap{{40, 32}, 1, 1, {0x80112233}}).bytes;
  output_.clear();
  VectorSink sink(output_);
  result_.report = Sanitize(MemorySource(file_), sink, options_).value();
  EXPECT_EQ(RunParent(Sanitized()), "ok");
  output_.at(57) = '{';
  EXPECT_EQ(RunParent(Sanitized()),
            "the worker sent an output that is not defused");
}

TEST_F(Protocol, ChecksThePaletteAndTheIndexesOfADefusedOutput) {
  const auto sanitize = [&](const Bitmap& bitmap) {
    options_ = DocumentsPreset();
    file_ = Build(bitmap).bytes;
    output_.clear();
    VectorSink sink(output_);
    result_.report = Sanitize(MemorySource(file_), sink, options_).value();
    ASSERT_EQ(result_.report.output->bits_per_pixel, 8);
    EXPECT_EQ(RunParent(Sanitized()), "ok");
  };
  Bitmap grey = MakeBitmap({.bits = 8}, 5, 2);
  grey.palette = GreyRamp(8);
  for (const Bitmap& bitmap : {grey, MakeBitmap({.bits = 8}, 5, 2)}) {
    sanitize(bitmap);
    for (const size_t at : {size_t{54}, size_t{1076}, output_.size() - 1}) {
      const uint8_t honest = std::exchange(output_[at], '<');
      EXPECT_EQ(RunParent(Sanitized()),
                "the worker sent an output that is not defused");
      output_[at] = honest;
    }
  }
  options_.keep_indexed = false;
  EXPECT_EQ(RunParent(Sanitized()),
            "the worker sent an output that is not canonical");
}

TEST_F(Protocol, HoldsTheWorkerToWhatTheHeaderOpens) {
  const auto sanitize = [&](uint32_t width, uint32_t height) {
    file_ = Build(MakeBitmap({.bits = 24}, width, height)).bytes;
    output_.clear();
    VectorSink sink(output_);
    result_.report = Sanitize(MemorySource(file_), sink, options_).value();
  };
  sanitize(54, 53);  // The file begins BM*"
  EXPECT_EQ(RunParent(Sanitized()), "ok");
  for (const int closer : {0x0A, 0x0D, 0x22, 0x27, 0x2F, 0x60, 0xE2}) {
    output_[54] = static_cast<uint8_t>(closer);
    EXPECT_EQ(RunParent(Sanitized()),
              "the worker sent an output that is not defused");
  }

  options_.allow.insert(Code::kPayloadInOutput);
  sanitize(0x3F3C, 1);  // The width is <?
  EXPECT_EQ(RunParent(Sanitized()), "ok");
  options_.allow = {};
  EXPECT_EQ(RunParent(Sanitized()),
            "the worker sent an output that is not canonical");
}

TEST_F(Protocol, TakesTheHonestAnswer) {
  EXPECT_EQ(RunParent(Sanitized()), "ok");
  EXPECT_EQ(RunParentOnChanged([](Inspection&) {}), "ok");
}

TEST_F(Protocol, RefusesValuesThatTheLibraryHasNot) {
  EXPECT_REFUSED(d.message = "\x1b[2J", "a malformed message");
  EXPECT_REFUSED(d.message.assign(1001, 'a'), "a malformed message");
  EXPECT_REFUSED(d.field = "<script>", "a malformed message");
  EXPECT_REFUSED(d.code = Code{200}, "a malformed message");
  EXPECT_REFUSED(i.report.verdict = Verdict{5}, "a malformed message");
  EXPECT_REFUSED(i.ranges[0].part = Part{12}, "a malformed message");
}

TEST_F(Protocol, RefusesAnImpossibleResult) {
  EXPECT_REFUSED(++i.report.size, "an impossible report");
  EXPECT_REFUSED(d.length = UINT64_MAX, "an impossible report");
  EXPECT_REFUSED(d.action = "rejected", "an impossible report");
  EXPECT_REFUSED(i.report.diagnostics.push_back(d), "an impossible report");
  EXPECT_REFUSED(i.report.member = 0, "an impossible report");
  EXPECT_REFUSED(i.report.image.reset(), "an impossible report");
  EXPECT_REFUSED(i.report.image->width = 1 << 30, "an impossible report");
  EXPECT_REFUSED(i.ranges.pop_back(), "an impossible map");
  EXPECT_REFUSED(i.ranges.back().value = 1, "an impossible map");
  EXPECT_REFUSED(i.preview->rgba.pop_back(), "an impossible map");
  EXPECT_REFUSED(i.member_previews.resize(1), "an impossible map");
  EXPECT_REFUSED(i.accepted_if_defused = true, "an impossible map");

  file_ = Build({MakeBitmap(), MakeBitmap()}).bytes;
  EXPECT_EQ(RunParentOnChanged([](Inspection&) {}), "ok");
  EXPECT_REFUSED(i.member_previews[1]->rgba.pop_back(), "an impossible map");
  static const Preview kWide = {65, 1, Bytes(260)};
  EXPECT_REFUSED(i.member_previews[1] = kWide, "an impossible map");
}

TEST_F(Protocol, RefusesAPayloadOfAnyOtherLength) {
  const Bytes whole = EncodeMessage(result_);
  for (size_t size = 0; size <= whole.size() + 1; ++size) {
    Bytes body = whole;
    body.resize(size);
    EXPECT_EQ(RunParent({{FrameType::kResult, body}}, Task::kCheck) == "ok",
              size == whole.size());
  }
}

TEST_F(Protocol, LetsTheWorkerChooseNoHeaderByteButTheResolution) {
  output_[38] = output_[42] = 2;
  for (size_t at = 0; at < 54; ++at) {
    output_[at] ^= 1;
    // A resolution is at most 1,000,000, so its fourth byte is 0.
    const bool is_free = at >= 38 && at < 46 && at != 41 && at != 45;
    EXPECT_EQ(RunParent(Sanitized()) == "ok", is_free) << at;
    output_[at] ^= 1;
  }
}

TEST_F(Protocol, RefusesOutputThatDoesNotAddUp) {
  const Frames honest = Sanitized();
  const auto& [begin, output, result] =
      std::tie(honest[0], honest[1], honest[2]);
  const auto expect = [&](const Frames& frames, const std::string& what) {
    EXPECT_THAT(RunParent(frames), testing::HasSubstr(what));
  };
  expect({output, result}, "not announced");
  expect({begin, output, {FrameType::kOutput, {0}}, result}, "not announced");
  expect({begin, begin}, "a second output");
  expect({begin, result}, "not the one in its report");
  expect({begin, output}, "the script has ended");
  expect({begin, output, result, result}, "more after its result");
  expect({begin, {FrameType::kDiscard, {}}}, "cannot be done");
  expect({{FrameType::kBegin, EncodeMessage(uint64_t{2} << 30)}},
         "over the limits");
  result_.report = Check(MemorySource(file_), {.strict = true}).value();
  expect(Sanitized(), "output for a refused file");
  EXPECT_THAT(RunParent(honest, Task::kCheck),
              testing::HasSubstr("out of place"));
}

TEST_F(Protocol, ServesOnlyReadsInsideTheInput) {
  file_.resize(size_t{1} << 20);
  shared_ = fuzz::FakeSharedMemory(4096);
  const auto read = [&](uint64_t offset, uint32_t length, uint32_t slot = 0) {
    return RunParent({{FrameType::kRead, EncodeMessage(sandbox::ReadRequest{
                                             offset, length, slot})}});
  };
  const std::string refusal = "the worker sent a read outside the input";
  EXPECT_EQ(read(file_.size() - 1, 1), "the script has ended");
  EXPECT_EQ(read(file_.size() - 1, 2), refusal);
  EXPECT_EQ(read(UINT64_MAX, 2), refusal);
  EXPECT_EQ(read(0, 4096, sandbox::kInputSlots - 1), "the script has ended");
  EXPECT_EQ(read(0, 4097), "the worker sent a read outside its slots");
  EXPECT_EQ(read(0, 1, sandbox::kInputSlots),
            "the worker sent a read outside its slots");
}

TEST_F(Protocol, TakesOnlyWholeBlocksOfOutput) {
  const std::string malformed = "the worker sent a malformed message";
  Frames frames = Sanitized();
  frames[1].second.pop_back();
  EXPECT_EQ(RunParent(frames), malformed);

  shared_ = fuzz::FakeSharedMemory(4096);
  EXPECT_EQ(RunParent(frames), malformed);
  frames[1].second.clear();
  EXPECT_EQ(RunParent(frames),
            "the worker sent an output that is not canonical");
  std::ranges::copy(output_, shared_.outputs().begin());
  EXPECT_EQ(RunParent(frames), "ok");
}

// Otherwise the parent would touch memory that it has not reserved.
TEST_F(Protocol, ReservesTheSlotsThatItReads) {
  struct NoRoomForOutput : fuzz::ScriptedChannel {
    using ScriptedChannel::ScriptedChannel;
    absl::Status Reserve(bmpsan::Bytes part) override {
      return part.data() == slots().outputs().data()
                 ? absl::InternalError("no room")
                 : absl::OkStatus();
    }
  };
  const Bytes script = Script(Sanitized());
  NoRoomForOutput channel(script, shared_);
  FakeSink sink(/*can_discard=*/true);
  EXPECT_EQ(
      RunJob(channel, {Task::kSanitize, MemorySource(file_), options_, &sink})
          .status(),
      absl::InternalError("no room"));
}

TEST_F(Protocol, WipesWhicheverSlotAWorkerHadItFill) {
  shared_ = fuzz::FakeSharedMemory(4096);
  options_.limits.max_input_size = 1;  // So the input is not preloaded.
  result_.report = Check(MemorySource(file_), options_).value();
  const sandbox::ReadRequest read = {0, 100, sandbox::kInputSlots - 1};
  ASSERT_EQ(RunParent({{FrameType::kRead, EncodeMessage(read)},
                       {FrameType::kResult, EncodeMessage(result_)}},
                      Task::kCheck),
            "ok");
  EXPECT_TRUE(shared_.is_blank());
}

TEST_F(Protocol, LeavesNothingOfAFileInTheSlots) {
  shared_ = fuzz::FakeSharedMemory(4096);
  // The output of the second outgrows its input, and the third is refused late.
  const Bytes whole =
      Build(MakeBitmap({40, 8, Compression::kRle8}, 90, 40)).bytes;
  for (const Bytes& file :
       {file_, whole, Bytes(whole.begin(), whole.end() - 40),
        Build(MakeBitmap({.bits = 24}, 200, 100)).bytes}) {
    FakeSink sink(/*can_discard=*/true);
    fuzz::RunBothSides(
        {Task::kSanitize, MemorySource(file), {.direct = true}, &sink},
        shared_);
    EXPECT_TRUE(shared_.is_blank());
  }
}

TEST_F(Protocol, WritesWhatItCheckedThoughTheSlotChanges) {
  // The second of two blocks is not held back with the headers.
  shared_ = fuzz::FakeSharedMemory(output_.size() / 2 + 1);
  std::ranges::copy(output_, shared_.outputs().begin());
  Frames frames = Sanitized();
  frames[1].second.clear();
  frames.insert(frames.begin() + 1, {FrameType::kOutput, {}});
  fuzz::RacedSink sink(/*can_discard=*/true, shared_);
  ASSERT_TRUE(
      fuzz::RunParent(Script(frames),
                      {Task::kSanitize, MemorySource(file_), options_, &sink},
                      shared_)
          .ok());
  EXPECT_EQ(sink.bytes(), output_);
}

TEST_F(Protocol, RefusesRleCommandsThatDoNotAdvance) {
  const Bytes command = EncodeMessage(RleCommand{.offset = 54, .length = 2});
  EXPECT_EQ(RunParent({{FrameType::kRleCommand, command},
                       {FrameType::kRleCommand, command}},
                      Task::kListRle),
            "the worker sent an impossible RLE command");
}

TEST_F(Protocol, RefusesAFrameThatIsTooLong) {
  EXPECT_EQ(RunParent({{FrameType::kResult, Bytes(sandbox::kMaxBody + 1)}}),
            "the worker sent a frame that is too long");
}

TEST_F(Protocol, RefusesAWorkerOfAnotherRelease) {
  const Bytes script =
      Script({{FrameType::kReady, EncodeMessage<std::string>("0.1")}});
  fuzz::ScriptedChannel channel(script, shared_);
  EXPECT_THAT(std::string{AwaitReady(channel).message()},
              testing::StartsWith("the worker is of release 0.1, not "));
}

TEST_F(Protocol, LetsThroughOnlyTheCanonicalIconOfItsReport) {
  file_ = BuildIco({MakeIconMember(32, 3, 2), MakeIconMember(4, 1, 1)}).bytes;
  for (const bool defuse : {false, true}) {
    options_ = {.ico = true, .defuse = defuse};
    output_.clear();
    VectorSink sink(output_);
    result_.report = Sanitize(MemorySource(file_), sink, options_).value();
    ASSERT_EQ(RunParent(Sanitized()), "ok");
    // Only the colours and alpha are the worker's to choose.
    const size_t last_pixels = output_.size() - 8 - 24;
    for (size_t at = 0; at < output_.size(); ++at) {
      const bool is_pixel =
          (at >= 78 && at < 82) || (at >= last_pixels && at < last_pixels + 24);
      if (is_pixel && !defuse) continue;
      const uint8_t before = std::exchange(output_[at], '<');
      EXPECT_NE(RunParent(Sanitized()), "ok") << at;
      output_[at] = before;
    }
  }
  std::vector<uint32_t>& members = result_.report.output->members;
  for (const auto& lie : {std::vector{0U, 1U}, {1U}, {1U, 2U}, {}}) {
    const auto truth = std::exchange(members, lie);
    EXPECT_NE(RunParent(Sanitized()), "ok");
    members = truth;
  }
  options_.ico = false;
  EXPECT_NE(RunParent(Sanitized()), "ok");
}

}  // namespace
}  // namespace bmpsan::test
