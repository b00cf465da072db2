#include "pipeline/pipeline.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "decode/work.h"
#include "parse/accounting.h"
#include "parse/limits.h"
#include "parse/parse.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

// Empty if one of them is missing, or lacks rows that may not be filled in.
std::vector<const Picture*> PicturesToWrite(const Layout& layout,
                                            const Findings& findings) {
  std::vector<const Picture*> pictures;
  for (const uint32_t member : layout.icon_members) {
    pictures.push_back(layout.PictureOf(member));
  }
  if (pictures.empty()) pictures.push_back(layout.chosen_picture());
  for (const Picture* picture : pictures) {
    if (picture == nullptr) return {};
    const bool truncated = picture->primary().truncated ||
                           (picture->mask && picture->mask->truncated);
    if (truncated && !findings.Tolerates(Code::kPixelsTruncated)) return {};
  }
  return pictures;
}

// Opens the pictures that are to be written, and validates the file's others.
Pictures OpenPictures(const Context& context, const Layout& layout) {
  Pictures pictures = {.as_icon = !layout.icon_members.empty()};
  if (context.findings.over_limit()) return pictures;
  const std::vector<const Picture*> chosen =
      PicturesToWrite(layout, context.findings);
  if (!ChargeForPictures(context, layout, chosen)) return pictures;
  for (const Picture& picture : layout.pictures) {
    if (std::ranges::find(chosen, &picture) != chosen.end()) continue;
    Append(ValidatePicture(context, picture), pictures.streams);
  }
  ProfileOpener profiles(context);
  for (const Picture* picture : chosen) {
    OpenedPicture source =
        OpenedPicture::Open(context, *picture, profiles, pictures.streams);
    // An icon keeps a member that failed to decode, so that the others are
    // still validated.
    if (source.has_pixels() || pictures.as_icon) {
      pictures.sources.push_back(std::move(source));
    }
  }
  if (context.budget.exceeded()) pictures.sources.clear();
  return pictures;
}

// Reads as many rows as it takes to settle the output's depth and palette. An
// icon needs none, since its members are always written at 32 bits.
PixelStats CollectStats(const Context& context, Pictures& pictures) {
  if (pictures.as_icon) return PixelStats(nullptr);
  OpenedPicture& source = pictures.sources.front();
  const Picture& picture = source.picture();
  // The statistics skip a palette that is the grey ramp. But a colour profile
  // can turn that into any colours, and how 4-bit rows are defused
  // depends on which greys they use.
  static constexpr Palette kNotGrey = {};
  const Options& options = context.options;
  const bool needs_indexes = source.transform() != nullptr ||
                             (options.defuse && options.keep_indexed &&
                              picture.image.bits_per_pixel <= 4);
  const Palette* palette = needs_indexes ? &kNotGrey : &picture.palette();
  PixelStats stats(options.direct || options.scrub ? nullptr : palette,
                   picture.mask.has_value());

  const std::unique_ptr<Decoder> decoder = source.StartPass();
  const uint32_t band_rows = BandRows(context.input, picture.image);
  // One row is often enough. Even a source that has failed gives that one.
  stats.Add(decoder->Next(1));
  for (uint32_t left = picture.image.height - 1;
       left > 0 && !stats.settled() && context.input.CheckCancelled().ok();) {
    const uint32_t rows = std::min(left, band_rows);
    stats.Add(decoder->Next(rows));
    left -= rows;
  }
  return stats;
}

Plan PlanPicture(const OpenedPicture& source, const PixelStats& stats,
                 const Options& options) {
  const Picture& picture = source.picture();
  return PlanBitmap({DimensionsOf(picture.image), picture.primary().resolution,
                     picture.palette(), source.transform()},
                    stats, options);
}

std::optional<Plan> PlanWithoutDefusing(const Pictures& pictures,
                                        const PixelStats& stats,
                                        const Options& options) {
  if (!options.defuse || pictures.as_icon) return std::nullopt;
  Options undefused = options;
  undefused.defuse = false;
  return PlanPicture(pictures.sources.front(), stats, undefused);
}

