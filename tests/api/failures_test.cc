// Sources that fail, shrink or change, and sinks that fail: all or nothing.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

constexpr Options kSmallBands = {.band_size = 64};

// One file for each way of getting from input to output.
std::vector<File> FilesOfEveryPath() {
  std::vector<File> files;
  for (const Form& form :
       {Form{}, Form{40, 4}, Form{40, 8, kNone, {}, true}, Form{40, 8, kRle8},
        Form{64, 24, kRle24}, Form{64, 1, kHuffman},
        Form{124, 32, kBitfields, kMasks8888}}) {
    files.push_back(Build(MakeBitmap(form)));
  }
  files.push_back(
      Build({MakeIcon(Container::kColourIcon), MakeBitmap({12, 1}, 3, 3)}));
  return files;
}

void ExpectNoFile(const FakeSink& sink) {
  EXPECT_FALSE(sink.whole());
  if (sink.CanDiscard()) {
    EXPECT_TRUE(sink.bytes().empty());
  }
}

// The parameter says whether the sink can discard.
class Failures : public testing::TestWithParam<bool> {
 protected:
  // Calls `test(file, n)` for every read n that sanitizing each file takes.
  template <typename Test>
  static void AtEveryRead(Test test) {
    size_t number = 0;
    for (const File& file : FilesOfEveryPath()) {
      const FakeFile source(file.bytes);
      FakeSink sink(GetParam());
      ASSERT_TRUE(Sanitize(source, sink, kSmallBands).ok());
      for (size_t read = 0; read < source.reads(); ++read) {
        SCOPED_TRACE(testing::Message()
                     << "file " << number << ", read " << read);
        test(file, read);
      }
      ++number;
    }
  }

  // The outcome of a change at this read is an error, a refusal or a clean
  // file.
  static void ExpectNothingOrACleanFile(const File& file, size_t when,
                                        const Bytes& changed,
                                        bool defuse = true) {
    const FakeFile source(file.bytes, [&](size_t read, Bytes& bytes) {
      if (read == when) bytes = changed;
      return absl::OkStatus();
    });
    FakeSink sink(GetParam());
    const absl::StatusOr<Report> report =
        Sanitize(source, sink, {.defuse = defuse, .band_size = 64});
    if (!report.ok()) {
      EXPECT_EQ(report.status().code(), absl::StatusCode::kAborted)
          << report.status();
      ExpectNoFile(sink);
    } else if (!report->accepted()) {
      EXPECT_TRUE(sink.bytes().empty());
    } else {
      const Report again = Sanitized(sink.bytes(), {.defuse = defuse}).report;
      EXPECT_TRUE(again.canonical && again.diagnostics.empty())
          << testing::PrintToString(again);
    }
  }
};

INSTANTIATE_TEST_SUITE_P(CanDiscard, Failures, testing::Bool(),
                         testing::PrintToStringParamName());

TEST_P(Failures, OfTheSourceArePassedOn) {
  AtEveryRead([](const File& file, size_t when) {
    const FakeFile source(file.bytes, [when](size_t read, Bytes&) {
      return read == when ? absl::DataLossError("bad sector")
                          : absl::OkStatus();
    });
    FakeSink sink(GetParam());
    EXPECT_EQ(Sanitize(source, sink, kSmallBands).status().code(),
              absl::StatusCode::kDataLoss);
    ExpectNoFile(sink);
  });
}

TEST_P(Failures, ASourceShrinks) {
  AtEveryRead([](const File& file, size_t when) {
    ExpectNothingOrACleanFile(file, when,
                              file.Truncate(file.bytes.size() - 20).bytes);
  });
}

TEST_P(Failures, ASourcesPixelsChange) {
  Random random(1);
  AtEveryRead([&random](const File& file, size_t when) {
    const Region pixels = file.Find(Part::kPixels);
    for (const Bytes& fill :
         {Bytes(pixels.length, 0), Bytes(pixels.length, 0xFF),
          random.Noise(pixels.length)}) {
      ExpectNothingOrACleanFile(file, when,
                                file.Put(pixels.offset, fill).bytes);
    }
  });
}

TEST_P(Failures, ASourceGainsAPayload) {
  AtEveryRead([](const File& file, size_t when) {
    const Bytes script = ToBytes("<?php echo 1; ?>");
    for (const bool defuse : {true, false}) {
      ExpectNothingOrACleanFile(
          file, when, file.Put(file.bytes.size() - 24, script).bytes, defuse);
    }
  });
}

