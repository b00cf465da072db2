#include "pipeline/pipeline.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "decode/work.h"
#include "parse/accounting.h"
#include "parse/limits.h"
#include "parse/parse.h"
#include "pipeline/output.h"
#include "pipeline/payloads.h"
#include "pipeline/pictures.h"
#include "pipeline/try.h"
#include "report/policy.h"

namespace bmpsan {
namespace {

// Null unless the options ask for one.
absl::StatusOr<std::unique_ptr<Scrubber>> MakeScrubber(const Options& options) {
  if (!options.scrub) return nullptr;
  const absl::StatusOr<Scrubber::Key> key = Scrubber::DrawKey();
  BMPSAN_TRY(key.status());
  return std::make_unique<Scrubber>(*key);
}

Pictures OpenSomeAndValidateTheRest(const Context& context,
                                    const Layout& layout,
                                    const ChosenPictures& some) {
  if (context.budget.closed() || !ChargeForPictures(context, layout, some)) {
    return {};
  }
  const StreamLengths others = ValidateOthers(context, layout, some);
  Pictures pictures = OpenPictures(context, layout, some);
  Append(others, pictures.streams);
  return pictures;
}

absl::StatusOr<std::optional<Output>> MakeOutput(const OutputRequest& request,
                                                 const Layout& layout,
                                                 Pictures& pictures) {
  // All third-party parsers have run by now. sandbox::Selector relies on a call
  // that is cancelled during one of them to write nothing.
  BMPSAN_TRY(request.context.input.CheckCancelled());
  if (pictures.opened.empty() || request.context.budget.closed()) {
    return std::nullopt;
  }
  return layout.writes_icon() ? MakeIcon(request, pictures.opened)
                              : MakeBitmap(request, pictures.opened.front());
}

// Where the pixels that are written lie in the bytes that were received.
std::vector<ByteRange> WrittenPixelData(InputFile& file,
                                        const Pictures& pictures) {
  std::vector<ByteRange> ranges;
  for (const OpenedPicture& opened : pictures.opened) {
    const Picture& picture = opened.picture();
    for (const std::optional<Bitmap>* each : {&picture.colour, &picture.mask}) {
      if (!*each) continue;
      ranges.push_back(file.AsReceived(PixelDataOf(**each, pictures.streams)));
    }
  }
  return ranges;
}

// Adds the changes that can be told without a look at the rows.
OutputInfo WithAllChanges(OutputInfo info, const Options& options,
                          const Layout& layout, const Pictures& pictures) {
  std::vector<Change>& changes = info.changes;
  if (options.scrub) changes.push_back(Change::kColoursMoved);
  if (pictures.opened.size() < layout.members.size()) {
    changes.push_back(Change::kPicturesDropped);
  }
  for (const OpenedPicture& opened : pictures.opened) {
    const ImageInfo& image = opened.picture().image;
    if (opened.transform() != nullptr) {
      changes.push_back(Change::kColoursConverted);
    }
    if (!IsEmbedded(image.compression) &&
        image.bits_per_pixel < info.bits_per_pixel) {
      changes.push_back(Change::kDepthRaised);
    }
  }
  SortChanges(changes);
  return info;
}

// Whether a file that lacks rows would be accepted if they were filled in. It
// could still be refused, for a limit or for what its output would spell.
absl::StatusOr<bool> WouldBeSalvaged(const OutputRequest& request,
                                     const Layout& layout,
                                     const ChosenPictures& chosen) {
  Input& input = request.context.input;
  Options options = request.context.options;
  options.salvage = true;
  // The trial must stay cheap, so a file that lacks nearly all of a large
  // picture gets no advice.
  options.limits.max_output_size =
      std::min(options.limits.max_output_size,
               std::max(uint64_t{16} << 20, SaturatingMul(input.size(), 64)));
  Findings findings(options);
  WorkBudget budget(input.size());
  const Context context = {options, findings, input, request.context.window,
                           budget};
  CheckSmallestOutput(context, layout);
  if (budget.closed() || !ChargeForPictures(context, layout, chosen)) {
    return false;
  }
  Pictures pictures = OpenPictures(context, layout, chosen);
  NullSink nowhere;
  const absl::StatusOr<std::optional<Output>> output = MakeOutput(
      {context, request.rules, nowhere, nullptr, nullptr, request.search},
      layout, pictures);
  BMPSAN_TRY(output.status());
  return output->has_value() && findings.verdict() < Verdict::kRejected;
}

absl::StatusOr<Outcome> RunStages(const Source& source, const Options& options,
                                  const Destination& destination, Sink& sink) {
  // Parse.
  Findings findings(options);
  std::unique_ptr<InputFile> file = Open(source, options, findings);
  const Context context = {options, findings, file->input(), file->window(),
                           file->budget()};
  Layout layout = Parse(*file, options, findings);
  const ChosenPictures chosen = ChoosePictures(layout);
  const bool needs_salvage =
      LackRows(chosen) && !IsTolerated(Code::kPixelsTruncated, options);
  Pictures pictures = OpenSomeAndValidateTheRest(
      context, layout, needs_salvage ? ChosenPictures() : chosen);

  // Analyse, Plan and Write. A file that is refused by now goes through them
  // too, so that one run shows all of its faults.
  const bool is_refused = findings.verdict() >= Verdict::kRejected;
  const absl::StatusOr<std::unique_ptr<Scrubber>> scrubber =
      MakeScrubber(options);
  BMPSAN_TRY(scrubber.status());
  NullSink nowhere;
  InputSearch search(file->received());
  const OutputRequest request = {
      .context = context,
      .rules = destination.wants_only_pixels ? RulesForPixels(options)
                                             : RulesForFile(options),
      .sink = is_refused ? nowhere : sink,
      .observer = is_refused ? nullptr : destination.observer,
      .scrubber = scrubber->get(),
      // The search is of the bytes that were received.
      .search = file->is_restored() ? nullptr : &search};
  const absl::StatusOr<std::optional<Output>> made =
      MakeOutput(request, layout, pictures);
  BMPSAN_TRY(made.status());
  const Output no_output;
  const Output& output = made->has_value() ? **made : no_output;
  Append(output.streams, pictures.streams);
  const absl::StatusOr<bool> salvage_can_help =
      needs_salvage && !context.budget.closed()
          ? WouldBeSalvaged(request, layout, chosen)
          : made->has_value();
  BMPSAN_TRY(salvage_can_help.status());

  // The findings that need the whole file.
  Report report = DescribeLayout(layout);
  PartList parts = layout.parts;
  if (!context.budget.closed()) {
    parts = AccountForBytes(context, layout, pictures.streams);
    const InputHits hits = search.Finish(file->received_window(),
                                         WrittenPixelData(*file, pictures));
    ReportPayloadsInInput(hits, output.is_defused, findings);
    report.payloads = ListPayloads(*file, hits.all, output.payloads);
  }

  // The verdict.
  report.size = file->received().size();
  report.verdict = findings.verdict();
  report.diagnostics = file->AsReceived(findings.TakeDiagnostics());
  for (Diagnostic& each : report.diagnostics) {
    each.salvageable = each.salvageable && *salvage_can_help;
  }
  BMPSAN_TRY(context.input.status());
  if (report.accepted()) {
    if (!made->has_value()) {
      return absl::InternalError("a file with no picture was not refused");
    }
    report.output = WithAllChanges(output.info, options, layout, pictures);
    report.canonical =
        output.equals_input && !file->is_restored() && !options.scrub;
    if (output.deliver) BMPSAN_TRY(output.deliver());
  }
  return Outcome{std::move(report), std::move(file), std::move(layout),
                 std::move(parts)};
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
  absl::Span<uint8_t> Lend(size_t size) override { return sink_.Lend(size); }
  bool CanDiscard() const override { return sink_.CanDiscard(); }
  absl::Status Discard() override {
    return std::exchange(begun_, false) && CanDiscard() ? sink_.Discard()
                                                        : absl::OkStatus();
  }

 private:
  Sink& sink_;
  bool begun_ = false;
};

}  // namespace

absl::StatusOr<Outcome> Run(const Source& source, const Options& options,
                            Destination destination) {
  NullSink nowhere;
  AllOrNothingSink sink(destination.sink != nullptr ? *destination.sink
                                                    : nowhere);
  absl::StatusOr<Outcome> outcome =
      RunStages(source, options, destination, sink);
  if (!outcome.ok()) {
    sink.Discard().IgnoreError();  // The first failure is the one to tell.
  } else if (!outcome->report.accepted()) {
    BMPSAN_TRY(sink.Discard());
  }
  return outcome;
}

Report WithoutOutput(Report report) {
  report.output.reset();
  report.canonical = false;
  return report;
}

Report DescribeLayout(const Layout& layout) {
  Report report;
  if (layout.chosen && layout.members[*layout.chosen].width > 0) {
    report.image = layout.members[*layout.chosen];
    if (layout.lists_members &&
        report.image->container != Container::kWindowsIcon) {
      report.image->container = Container::kArray;
    }
  }
  if (layout.lists_members) {
    report.members = layout.members;
    report.member = layout.chosen;
  }
  return report;
}

}  // namespace bmpsan
