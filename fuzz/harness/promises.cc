#include "harness/promises.h"

#include <algorithm>
#include <utility>

#include "harness/options.h"
#include "harness/require.h"
#include "support/decode_report.h"
#include "support/defusing.h"
#include "support/picture.h"

namespace bmpsan::fuzz {
namespace {

bool IsPayload(const Diagnostic& diagnostic) {
  return diagnostic.code == Code::kPayloadInInput ||
         diagnostic.code == Code::kPayloadInOutput;
}

// The policy of options.h, stated a second time.
Verdict VerdictFor(Code code, const Options& options) {
  if (IsLimit(code)) return Verdict::kOverLimit;
  if (options.deny.contains(code)) return Verdict::kRejected;
  const CodeInfo& info = Describe(code);
  const bool allowed = options.allow.contains(code);
  if (info.severity == Severity::kNote) return Verdict::kValid;
  if (info.severity == Severity::kWarning) {
    if (allowed) return Verdict::kValid;
    return options.strict ? Verdict::kRejected : Verdict::kRepairable;
  }
  if (code == Code::kPayloadInOutput) {
    return allowed ? Verdict::kSalvaged : Verdict::kRejected;
  }
  return !info.salvage.empty() && (allowed || options.salvage)
             ? Verdict::kSalvaged
             : Verdict::kRejected;
}

Verdict VerdictOf(const Diagnostic& diagnostic) {
  if (IsLimit(diagnostic.code)) return Verdict::kOverLimit;
  if (diagnostic.refuses) return Verdict::kRejected;
  if (diagnostic.severity == Severity::kError) return Verdict::kSalvaged;
  return diagnostic.severity == Severity::kWarning ? Verdict::kRepairable
                                                   : Verdict::kValid;
}

void RequireWellFormedDiagnostic(const Diagnostic& diagnostic, uint64_t size,
                                 const Options& options) {
  FUZZ_REQUIRE(diagnostic.offset <= size);
  FUZZ_REQUIRE(diagnostic.length <= size - diagnostic.offset);
  FUZZ_REQUIRE(diagnostic.count > 0);
  FUZZ_REQUIRE(!diagnostic.message.empty() && diagnostic.message.size() < 1000);
  FUZZ_REQUIRE(IsPrintable(diagnostic.message));
  FUZZ_REQUIRE(diagnostic.refuses == (diagnostic.action == "rejected"));
  // A salvage may not apply to this file, but no verdict is milder than policy.
  const Verdict policy = VerdictFor(diagnostic.code, options);
  const Verdict actual = VerdictOf(diagnostic);
  FUZZ_REQUIRE(actual == policy ||
               (policy == Verdict::kSalvaged && actual == Verdict::kRejected));
}

void RequireWithinLimits(const Report& report, const Limits& limits) {
  const ImageInfo& image = *report.image;
  FUZZ_REQUIRE(report.size <= limits.max_input_size);
  FUZZ_REQUIRE(std::max(image.width, image.height) <= limits.max_side);
  FUZZ_REQUIRE(uint64_t{image.width} * image.height <= limits.max_pixels);
  FUZZ_REQUIRE(report.members.size() <= limits.max_members);
  FUZZ_REQUIRE(report.output->size <= limits.max_output_size);
}

// With no limits every size is computed in full, which is where it overflows.
void RequireSameHeaders(const Source& source, Options options,
                        const Report& report) {
  options.limits = NoLimits();
  const Headers headers = FUZZ_VALUE(Probe(source, options));
  if (!report.accepted()) return;
  FUZZ_REQUIRE(headers.image == report.image);
  FUZZ_REQUIRE(headers.members == report.members);
  for (const Diagnostic& diagnostic : headers.diagnostics) {
    FUZZ_REQUIRE(report.Find(diagnostic.code) != nullptr);
  }
}

void RequireSameInBands(View input, Options options, const Sanitized& expected,
                        Rng& rng) {
  options.band_size = ChooseTinyBand(rng);
  const bool can_discard = rng.OneIn(2);
  FUZZ_REQUIRE(
      expected ==
      (rng.OneIn(16)
           ? SanitizeWhole(FileHolding(input), options, can_discard)
           : SanitizeWhole(BandedSource(input), options, can_discard)));
}

// What passed the caller's limits must pass them again. Only the input's size
// is let off, because an output can be larger than the file that it came from.
Options ForSecondPass(const Options& first, View output) {
  Options options = AllowingPayloads({.ico = true,
                                      .defuse = first.defuse || first.scrub,
                                      .keep_indexed = first.keep_indexed,
                                      .keep_palette = first.keep_palette});
  options.limits = first.limits;
  options.limits.max_input_size =
      std::max<uint64_t>(first.limits.max_input_size, output.size());
  return options;
}

void RequireScrubKeepsThePicture(View input, Options options, Rng& rng) {
  options = AllowingPayloads(options);
  options.keep_palette = false;
  options.limits.max_output_size = Limits().max_output_size;
  // Both drop a fourth byte, and then report the bits that were set in it.
  options.direct = true;
  options.deny.erase(Code::kSpareBitsSet);
  const Bytes pixels = FUZZ_VALUE(Decode(MemorySource(input), options)).rgba;
  options.direct = false;
  options.scrub = true;
  options.band_size = rng.OneIn(2) ? 0 : ChooseTinyBand(rng);
  const auto [report, output] =
      SanitizeWhole(MemorySource(input), options, rng.OneIn(2));
  RequireWellFormedReport(report, options);
  FUZZ_REQUIRE(report.accepted() && !report.canonical);
  FUZZ_REQUIRE(report.output->bits_per_pixel >= 24);
  RequireFixedPoint(report, output, options);
  const Bytes scrubbed = PixelsOf(output, options);
  FUZZ_REQUIRE(scrubbed.size() == pixels.size());
  for (size_t i = 0; i < pixels.size(); ++i) {
    const bool may_change = pixels[i | 3] != 0;
    FUZZ_REQUIRE((scrubbed[i] ^ pixels[i]) <= (may_change ? 1 : 0));
  }
}

// The buffer has the exact size, so that ASan sees a write past its end.
void RequireSameInBuffer(const Source& source, const Options& options,
                         const Decoded& decoded, Rng& rng) {
  Bytes buffer(decoded.rgba.size() - rng.Below(2U));
  const PixelOrder order = rng.Pick({PixelOrder::kRgba, PixelOrder::kBgra});
  const size_t row = size_t{4} * decoded.report.image->width;
  const size_t stride = rng.Pick<size_t>({0, 0, row, row - 1});
  const absl::StatusOr<Report> report =
      DecodeInto(source, {absl::MakeSpan(buffer), stride, order}, options);
  if (buffer.size() < decoded.rgba.size() || stride == row - 1) {
    FUZZ_REQUIRE(absl::IsOutOfRange(report.status()));
    return;
  }
  FUZZ_REQUIRE(report.ok() && *report == decoded.report);
  for (size_t i = 0; order == PixelOrder::kBgra && i < buffer.size(); i += 4) {
    std::swap(buffer[i], buffer[i + 2]);
  }
  FUZZ_REQUIRE(buffer == decoded.rgba);
}

}  // namespace

Sanitized SanitizeWhole(const Source& source, const Options& options,
                        bool can_discard) {
  FakeSink sink(can_discard);
  Report report = FUZZ_VALUE(Sanitize(source, sink, options));
  RequireAllOrNothing(report, sink);
  return {std::move(report), sink.Take()};
}

void RequireAllOrNothing(const Report& report, const FakeSink& sink) {
  FUZZ_REQUIRE(report.output.has_value() == report.accepted());
  if (report.accepted()) {
    FUZZ_REQUIRE(sink.whole() && sink.bytes().size() == report.output->size);
  } else {
    FUZZ_REQUIRE(sink.bytes().empty());
  }
}

bool IsPrintable(absl::string_view text) {
  return std::all_of(text.begin(), text.end(),
                     [](char c) { return c >= ' ' && c <= '~'; });
}

void RequireWellFormedReport(const Report& report, const Options& options) {
  Verdict worst = Verdict::kValid;
  CodeSet seen;
  uint64_t previous_offset = 0;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    RequireWellFormedDiagnostic(diagnostic, report.size, options);
    FUZZ_REQUIRE(IsLimit(diagnostic.code) ==
                 (report.verdict == Verdict::kOverLimit));
    FUZZ_REQUIRE(!seen.contains(diagnostic.code));
    FUZZ_REQUIRE(diagnostic.offset >= previous_offset);
    seen.insert(diagnostic.code);
    previous_offset = diagnostic.offset;
    worst = std::max(worst, VerdictOf(diagnostic));
  }
  FUZZ_REQUIRE(report.verdict == worst);
  FUZZ_REQUIRE(report.payloads.size() <= Payload::kMaxListed);
  FUZZ_REQUIRE(std::ranges::is_sorted(report.payloads, {}, &Payload::offset));
  FUZZ_REQUIRE(report.payloads.empty() ||
               report.payloads.back().offset < report.size);
  FUZZ_REQUIRE(!seen.contains(Code::kPayloadInInput) ||
               !report.payloads.empty());
  FUZZ_REQUIRE(!report.member || *report.member < report.members.size());
  if (!report.accepted()) return;
  FUZZ_REQUIRE(report.image.has_value());
  RequireWithinLimits(report, options.limits);
}