// Also reports an output that is over a limit, or whose header defusing cannot
// make safe.
Plan MakePlan(const Context& context, const Pictures& pictures,
              const PixelStats& stats) {
  std::vector<Dimensions> icon_members;
  for (const OpenedPicture& source : pictures.sources) {
    if (pictures.as_icon) {
      icon_members.push_back(DimensionsOf(source.picture().image));
    }
  }
  const Picture& picture = pictures.sources.front().picture();
  Plan plan =
      pictures.as_icon
          ? PlanIcon(std::move(icon_members), context.options)
          : PlanPicture(pictures.sources.front(), stats, context.options);
  if (!pictures.as_icon) {
    CheckPlannedOutput(context, picture, plan.header.format);
  }
  if (plan.defusal && plan.defusal->header_cannot_be_defused) {
    context.findings.Add(
        Code::kPayloadInOutput,
        {pictures.as_icon ? ByteRange{0, kIconHeaderSize}
                          : RangeOfRow(picture.primary(), 0, context.input)},
        absl::StrCat(
            "the header of ",
            pictures.as_icon
                ? "an icon of these sizes"
                : absl::StrFormat("a picture of %d x %d pixels",
                                  picture.image.width, picture.image.height),
            " spells the start of a script or an archive, which "
            "--defuse cannot take away; change a side by one pixel"));
  }
  return plan;
}

// Lists the input's signatures, and those that appear only in the output.
std::vector<Payload> ListPayloads(InputFile& file, const Hits& in_input,
                                  const std::vector<OutputPayload>& in_output) {
  std::vector<Payload> payloads;
  for (const Hit& hit : in_input.listed()) {
    payloads.push_back({hit.kind, hit.range.offset});
  }
  for (const OutputPayload& spelled : in_output) {
    const ByteRange row = file.AsReceived(spelled.row);
    const auto is_same = [&](const Hit& hit) {
      return hit.kind == spelled.payload.kind && row.contains(hit.range.offset);
    };
    if (!spelled.in_rows || std::ranges::any_of(in_input.listed(), is_same)) {
      continue;
    }
    payloads.push_back(
        {spelled.payload.kind,
         file.AsReceived(ByteRange{spelled.payload.offset, 0}).offset});
  }
  std::ranges::stable_sort(payloads, {}, &Payload::offset);
  payloads.resize(std::min(payloads.size(), Payload::kMaxListed));
  return payloads;
}

// Adds the findings that need the whole file, and gives the verdict.
absl::StatusOr<Report> MakeReport(
    const Context& context, InputFile& file, Layout& layout,
    const StreamLengths& streams, InputScan& scan,
    const std::vector<OutputPayload>& in_output = {}) {
  Report report = DescribeLayout(layout);
  if (!context.findings.over_limit()) {
    layout.parts = AccountForBytes(context, layout, streams);
    const Hits in_input = scan.Finish(file.received_window(), context.findings);
    report.payloads = ListPayloads(file, in_input, in_output);
  }
  report.size = file.received().size();
  report.verdict = context.findings.verdict();
  report.diagnostics = file.AsReceived(context.findings.TakeDiagnostics());
  BMPSAN_TRY(context.input.status());
  return report;
}

// Writes a file that has been accepted, to a destination that the first pass
// has not written to.
absl::Status WriteAccepted(const WriteJob& job, const PassResult& first,
                           Destination destination) {
  PassOptions pass = {.destination = destination,
                      .allows_payload = first.has_payload};
  if (job.context.options.scrub && !first.has_payload) {
    // The verdict is that of the first pass, which drew no random bits. Drawn
    // bits are used unless they happen to spell a signature.
    const absl::StatusOr<Scrubber::Key> key = Scrubber::DrawKey();
    BMPSAN_TRY(key.status());
    const absl::StatusOr<PassResult> trial =
        WritePass(job, {.scrub_key = *key});
    BMPSAN_TRY(trial.status());
    if (!trial->has_payload) pass.scrub_key = *key;
  }
  const absl::StatusOr<PassResult> last = WritePass(job, pass);
  BMPSAN_TRY(last.status());
  return last->has_payload && !pass.allows_payload ? InputChanged()
                                                   : absl::OkStatus();
}

// A file that was refused before its rows were written may be refused again
// under salvage: for a payload, a limit, or because nothing is left. So this
// tries it, and clears `salvageable` if that gives no file.
absl::Status ConfirmSalvage(const Source& source, Options options,
                            Report& report) {
  const auto is_final = [](const Diagnostic& each) {
    return each.action == "rejected" && !each.salvageable;
  };
  if (std::ranges::any_of(report.diagnostics, is_final)) {
    return absl::OkStatus();
  }
  // The trial must stay cheap, so a file that lacks nearly all of a large
  // picture gets no advice.
  const uint64_t affordable =
      std::max(uint64_t{16} << 20, SaturatingMul(report.size, 64));
  options.limits.max_output_size =
      std::min(options.limits.max_output_size, affordable);
  options.salvage = true;
  const absl::StatusOr<Outcome> trial = Run(source, options, {});
  BMPSAN_TRY(trial.status());
  for (Diagnostic& each : report.diagnostics) {
    each.salvageable = each.salvageable && trial->report.accepted();
  }
  return absl::OkStatus();
}

