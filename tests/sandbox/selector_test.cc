// Which files go to a worker, and what happens if there is none. The worker's
// decoder is the one of rogue.h, which gives white for any other stream.

#include "bmpsan/sandbox.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "rogue.h"
#include "support/builder.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

using sandbox::Selector;

const sandbox::Config kBrokenWorker = {.program = "/nonexistent",
                                       .opt_out = "the other way"};
const Options kReadsIcons = {.ico = true};

Bytes IconWithPng() {
  return BuildIco({MakeIconMember(32, 2, 2), MakePngMember(3, 3)}).bytes;
}

Bytes BitmapWithProfile(const Bytes& profile) {
  Bitmap bitmap = MakeBitmap({124, 24});
  bitmap.profile = profile;
  return Build(bitmap).bytes;
}

TEST(Selector, StartsNoWorkerForAFileThatNeedsNoParser) {
  Bitmap embedded = MakeBitmap({40, 24});
  embedded.form = {40, 0, Compression::kPng};
  embedded.data = ToBytes("stream");
  Selector selector(kBrokenWorker);
  for (const Bytes& file :
       {Build(MakeBitmap()).bytes, Build(embedded).bytes,
        BitmapWithProfile(ToBytes("not a profile")),
        BuildIco({MakeIconMember(4, 2, 2), MakePngMember(300, 300)}).bytes}) {
    const MemorySource source(file);
    EXPECT_EQ(selector.Select().Check(source, kReadsIcons),
              Check(source, kReadsIcons));
  }
}

TEST(Selector, GivesAPngMemberToAWorkerAndWritesItOnce) {
  Selector selector{sandbox::Config()};
  const Bytes icon = IconWithPng();
  FakeSink expected(true);
  const Report report = Sanitize(MemorySource(icon), expected,
                                 {.ico = true, .icon_decoder = &RogueDecoder()})
                            .value();
  ASSERT_EQ(report.output.value().members.size(), 2U);
  for (const bool can_discard : {true, false}) {
    Selector::Choice engine = selector.Select();
    FakeSink sink(can_discard);
    EXPECT_EQ(engine.Sanitize(MemorySource(icon), sink, kReadsIcons).value(),
              report);
    EXPECT_TRUE(engine.sandboxed());
    EXPECT_EQ(sink.bytes(), expected.bytes());
  }
  EXPECT_TRUE(
      Selector::Probe(MemorySource(icon), kReadsIcons)->diagnostics.empty());
}

// Since it can discard, the library would begin it before the verdict.
class UntouchedSink final : public Sink {
  absl::Status Begin(uint64_t /*size*/) override { return Fail(); }
  absl::Status Write(absl::Span<const uint8_t> /*bytes*/) override {
    return Fail();
  }
  bool CanDiscard() const override { return true; }

  static absl::Status Fail() {
    ADD_FAILURE() << "the sink was touched";
    return absl::UnknownError("touched");
  }
};

TEST(Selector, FailsAndWritesNothingIfANeededWorkerCannotStart) {
  Selector selector(kBrokenWorker, {.embedded_decoder = &RogueDecoder()});
  for (const Bytes& file : {IconWithPng(), BitmapWithProfile(RgbProfile())}) {
    for (const bool salvage : {false, true}) {
      UntouchedSink sink;
      const absl::Status status =
          selector.Select()
              .Sanitize(MemorySource(file), sink,
                        {.salvage = salvage, .ico = true})
              .status();
      EXPECT_TRUE(absl::IsInternal(status));
      EXPECT_THAT(std::string(status.message()),
                  testing::HasSubstr("the other way"));
    }
  }
}

TEST(Selector, RunsAParserUnconfinedOnlyIfItIsNamedAndTheSandboxIsOff) {
  Selector selector(kBrokenWorker, {.embedded_decoder = &RogueDecoder()});
  const auto check = [&](Options options) {
    options.ico = true;
    return selector.Select().Check(MemorySource(IconWithPng()), options);
  };
  EXPECT_FALSE(check({.decode_embedded = true}).ok());
  EXPECT_FALSE(check({.embedded_decoder = &RogueDecoder()}).ok());
  EXPECT_NE(
      check({.sandboxing = Sandboxing::kNever})->Find(Code::kEmbeddedImage),
      nullptr);
  EXPECT_TRUE(check({.decode_embedded = true, .sandboxing = Sandboxing::kNever})
                  ->accepted());
}

TEST(Selector, ConfinesEveryFileUnderThePresets) {
  Selector selector(kBrokenWorker);
  for (const Options& options : {DocumentsPreset(), UploadPreset()}) {
    EXPECT_FALSE(selector.Select()
                     .Check(MemorySource(Build(MakeBitmap()).bytes), options)
                     .ok());
  }
}

}  // namespace
}  // namespace bmpsan::test
