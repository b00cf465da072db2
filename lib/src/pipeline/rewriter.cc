#include "pipeline/rewriter.h"

#include "absl/strings/str_format.h"
#include "decode/embedded.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

// Scrubbing leaves a signature of n bytes whole once in 2^n times. Drawing
// again keeps the verdict on such a file from being a matter of luck.
constexpr int kScrubAttempts = 8;

std::unique_ptr<ColourTransform> TransformOf(Context& context,
                                             const Bitmap& bitmap) {
  if (!bitmap.profile) return nullptr;
  return OpenProfile(context, *bitmap.profile,
                     context.options.profile_converter);
}

bool WritesDirect(const Options& options) {
  return options.direct || options.scrub || options.defuse;
}

}  // namespace

Rewriter::Rewriter(Context& context, const Picture& picture,
                   Bytes embedded_rgba)
    : context_(context),
      picture_(picture),
      embedded_rgba_(embedded_rgba),
      transform_(TransformOf(context, picture.primary())),
      census_(
          Survey(BlankCensus(), *StartPass(), context.input, picture.image)),
      plan_(MakePlan({.width = picture.image.width,
                      .height = picture.image.height,
                      .resolution = picture.primary().resolution,
                      .palette = PaletteOf(picture),
                      .census = census_,
                      .direct = WritesDirect(context.options),
                      .defuse = context.options.defuse,
                      .transform = transform_.get()})),
      job_{.census = census_,
           .plan = plan_,
           .band_rows = BandRows(context.input, picture.image),
           .allows_payload =
               context.findings.Tolerates(Code::kPayloadInOutput)} {}

Census Rewriter::BlankCensus() const {
  // A transform could take the ramp to any colours, as this palette stands for.
  static constexpr Palette kUnknown = {};
  if (WritesDirect(context_.options)) return Census(nullptr);
  return Census(transform_ ? &kUnknown : &PaletteOf(picture_));
}

std::unique_ptr<Decoder> Rewriter::StartPass(InputScan* scan) {
  if (!Recording::Suits(picture_)) {
    return OpenPicture(picture_, {context_.input, embedded_rgba_, scan});
  }
  if (!recording_) recording_.emplace(picture_, context_.input);
  return recording_->Play();
}

absl::StatusOr<Rendered> Rewriter::RenderAgain(Targets targets) {
  return Render(job_, *StartPass(), context_.input, targets);
}

absl::Status Rewriter::DrawScrubKey() {
  const absl::StatusOr<Scrubber::Key> key = Scrubber::DrawKey();
  if (key.ok()) job_.scrub_key = *key;
  return key.status();
}

absl::Status Rewriter::Judge(InputScan& scan, Targets targets) {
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
  ReportPayloads(rendered->payloads);
  // A later pass may not write a payload that the report is silent about.
  if (!rendered->payloads) job_.allows_payload = false;
  return absl::OkStatus();
}

absl::Status Rewriter::WriteTo(Sink& sink) {
  const absl::StatusOr<Rendered> rendered = RenderAgain({.sink = &sink});
  BMPSAN_TRY(rendered.status());
  return rendered->payloads && !job_.allows_payload ? InputChanged()
                                                    : absl::OkStatus();
}

// A row that salvage has filled lies past the end of the file.
Place Rewriter::PlaceOfRow(uint32_t row) const {
  const Bitmap& bitmap = picture_.primary();
  const Place place = bitmap.RowPlace(row);
  return place.length > 0 ? place
                          : RestOfFile(place.offset, context_.input.size());
}

void Rewriter::ReportAlpha(const RowWriter::ClearedRows& cleared) {
  const ImageInfo& image = picture_.image;
  if (census_.alpha() == Census::Alpha::kAllZero) {
    context_.findings.Add(Code::kAlphaAllZero,
                          {PlaceOfRow(image.top_down ? image.height - 1 : 0)},
                          "every pixel's alpha is 0, so the picture is read as "
                          "opaque");
  }
  if (cleared.count > 0) {
    context_.findings.Add(
        Code::kColourUnderTransparency,
        {.place = PlaceOfRow(image.top_down ? cleared.highest : cleared.lowest),
         .count = cleared.count},
        "some fully transparent pixels have a colour");
  }
}

void Rewriter::ReportHeader() {
  if (!plan_.defusal || !plan_.defusal->header_is_payload) return;
  context_.findings.Add(
      Code::kPayloadInOutput, {PlaceOfRow(0)},
      absl::StrFormat("the header of a picture of %d x %d pixels spells the "
                      "start of a script or an archive, which --defuse cannot "
                      "take away; any other size will do",
                      picture_.image.width, picture_.image.height));
}

void Rewriter::ReportPayloads(const Hits& payloads) {
  if (!payloads) return;
  const Hit& first = payloads.first();
  const RowFormat format = plan_.form.format;
  const uint64_t into_rows =
      Distance(CanonicalSize(format, 0), first.place.offset);
  const auto row = static_cast<uint32_t>(into_rows / format.stride());
  context_.findings.Add(
      Code::kPayloadInOutput,
      {.place = PlaceOfRow(row),
       .found = ClampToSigned(first.place.offset),
       .count = payloads.count()},
      absl::StrFormat("the output would hold the signature of %s at offset "
                      "%d; %s",
                      first.kind, first.place.offset,
                      context_.options.defuse
                          ? "it lies in the header, where --defuse cannot reach"
                          : "--defuse destroys it"));
}

OutputInfo Rewriter::output() const {
  const Form& form = plan_.form;
  return {CanonicalSize(form.format, form.height), form.format.depth};
}

// Under the same headers and palette, the rows can differ in four ways only.
bool Rewriter::InputIsCanonical() {
  const Findings& findings = context_.findings;
  if (context_.options.scrub || context_.input.size() != output().size ||
      plan_.reindex || defused_any_ || findings.Has(Code::kPaddingNotZero) ||
      findings.Has(Code::kColourUnderTransparency)) {
    return false;
  }
  const Preamble preamble(plan_.form);
  return context_.window.View(0, preamble.bytes().size())
      .Equals(preamble.bytes());
}

}  // namespace bmpsan