absl::StatusOr<Outcome> RunStages(const Source& source, const Options& options,
                                  Destination destination) {
  Findings findings(options);
  InputScan scan;

  // 1. Open.
  std::unique_ptr<InputFile> file = Open(source, options, findings);
  const Context context = {options, findings, file->input(), file->window(),
                           file->budget()};

  // 2. Parse.
  Layout layout = Parse(*file, options, findings);
  Pictures pictures = OpenPictures(context, layout);
  const auto refuse = [&]() -> absl::StatusOr<Outcome> {
    absl::StatusOr<Report> report =
        MakeReport(context, *file, layout, pictures.streams, scan);
    BMPSAN_TRY(report.status());
    if (report->accepted()) {
      return absl::InternalError("a file with no picture was not refused");
    }
    BMPSAN_TRY(ConfirmSalvage(source, options, *report));
    return Outcome{*std::move(report), std::move(file), std::move(layout)};
  };
  if (pictures.sources.empty()) return refuse();

  // 3. Collect statistics.
  const PixelStats stats = CollectStats(context, pictures);
  BMPSAN_TRY(context.input.status());

  // 4. Plan.
  const Plan plan = MakePlan(context, pictures, stats);
  if (findings.over_limit()) return refuse();
  const std::optional<Plan> undefused =
      PlanWithoutDefusing(pictures, stats, options);

  // 5. Write. The first pass finds the remaining faults. It is also the last,
  // if what it writes is final and can be taken back after a refusal.
  const WriteJob job = {context, pictures, stats, plan, undefused, scan};
  const bool one_pass =
      !options.scrub && !findings.refused() &&
      (destination.sink == nullptr || destination.sink->CanDiscard());
  file->received().set_observer(&scan);
  const absl::StatusOr<PassResult> first = WritePass(
      job, {.destination = one_pass ? destination : Destination(),
            .is_first_pass = true,
            .allows_payload = findings.Tolerates(Code::kPayloadInOutput)});
  file->received().set_observer(nullptr);
  BMPSAN_TRY(first.status());
  Append(first->streams, pictures.streams);

  absl::StatusOr<Report> report = MakeReport(
      context, *file, layout, pictures.streams, scan, first->payloads);
  BMPSAN_TRY(report.status());
  if (report->accepted()) {
    report->output = first->output;
    report->canonical =
        first->equals_input && !file->is_restored() && !options.scrub;
    if (!one_pass && !destination.empty()) {
      BMPSAN_TRY(WriteAccepted(job, *first, destination));
    }
  }
  return Outcome{*std::move(report), std::move(file), std::move(layout)};
}

// Passes Discard on only to a sink that has been begun, and can discard.
class AllOrNothingSink final : public Sink {
 public:
  explicit AllOrNothingSink(Sink& sink) : sink_(sink) {}

  absl::Status Begin(uint64_t size) override {
    absl::Status status = sink_.Begin(size);
    begun_ = status.ok();
    return status;
  }
  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    return sink_.Write(bytes);
  }
  bool CanDiscard() const override { return sink_.CanDiscard(); }
  absl::Status Discard() override {
    return begun_ && CanDiscard() ? sink_.Discard() : absl::OkStatus();
  }

 private:
  Sink& sink_;
  bool begun_ = false;
};

}  // namespace

absl::StatusOr<Outcome> Run(const Source& source, const Options& options,
                            Destination destination) {
  BMPSAN_TRY(Validate(options));
  if (destination.sink == nullptr) {
    return RunStages(source, options, destination);
  }
  AllOrNothingSink sink(*destination.sink);
  absl::StatusOr<Outcome> outcome =
      RunStages(source, options, {&sink, destination.observer});
  if (!outcome.ok()) {
    sink.Discard().IgnoreError();  // The first failure is the one to tell.
  } else if (!outcome->report.accepted()) {
    BMPSAN_TRY(sink.Discard());
  }
  return outcome;
}

Report DescribeLayout(const Layout& layout) {
  Report report;
  if (layout.chosen && layout.members[*layout.chosen].width > 0) {
    report.image = layout.members[*layout.chosen];
    if (layout.is_array && report.image->container != Container::kWindowsIcon) {
      report.image->container = Container::kArray;
    }
  }
  if (layout.is_array) {
    report.members = layout.members;
    report.member = layout.chosen;
  }
  return report;
}

}  // namespace bmpsan