TEST_P(Failures, AnAllowedPayloadIsNeverWrittenUnreported) {
  AtEveryRead([](const File& file, size_t when) {
    const Bytes changed =
        file.Put(file.bytes.size() - 24, ToBytes("<?php echo 1; ?>")).bytes;
    const FakeFile source(file.bytes, [&](size_t read, Bytes& bytes) {
      if (read == when) bytes = changed;
      return absl::OkStatus();
    });
    FakeSink sink(GetParam());
    const absl::StatusOr<Report> report = Sanitize(
        source, sink,
        {.allow = {kPayloadInOutput}, .defuse = false, .band_size = 64});
    if (!report.ok() || !report->accepted()) return ExpectNoFile(sink);
    const Report again = Check(MemorySource(sink.bytes()), kExact).value();
    EXPECT_EQ(report->Find(kPayloadInOutput) != nullptr,
              again.Find(kPayloadInOutput) != nullptr);
  });
}

TEST_P(Failures, ASourcesHeadersChange) {
  AtEveryRead([](const File& file, size_t when) {
    ExpectNothingOrACleanFile(
        file, when, file.Set("biWidth", 999).Set("biBitCount", 32).bytes);
  });
}

// Whatever read the change comes at, the sink gets a whole file or none.
void ExpectAllOrNothing(const Bytes& before, const Bytes& after,
                        const Options& options, bool can_discard) {
  const FakeFile unchanged(before);
  FakeSink whole(can_discard);
  ASSERT_TRUE(Sanitize(unchanged, whole, options).ok());
  for (size_t when = 0; when < unchanged.reads(); ++when) {
    const auto change = [&](size_t read, Bytes& bytes) {
      if (read == when) bytes = after;
      return absl::OkStatus();
    };
    FakeSink sink(can_discard);
    const absl::StatusOr<Report> report =
        Sanitize(FakeFile(before, change), sink, options);
    EXPECT_EQ(sink.whole(), report.ok() && report->accepted()) << when;
    for (const absl::Status& status :
         {report.status(),
          Decode(FakeFile(before, change), options).status()}) {
      EXPECT_TRUE(status.ok() || absl::IsAborted(status)) << when;
    }
  }
}

TEST_P(Failures, AnIconsTransparencyChanges) {
  Icon icon = MakeIcon(Container::kColourIcon, {12, 4}, 19, 3);
  const Bytes masked = Build(icon).bytes;
  std::ranges::fill(icon.mask.samples, 0);
  ExpectAllOrNothing(Build(icon).bytes, masked, {.band_size = 1}, GetParam());
  ExpectAllOrNothing(masked, Build(icon).bytes, {.band_size = 1}, GetParam());

  const File ico = {CanonicalIco({Shown(MakeIconMember(32, 8, 8))})};
  ExpectAllOrNothing(
      ico.bytes, ico.Put(62 + 128, {1, 1, 1, 0}).bytes,
      {.deny = {kColourUnderTransparency}, .ico = true, .band_size = 64},
      GetParam());
}

TEST_P(Failures, RowsOfAnotherDepthAreNeverWritten) {
  Icon icon = MakeIcon(Container::kColourIcon, {12, 4}, 19, 3);
  const Bytes masked = Build(icon).bytes;
  std::ranges::fill(icon.mask.samples, 0);
  const Bytes opaque = Build(icon).bytes;
  const FakeFile unchanged(opaque);
  ASSERT_TRUE(Check(unchanged, kSmallBands).ok());
  for (size_t when = 0; when < unchanged.reads(); ++when) {
    ExpectNothingOrACleanFile({opaque}, when, masked);
  }
}

TEST_P(Failures, AScanComesToNeedAGreaterDepth) {
  const File scan =
      Build(Bitmap{{40, 1}, 8, 3, std::vector<uint64_t>(24), GreyRamp(1)});
  ExpectAllOrNothing(scan.bytes, scan.Put(66, {'<'}).bytes, {.band_size = 1},
                     GetParam());
}

TEST_P(Failures, IndexesThatWereNotPlannedForAreNeverWritten) {
  Bitmap bitmap = {{40, 8}, 4, 3, {}, {Rgb(0xFF)}};
  bitmap.samples.resize(12);
  const File file = Build(bitmap);
  FakeSink sink(GetParam());
  const FakeFile source(file.bytes, [&](size_t /*read*/, Bytes& bytes) {
    if (!sink.bytes().empty()) bytes[bytes.size() - 8] = '<';
    return absl::OkStatus();
  });
  EXPECT_TRUE(
      absl::IsAborted(Sanitize(source, sink, {.band_size = 1}).status()));
  EXPECT_EQ(std::ranges::count(sink.bytes(), '<'), 0);
}

TEST_P(Failures, ASinkFills) {
  for (const File& file : FilesOfEveryPath()) {
    const size_t size = Sanitized(file.bytes).output.size();
    for (const size_t capacity : {size_t{0}, size_t{54}, size / 2, size - 1}) {
      FakeSink sink(GetParam(), capacity);
      EXPECT_EQ(
          Sanitize(MemorySource(file.bytes), sink, kSmallBands).status().code(),
          absl::StatusCode::kResourceExhausted);
      ExpectNoFile(sink);
    }
  }
}

