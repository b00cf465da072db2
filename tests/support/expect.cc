#include "support/expect.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/bmpsan.h"
#include "gtest/gtest.h"
#include "support/builder.h"
#include "support/decode_report.h"
#include "support/defusing.h"
#include "support/fake_io.h"

namespace bmpsan {

void PrintTo(Verdict verdict, std::ostream* out) { *out << Name(verdict); }

void PrintTo(const Diagnostic& diagnostic, std::ostream* out) {
  *out << diagnostic.offset << "+" << diagnostic.length << ": "
       << Name(diagnostic.severity) << ": " << diagnostic.message << " ["
       << Describe(diagnostic.code).name << " x" << diagnostic.count << "]";
}

void PrintTo(const Report& report, std::ostream* out) {
  *out << Name(report.verdict) << (report.canonical ? ", canonical" : "");
  for (const Diagnostic& diagnostic : report.diagnostics) {
    *out << "\n  ";
    PrintTo(diagnostic, out);
  }
}

namespace test {
namespace {

using testing::PrintToString;

bool IsPrintable(const std::string& text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return c >= ' ' && c <= '~';
  });
}

// The verdict that the diagnostics add up to.
Verdict WorstVerdict(const std::vector<Diagnostic>& diagnostics) {
  Verdict verdict = kValid;
  for (const Diagnostic& diagnostic : diagnostics) {
    Verdict own = kValid;
    if (diagnostic.severity == Severity::kWarning) own = kRepairable;
    if (diagnostic.severity == Severity::kError) own = kSalvaged;
    if (diagnostic.refuses) own = kRejected;
    if (IsLimit(diagnostic.code)) own = kOverLimit;
    verdict = std::max(verdict, own);
  }
  return verdict;
}

void ExpectWellFormed(const Report& report) {
  std::set<Code> seen;
  uint64_t last_offset = 0;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    SCOPED_TRACE(PrintToString(diagnostic));
    EXPECT_TRUE(seen.insert(diagnostic.code).second);
    EXPECT_GE(diagnostic.offset, last_offset);
    EXPECT_LE(diagnostic.offset, report.size);
    EXPECT_LE(diagnostic.length, report.size - diagnostic.offset);
    EXPECT_GE(diagnostic.count, 1U);
    EXPECT_TRUE(IsPrintable(diagnostic.message));
    EXPECT_EQ(IsLimit(diagnostic.code), report.verdict == kOverLimit);
    last_offset = diagnostic.offset;
  }
  EXPECT_EQ(report.verdict, WorstVerdict(report.diagnostics))
      << PrintToString(report);
  EXPECT_EQ(report.output.has_value(), report.accepted());
}

}  // namespace

testing::AssertionResult SameBytes(const Bytes& actual, const Bytes& expected) {
  if (actual == expected) return testing::AssertionSuccess();
  const auto [ours, theirs] = std::mismatch(actual.begin(), actual.end(),
                                            expected.begin(), expected.end());
  testing::AssertionResult failure = testing::AssertionFailure();
  failure << actual.size() << " bytes against " << expected.size()
          << ", differing from offset " << ours - actual.begin();
  if (ours != actual.end() && theirs != expected.end()) {
    failure << ": " << int{*ours} << " against " << int{*theirs};
  }
  return failure;
}

Sanitized::Sanitized(const Bytes& input, const Options& options) {
  VectorSink sink(output);
  absl::StatusOr<Report> result = Sanitize(MemorySource(input), sink, options);
  EXPECT_TRUE(result.ok()) << result.status();
  if (result.ok()) report = *std::move(result);
}

ExpectThat::ExpectThat(File file, Options options, const char* caller_file,
                       int caller_line)
    : trace_(caller_file, caller_line, "the file expected here"),
      file_(std::move(file)),
      options_(options) {
  options_.dib |= file_.dib;
  Run();
  ExpectWellFormed(report_);
  ExpectOtherCallsAgree();
  if (report_.accepted()) {
    ExpectCleanOutput();
  } else {
    EXPECT_TRUE(output_.empty());
  }
}

void ExpectThat::Run() {
  Sanitized result(file_.bytes, options_);
  report_ = std::move(result.report);
  output_ = std::move(result.output);
  EXPECT_EQ(report_.size, file_.bytes.size());
  EXPECT_EQ(report_.canonical,
            report_.accepted() && !options_.scrub && output_ == file_.bytes);
}

