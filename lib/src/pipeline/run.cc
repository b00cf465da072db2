#include "pipeline/run.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "decode/embedded.h"
#include "pipeline/bmp_rewriter.h"
#include "pipeline/icon_rewriter.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

// The rows that a file has at least some bytes of. Filling in the others would
// take time that only salvage is held to a limit for.
Bitmap RowsPresent(Bitmap bitmap) {
  if (!bitmap.truncated) return bitmap;
  ImageInfo& image = bitmap.image;
  const uint64_t stride = bitmap.stride;
  image.height =
      static_cast<uint32_t>((bitmap.pixels.length + stride - 1) / stride);
  return bitmap;
}

// Finds the faults of a bitmap that is not going to be written.
void Audit(Context& context, const std::optional<Bitmap>& whole) {
  if (!whole) return;
  if (whole->profile) OpenProfile(context, *whole->profile, nullptr);
  if (IsEmbedded(whole->image.compression)) {
    DecodeEmbedded(context, *whole);
    return;
  }
  const Bitmap bitmap = RowsPresent(*whole);
  if (bitmap.image.height == 0) return;
  const std::unique_ptr<Decoder> decoder = OpenBitmap(bitmap, {context.input});
  SkipRows(*decoder, bitmap.image.height,
           BandRows(context.input, bitmap.image));
  decoder->Finish(context);
}

bool IsWhole(const Context& context, const Picture& picture) {
  const bool truncated =
      picture.primary().truncated || (picture.mask && picture.mask->truncated);
  return !truncated || context.findings.Tolerates(Code::kPixelsTruncated);
}

class Pipeline {
 public:
  Pipeline(Context& context, const Layout& layout)
      : context_(context), layout_(layout) {}

  // Adds every finding that is still to be made.
  absl::Status Judge(Targets targets);

  // Null if no picture could be decoded.
  Rewriter* rewriter() { return rewriter_.get(); }

 private:
  std::vector<const Picture*> PicturesToWrite() const;
  std::unique_ptr<Rewriter> RewriterOf(
      const std::vector<const Picture*>& pictures);

  Context& context_;
  const Layout& layout_;
  InputScan scan_;
  std::unique_ptr<Rewriter> rewriter_;
};

// None if one of them cannot be decoded.
std::vector<const Picture*> Pipeline::PicturesToWrite() const {
  std::vector<const Picture*> pictures;
  for (const uint32_t member : layout_.icon_members) {
    pictures.push_back(layout_.PictureOf(member));
  }
  if (pictures.empty()) pictures.push_back(layout_.chosen_picture());
  for (const Picture* picture : pictures) {
    if (picture == nullptr || !IsWhole(context_, *picture)) return {};
  }
  return pictures;
}

std::unique_ptr<Rewriter> Pipeline::RewriterOf(
    const std::vector<const Picture*>& pictures) {
  if (pictures.empty()) return nullptr;
  if (!layout_.icon_members.empty()) {
    return std::make_unique<IconRewriter>(context_, pictures);
  }
  const Picture& picture = *pictures.front();
  auto rgba = DecodeEmbedded(context_, picture.primary());
  if (!rgba) return nullptr;
  return std::make_unique<BmpRewriter>(context_, picture, *std::move(rgba));
}

absl::Status Pipeline::Judge(Targets targets) {
  if (context_.findings.verdict() == Verdict::kOverLimit) {
    return context_.input.status();
  }
  const std::vector<const Picture*> chosen = PicturesToWrite();
  for (const Picture& picture : layout_.pictures) {
    if (std::ranges::find(chosen, &picture) != chosen.end()) continue;
    Audit(context_, picture.mask);
    Audit(context_, picture.colour);
  }
  rewriter_ = RewriterOf(chosen);
  if (rewriter_) {
    BMPSAN_TRY(rewriter_->Judge(
        scan_, context_.findings.refused() ? Targets{} : targets));
  }
  if (layout_.complete()) context_.ledger.Settle();
  // The rows that were scanned on the way were not the bytes that came in.
  if (context_.original) scan_ = InputScan();
  scan_.Finish(context_.received_window, context_.findings);
  return context_.input.status();
}

// `early` are the targets that may be given rows before the verdict.
absl::StatusOr<Report> Conclude(Context& context, const Layout& layout,
                                Targets early, Sink* late_sink) {
  Pipeline pipeline(context, layout);
  BMPSAN_TRY(pipeline.Judge(early));

  Report report = DescribeLayout(layout);
  report.size = context.received.size();
  report.verdict = context.findings.verdict();
  Rewriter* rewriter = pipeline.rewriter();
  if (report.accepted()) {
    if (rewriter == nullptr) {
      return absl::InternalError("a file with no picture was not refused");
    }
    report.output = rewriter->output();
    report.canonical = !context.original && rewriter->InputIsCanonical();
  }
  report.diagnostics = context.TakeDiagnostics();
  BMPSAN_TRY(context.input.status());
  if (report.accepted() && late_sink != nullptr) {
    BMPSAN_TRY(rewriter->WriteTo(*late_sink));
  }
  return report;
}

// Lets a sink be discarded only once it has been begun.
class TentativeSink final : public Sink {
 public:
  explicit TentativeSink(Sink& sink) : sink_(sink) {}

  absl::Status Begin(uint64_t size) override {
    absl::Status status = sink_.Begin(size);
    begun_ = status.ok();
    return status;
  }
  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    return sink_.Write(bytes);
  }
  absl::Status Discard() override {
    return std::exchange(begun_, false) ? sink_.Discard() : absl::OkStatus();
  }

 private:
  Sink& sink_;
  bool begun_ = false;
};

}  // namespace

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

absl::StatusOr<Report> Run(Context& context, const Layout& layout,
                           Targets targets) {
  if (targets.sink == nullptr || !targets.sink->CanDiscard()) {
    return Conclude(context, layout, {.observer = targets.observer},
                    targets.sink);
  }
  TentativeSink sink(*targets.sink);
  absl::StatusOr<Report> report =
      Conclude(context, layout, {&sink, targets.observer}, nullptr);
  if (!report.ok()) {
    sink.Discard().IgnoreError();  // The first failure is the one to tell.
  } else if (!report->accepted()) {
    BMPSAN_TRY(sink.Discard());
  }
  return report;
}

}  // namespace bmpsan
