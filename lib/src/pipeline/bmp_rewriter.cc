#include "pipeline/bmp_rewriter.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

bool WritesDirect(const Options& options) {
  return options.direct || options.scrub || options.defuse;
}

}  // namespace

BmpRewriter::BmpRewriter(Context& context, const Picture& picture,
                         std::vector<uint8_t> embedded_rgba)
    : context_(context),
      picture_(picture),
      embedded_rgba_(std::move(embedded_rgba)),
      transform_(TransformOf(context, picture.primary())),
      stats_(Survey(BlankCensus(), *StartPass(), context.input, picture.image)),
      plan_(MakePlan({.width = picture.image.width,
                      .height = picture.image.height,
                      .resolution = picture.primary().resolution,
                      .palette = PaletteOf(picture),
                      .stats = stats_,
                      .direct = WritesDirect(context.options),
                      .defuse = context.options.defuse,
                      .transform = transform_.get()})),
      job_{.stats = stats_,
           .plan = plan_,
           .band_rows = BandRows(context.input, picture.image),
           .allows_payload =
               context.findings.Tolerates(Code::kPayloadInOutput)} {}

PixelStats BmpRewriter::BlankCensus() const {
  // A transform could take the ramp to any colours, as this palette stands for.
  static constexpr Palette kUnknown = {};
  if (WritesDirect(context_.options)) return PixelStats(nullptr);
  return PixelStats(transform_ ? &kUnknown : &PaletteOf(picture_));
}

std::unique_ptr<Decoder> BmpRewriter::StartPass(InputScan* scan) {
  if (!Recording::Suits(picture_)) {
    return OpenPicture(picture_, {context_.input, embedded_rgba_, scan});
  }
  if (!recording_) recording_.emplace(picture_, context_.input);
  return recording_->Play();
}

absl::StatusOr<Rendered> BmpRewriter::RenderAgain(Targets targets) {
  return Render(job_, *StartPass(), context_.input, targets);
}

absl::Status BmpRewriter::DrawScrubKey() {
  const absl::StatusOr<Scrubber::Key> key = Scrubber::DrawKey();
  if (key.ok()) job_.scrub_key = *key;
  return key.status();
}

absl::Status BmpRewriter::Judge(InputScan& scan, Targets targets) {
  BMPSAN_TRY(context_.input.status());
  const bool scrubs = context_.options.scrub;
  if (scrubs) BMPSAN_TRY(DrawScrubKey());
  ReportHeader();
  if (context_.findings.refused()) targets = {};

  const std::unique_ptr<Decoder> decoder = StartPass(&scan);
  absl::StatusOr<Rendered> rendered =
      Render(job_, *decoder, context_.input, targets);
  BMPSAN_TRY(rendered.status());
  decoder->Finish(context_);
  ReportAlpha(rendered->cleared);
  defused_any_ = rendered->defused_any;

  for (int attempt = 1;
       scrubs && rendered->payloads && attempt < kScrubAttempts; ++attempt) {
    if (targets.sink != nullptr) BMPSAN_TRY(targets.sink->Discard());
    BMPSAN_TRY(DrawScrubKey());
    rendered = RenderAgain(targets);
    BMPSAN_TRY(rendered.status());
  }
  if (const Hits& payloads = rendered->payloads) {
    ReportPayloads(context_, payloads, SourceOf(payloads.first()));
  }
  // A later pass may not write a payload that the report is silent about.
  if (!rendered->payloads) job_.allows_payload = false;
  return absl::OkStatus();
}

absl::Status BmpRewriter::WriteTo(Sink& sink) {
  const absl::StatusOr<Rendered> rendered = RenderAgain({.sink = &sink});
  BMPSAN_TRY(rendered.status());
  return rendered->payloads && !job_.allows_payload ? InputChanged()
                                                    : absl::OkStatus();
}

ByteRange BmpRewriter::RowAt(uint32_t row) const {
  return RangeOfRow(context_, picture_.primary(), row);
}

ByteRange BmpRewriter::SourceOf(const Hit& hit) const {
  const RowFormat format = plan_.header.format;
  const uint64_t into_rows =
      SaturatingSub(hit.range.offset, PixelDataOffset(format));
  return RowAt(static_cast<uint32_t>(into_rows / format.stride()));
}

void BmpRewriter::ReportAlpha(const RowWriter::ClearedRows& cleared) {
  const ImageInfo& image = picture_.image;
  if (stats_.alpha() == PixelStats::Alpha::kAllZero) {
    context_.findings.Add(Code::kAlphaAllZero,
                          {RowAt(image.top_down ? image.height - 1 : 0)},
                          "every pixel's alpha is 0, so the picture is read as "
                          "opaque");
  }
  if (cleared.count > 0) {
    ReportClearedRows(context_, cleared.count,
                      RowAt(image.top_down ? cleared.highest : cleared.lowest));
  }
}

void BmpRewriter::ReportHeader() {
  if (!plan_.defusal || !plan_.defusal->header_is_payload) return;
  ReportSpellingHeader(
      context_,
      absl::StrFormat("a picture of %d x %d pixels", picture_.image.width,
                      picture_.image.height),
      RowAt(0));
}

OutputInfo BmpRewriter::output() const {
  const CanonicalHeader& header = plan_.header;
  return {CanonicalSize(header.format, header.height), header.format.depth};
}

// Under the same headers and palette, the rows can differ in four ways only.
bool BmpRewriter::InputIsCanonical() {
  const Findings& findings = context_.findings;
  if (context_.options.scrub || context_.input.size() != output().size ||
      plan_.reindex || defused_any_ || findings.Has(Code::kPaddingNotZero) ||
      findings.Has(Code::kColourUnderTransparency)) {
    return false;
  }
  const HeaderBytes preamble(plan_.header);
  return context_.window.View(0, preamble.bytes().size())
      .Equals(preamble.bytes());
}

}  // namespace bmpsan