void RequireFixedPoint(const Report& report, View output,
                       const Options& options) {
  const bool signature_let_through =
      report.Find(Code::kPayloadInOutput) != nullptr;
  const Sanitized again =
      SanitizeWhole(MemorySource(output), ForSecondPass(options, output));
  for (const Diagnostic& diagnostic : again.report.diagnostics) {
    FUZZ_REQUIRE(signature_let_through && IsPayload(diagnostic));
  }
  FUZZ_REQUIRE(View(again.output) == output);
  FUZZ_REQUIRE(again.report.canonical && again.report.output->changes.empty());
  FUZZ_REQUIRE(again.report.output->bits_per_pixel ==
               report.output->bits_per_pixel);
  FUZZ_REQUIRE(again.report.members.size() == report.output->members.size());
  FUZZ_REQUIRE(again.report.image->width == report.image->width);
  FUZZ_REQUIRE(again.report.image->height == report.image->height);
}

Bytes PixelsOf(View output, const Options& options) {
  return FUZZ_VALUE(
             Decode(MemorySource(output), ForSecondPass(options, output)))
      .rgba;
}

void RequireOnlyLowestBitsDiffer(View pixels, const Report& report, View output,
                                 const Options& options) {
  const Bytes written = PixelsOf(output, options);
  const bool moved =
      std::ranges::count(report.output->changes, Change::kColoursMoved) > 0;
  FUZZ_REQUIRE(written.size() == pixels.size());
  FUZZ_REQUIRE(!moved || options.defuse || options.scrub);
  // In an icon, the pixels that have moved can be those of another member.
  FUZZ_REQUIRE(moved == (View(written) != pixels) ||
               (moved && (options.scrub || report.output->is_icon())));
  for (size_t i = 0; moved && i < pixels.size(); ++i) {
    FUZZ_REQUIRE((written[i] ^ pixels[i]) <= 1);
  }
}

