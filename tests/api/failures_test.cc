// Sources that fail, shrink or change, and sinks that fail: all or nothing.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"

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
                                        const Bytes& changed) {
    const FakeFile source(file.bytes, [&](size_t read, Bytes& bytes) {
      if (read == when) bytes = changed;
      return absl::OkStatus();
    });
    FakeSink sink(GetParam());
    const absl::StatusOr<Report> report = Sanitize(source, sink, kSmallBands);
    if (!report.ok()) {
      EXPECT_EQ(report.status().code(), absl::StatusCode::kAborted)
          << report.status();
      ExpectNoFile(sink);
    } else if (!report->accepted()) {
      EXPECT_TRUE(sink.bytes().empty());
    } else {
      const Report again = Sanitized(sink.bytes()).report;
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
    ExpectNothingOrACleanFile(file, when,
                              file.Put(file.bytes.size() - 24, script).bytes);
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
    const absl::StatusOr<Report> report =
        Sanitize(source, sink, {.allow = {kPayloadInOutput}, .band_size = 64});
    if (!report.ok() || !report->accepted()) return ExpectNoFile(sink);
    const Report again = Check(MemorySource(sink.bytes())).value();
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

}  // namespace
}  // namespace bmpsan::test