TEST_P(Failures, ARefusalLeavesNothingHoweverLateItComes) {
  const File file = Build(MakeBitmap()).Put(473, {1});
  FakeSink sink(GetParam());
  const absl::StatusOr<Report> report = Sanitize(
      FakeFile(file.bytes), sink, {.deny = {kPaddingNotZero}, .band_size = 64});
  EXPECT_EQ(report.value().verdict, kRejected);
  EXPECT_TRUE(sink.bytes().empty());
}

TEST(FailingSink, IsNotWrittenToAfterBeginFails) {
  class Closed final : public Sink {
    absl::Status Begin(uint64_t /*size*/) override {
      return absl::PermissionDeniedError("closed");
    }
    absl::Status Write(absl::Span<const uint8_t> /*bytes*/) override {
      return absl::InternalError("written to");
    }
  } sink;
  const File file = Build(MakeBitmap());
  EXPECT_EQ(Sanitize(MemorySource(file.bytes), sink).status().code(),
            absl::StatusCode::kPermissionDenied);
}

TEST(FailingSource, FailsCheckAndDecodeToo) {
  const File file = Build(MakeBitmap());
  const FakeFile short_file(file.Truncate(400).bytes, uint64_t{474});
  EXPECT_EQ(Check(short_file).status().code(), absl::StatusCode::kAborted);
  EXPECT_EQ(Decode(short_file).status().code(), absl::StatusCode::kAborted);
}

TEST(FailingSink, IsLeftAloneIfTheHeadersAreRefused) {
  class Untouchable final : public Sink {
    absl::Status Write(absl::Span<const uint8_t> /*bytes*/) override {
      return absl::InternalError("written to");
    }
    bool CanDiscard() const override { return true; }
    absl::Status Discard() override { return absl::InternalError("discarded"); }
  } sink;
  const File file = Build(MakeBitmap()).Set("biPlanes", 0);
  EXPECT_TRUE(Sanitize(MemorySource(file.bytes), sink, {.strict = true}).ok());
}

// How often the source was read through, to the nearest whole number.
uint64_t PassesOver(const Bitmap& bitmap, Options options,
                    Sink* sink = nullptr) {
  options.band_size = 4096;
  const FakeFile source(Build(bitmap).bytes);
  EXPECT_TRUE((sink != nullptr ? Sanitize(source, *sink, options)
                               : Check(source, options))
                  .ok());
  return (source.bytes_read() + source.size() / 2) / source.size();
}

TEST(Passes, AreAtMostTwoToAdviseSalvage) {
  const FakeFile source(Build(MakeBitmap({}, 256, 128)).Truncate(90000).bytes);
  EXPECT_TRUE(Check(source).value().Find(kPixelsTruncated)->salvageable);
  EXPECT_LT(source.bytes_read(), source.size() * 5 / 2);
}

TEST(Passes, AreNoMoreThanTheOutputNeeds) {
  // Only its last row could show that no other index is used.
  const auto flat = [](uint32_t bits) {
    Bitmap bitmap = {{40, bits}, 256, 128, {}, GreyRamp(bits)};
    bitmap.samples.resize(size_t{256} * 128);
    return bitmap;
  };
  EXPECT_EQ(PassesOver(flat(4), kExact), 1U);
  EXPECT_EQ(PassesOver(flat(4), {.keep_indexed = false}), 1U);
  EXPECT_EQ(PassesOver(flat(8), DocumentsPreset()), 1U);
  FakeSink scratch(/*can_discard=*/true);
  EXPECT_EQ(PassesOver(flat(8), {}, &scratch), 1U);
  FakeSink stream(/*can_discard=*/false);
  EXPECT_EQ(PassesOver(flat(8), {}, &stream), 2U);

  FakeSink photo(/*can_discard=*/true);
  EXPECT_EQ(PassesOver(MakeBitmap({}, 256, 128), {}, &photo), 1U);
  FakeSink scrubbed(/*can_discard=*/true);
  EXPECT_EQ(PassesOver(flat(8), {.scrub = true}, &scrubbed), 1U);

  Bitmap red = flat(8);
  red.palette[0] = Rgb(0xFF0000);
  EXPECT_EQ(PassesOver(red, {.direct = true}), 1U);
  EXPECT_EQ(PassesOver(red, {.scrub = true}), 1U);
  EXPECT_EQ(PassesOver(red, {.limits = {.max_output_size = 1}}), 0U);
  EXPECT_EQ(PassesOver(MakeBitmap({124, 32, kBitfields, kMasks8888}, 64, 128),
                       {.limits = {.max_output_size = 30000}}),
            0U);
}

}  // namespace
}  // namespace bmpsan::test