View BytesThatTheSenderChose(View bmp) {
  const uint32_t bits = bmp[28];
  const View rest = bmp.subspan(54);
  if (bits > 8) return rest;
  Bytes ramp;
  for (const test::Colour grey : test::GreyRamp(bits)) {
    test::AppendInteger(ramp, test::ToRgb(grey), 4);
  }
  return rest.subspan(0, ramp.size()) == View(ramp) ? rest.subspan(ramp.size())
                                                    : rest;
}

bool MustBeDefused(const Report& report, const Options& options) {
  const bool has_kept_indexes =
      options.keep_palette && report.output->bits_per_pixel <= 8;
  return (options.defuse || options.scrub) && !has_kept_indexes;
}

void RequireRowsAreDefused(const Report& report, View output) {
  const auto require = [](View bytes) { FUZZ_REQUIRE(test::IsDefused(bytes)); };
  if (!report.output->is_icon()) {
    return require(BytesThatTheSenderChose(output));
  }
  size_t at = 6 + 16 * report.output->members.size();
  for (const uint32_t member : report.output->members) {
    const ImageInfo& image = report.members[member];
    const size_t rows =
        (test::Stride(image.width, 32) + test::Stride(image.width, 1)) *
        image.height;
    require(output.subspan(at + 24, 16 + rows));
    at += 40 + rows;
  }
  FUZZ_REQUIRE(at == output.size());
}

void RequireEveryPromise(View input, const Options& options, Rng& rng) {
  const MemorySource source(input);
  const Sanitized sanitized = SanitizeWhole(source, options);
  const auto& [report, output] = sanitized;
  FUZZ_REQUIRE(report.size == input.size());
  RequireWellFormedReport(report, options);
  FUZZ_REQUIRE(FUZZ_VALUE(Check(source, options)) == report);
  FUZZ_REQUIRE(report.canonical ==
               (report.accepted() && input == View(output)));
  RequireSameInBands(input, options, sanitized, rng);
  if (report.accepted()) {
    RequireFixedPoint(report, output, options);
    if (MustBeDefused(report, options)) RequireRowsAreDefused(report, output);
  }

  // These take turns, to keep a run short.
  if (report.verdict == Verdict::kOverLimit || rng.OneIn(4)) {
    RequireSameHeaders(source, options, report);
    return;
  }
  const Decoded decoded = FUZZ_VALUE(Decode(source, options));
  FUZZ_REQUIRE(test::AgreesButForTheFile(decoded.report, report));
  FUZZ_REQUIRE(decoded.rgba.empty() != decoded.report.accepted());
  if (!report.accepted() || !decoded.report.accepted()) return;
  RequireOnlyLowestBitsDiffer(decoded.rgba, report, output, options);
  if (rng.OneIn(8)) {
    RequireScrubKeepsThePicture(input, options, rng);
  } else if (rng.OneIn(8)) {
    RequireSameInBuffer(source, options, decoded, rng);
  }
}

}  // namespace bmpsan::fuzz