void ExpectThat::ExpectOtherCallsAgree() {
  const MemorySource memory(file_.bytes);
  const absl::StatusOr<Report> checked = Check(memory, options_);
  ASSERT_TRUE(checked.ok()) << checked.status();
  EXPECT_EQ(*checked, report_);

  absl::StatusOr<Decoded> decoded = Decode(memory, options_);
  ASSERT_TRUE(decoded.ok()) << decoded.status();
  EXPECT_TRUE(AgreesButForTheFile(decoded->report, report_))
      << PrintToString(decoded->report);
  EXPECT_EQ(decoded->rgba.empty(), !decoded->report.accepted());
  rgba_ = std::move(decoded->rgba);

  // Unless the test chose a band size, the smallest one.
  Options in_bands = options_;
  in_bands.band_size = std::max<size_t>(options_.band_size, 1);
  FakeSink stream(/*can_discard=*/false);
  const absl::StatusOr<Report> streamed =
      Sanitize(FakeFile(file_.bytes), stream, in_bands);
  ASSERT_TRUE(streamed.ok()) << streamed.status();
  EXPECT_EQ(*streamed, report_);
  EXPECT_EQ(stream.whole(), report_.accepted());
  if (!options_.scrub) {
    EXPECT_TRUE(SameBytes(stream.bytes(), output_));
  }
}

void ExpectThat::ExpectCleanOutput() const {
  ASSERT_TRUE(report_.output.has_value());
  ASSERT_EQ(report_.output->size, output_.size());
  EXPECT_EQ(report_.output->bits_per_pixel,
            output_.at(report_.output->is_icon() ? 12 : 28));

  const bool has_payload = report_.Find(kPayloadInOutput) != nullptr;
  const Sanitized again(output_, {.allow = {kPayloadInOutput},
                                  .ico = options_.ico,
                                  .defuse = options_.defuse || options_.scrub,
                                  .keep_indexed = options_.keep_indexed,
                                  .keep_palette = options_.keep_palette});
  EXPECT_TRUE(has_payload || again.report.diagnostics.empty())
      << PrintToString(again.report);
  EXPECT_TRUE(again.report.canonical);
  EXPECT_TRUE(SameBytes(again.output, output_));
}

ExpectThat& ExpectThat::Is(Verdict verdict, const std::vector<Code>& codes) {
  EXPECT_EQ(report_.verdict, verdict) << PrintToString(report_);
  std::set<std::string> expected;
  for (const Code code : codes) expected.emplace(Describe(code).name);
  std::set<std::string> reported;
  for (const Diagnostic& diagnostic : report_.diagnostics) {
    reported.emplace(Describe(diagnostic.code).name);
    if (!codes.empty() && diagnostic.code == codes[0]) diagnostic_ = diagnostic;
  }
  EXPECT_EQ(reported, expected) << PrintToString(report_);
  return *this;
}

ExpectThat& ExpectThat::Has(Verdict verdict, Code code) {
  EXPECT_EQ(report_.verdict, verdict) << PrintToString(report_);
  const Diagnostic* found = report_.Find(code);
  EXPECT_NE(found, nullptr)
      << Describe(code).name << " is not in " << PrintToString(report_);
  if (found != nullptr) diagnostic_ = *found;
  return *this;
}

ExpectThat& ExpectThat::Lacks(Code code) {
  EXPECT_EQ(report_.Find(code), nullptr) << PrintToString(report_);
  return *this;
}

ExpectThat& ExpectThat::Blames(std::string_view field,
                               std::optional<int64_t> found,
                               std::optional<int64_t> expected) {
  // The masks belong to no one version of the header, and are named so.
  EXPECT_EQ(std::string(diagnostic_.field),
            field.ends_with("Mask") ? field.substr(3) : field);
  if (found) {
    EXPECT_EQ(diagnostic_.found, found);
  }
  if (expected) {
    EXPECT_EQ(diagnostic_.expected, expected);
  }
  const Region region = file_.Find(field);
  return At(region.offset, region.length);
}

ExpectThat& ExpectThat::At(uint64_t offset, std::optional<uint64_t> length) {
  EXPECT_EQ(diagnostic_.offset, offset) << PrintToString(diagnostic_);
  if (length) {
    EXPECT_EQ(diagnostic_.length, *length) << PrintToString(diagnostic_);
  }
  return *this;
}

ExpectThat& ExpectThat::Times(uint64_t count) {
  EXPECT_EQ(diagnostic_.count, count) << PrintToString(diagnostic_);
  return *this;
}

ExpectThat& ExpectThat::Mentions(std::string_view text) {
  EXPECT_NE(diagnostic_.message.find(text), std::string::npos)
      << text << " is not in: " << diagnostic_.message;
  return *this;
}

ExpectThat& ExpectThat::Shows(const Picture& picture) {
  Picture written = options_.direct ? WithoutFourthByte(picture) : picture;
  EXPECT_TRUE(SameBytes(rgba_, ToRgba(written)));
  if (options_.direct || (options_.defuse && !options_.keep_indexed)) {
    written.index_bits = 0;
  }
  EXPECT_TRUE(SameBytes(
      output_, options_.defuse ? DefusedFile(written) : CanonicalFile(written)))
      << PrintToString(report_);
  return *this;
}

}  // namespace test
}  // namespace bmpsan
