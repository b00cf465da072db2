#include "png/encoder.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "bytes/reader.h"
#include "parse/fields.h"
#include "pipeline/output.h"
#include "pipeline/try.h"
#include "png/chunks.h"
#include "png/image_data.h"
#include "png/openers.h"
#include "report/findings.h"

namespace bmpsan::png {
namespace {

// Holds the BMP, whose last row is the PNG's first.
class PictureSink final : public Sink {
 public:
  explicit PictureSink(Sink& destination) : destination_(destination) {}

  absl::Status Begin(uint64_t size) override {
    BMPSAN_TRY(destination_.CountMemory(size));
    return vector_sink_.Begin(size);
  }
  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    return vector_sink_.Write(bytes);
  }
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override {
    BMPSAN_TRY(vector_sink_.Discard());
    bytes_.shrink_to_fit();
    return absl::OkStatus();
  }

  Bytes bytes() const { return bytes_; }

 private:
  Sink& destination_;
  std::vector<uint8_t> bytes_;
  VectorSink vector_sink_{bytes_};
};

// The pipeline has written `bmp`, or OutputGuard has passed it.
CanonicalHeader HeaderOf(Bytes bmp) {
  const Reader file(bmp);
  const RawInfoHeader info(file.Slice(kFileHeaderSize, kLargestInfoHeader));
  CanonicalHeader header = {
      .format = {info[field::kWidth].bits(), info[field::kDepth].bits()},
      .height = info[field::kHeight].bits(),
      .resolution = {info[field::kResolutionX].bits(),
                     info[field::kResolutionY].bits()}};
  for (size_t index = 0; index < PaletteEntries(header.format); ++index) {
    header.palette[index] = file.NumberAt<3>(kFileHeaderSize + 40 + 4 * index);
  }
  return header;
}

// A whole PNG, in parts that need no copying as it grows.
struct File {
  Preamble preamble;
  std::vector<std::vector<uint8_t>> chunks = {};
  uint64_t size = preamble.bytes.size();

  void Add(std::vector<uint8_t> more) {
    size += more.size();
    chunks.push_back(std::move(more));
  }
};

// Absent if it cannot be written without an opener.
absl::StatusOr<std::optional<File>> Encode(Bytes bmp, const Source& source,
                                           Sink& sink, const Options& options) {
  const CanonicalHeader header = HeaderOf(bmp);
  const Band picture = {
      header.format, header.height,
      bmp.last(ClampToSize(RowsSize(header.format, header.height)))};
  std::optional<Preamble> preamble = MakePreamble(header, options);
  if (!preamble) return std::nullopt;
  File file = {*std::move(preamble)};

  uint64_t held = bmp.size();
  const absl::StatusOr<bool> is_whole =
      WriteImageData(picture, header.palette, file.preamble,
                     *options.compressor, [&](std::vector<uint8_t> chunks) {
                       held += chunks.capacity();
                       file.Add(std::move(chunks));
                       BMPSAN_TRY(source.CheckCancelled());
                       return sink.CountMemory(held);
                     });
  BMPSAN_TRY(is_whole.status());
  if (!*is_whole) return std::nullopt;
  std::vector<uint8_t> end;
  ChunkWriter(*options.compressor, end).Add("IEND", {});
  file.Add(std::move(end));
  return file;
}

// The last check, which relies on nothing that the steps before it meant to do.
bool FileHoldsOpener(const File& file) {
  Bytes before = Bytes(file.preamble.bytes).subspan(file.preamble.exempt_size);
  if (HoldsOpener(before)) return true;
  for (const Bytes part : file.chunks) {
    if (SeamHoldsOpener(before, part) || HoldsOpener(part)) return true;
    before = part;
  }
  return false;
}

absl::Status Deliver(const File& file, Sink& sink) {
  BMPSAN_TRY(sink.CountMemory(file.size));
  BMPSAN_TRY(sink.Begin(file.size));
  absl::Status status = sink.Write(file.preamble.bytes);
  for (const Bytes part : file.chunks) {
    if (status.ok()) status = sink.Write(part);
  }
  if (!status.ok() && sink.CanDiscard()) sink.Discard().IgnoreError();
  return status;
}

// No option can accept the file in spite of this finding.
Report RefuseFinishedReport(Report report, Code code, Finding finding,
                            std::string message) {
  finding.range = {0, 1};
  finding.beyond_salvage = true;
  const Options any;
  Findings findings(any);
  findings.Add(code, finding, std::move(message));
  report.verdict = findings.verdict();
  report.output.reset();
  if (IsLimit(code)) report.payloads.clear();
  std::erase_if(report.diagnostics, [&](const Diagnostic& each) {
    return IsLimit(code) || each.code == code;
  });
  report.diagnostics.insert(report.diagnostics.begin(),
                            findings.TakeDiagnostics().front());
  return report;
}

void DescribeFile(const File& file, Report& report) {
  OutputInfo& output = report.output.value();
  const uint32_t depth = file.preamble.form.bits_per_pixel();
  if (depth >
      std::max(output.bits_per_pixel, report.image.value().bits_per_pixel)) {
    output.changes.push_back(Change::kDepthRaised);
  }
  if (file.preamble.moves_colours) {
    output.changes.push_back(Change::kColoursMoved);
  }
  SortChanges(output.changes);
  output.format = OutputFormat::kPng;
  output.size = file.size;
  output.bits_per_pixel = depth;
}

// The caller's limit on the output is for the PNG, and not for the BMP.
Options ForPipeline(Options options) {
  options.limits.max_output_size = Limits().max_output_size;
  return options;
}

absl::StatusOr<Report> SanitizeToPng(const Source& source, Sink& sink,
                                     const Options& options,
                                     Pipeline pipeline) {
  PictureSink bmp(sink);
  absl::StatusOr<Report> report = pipeline(&bmp, ForPipeline(options));
  BMPSAN_TRY(report.status());
  report->canonical = false;
  if (!report->accepted()) return report;

  const absl::StatusOr<std::optional<File>> encoded =
      Encode(bmp.bytes(), source, sink, options);
  BMPSAN_TRY(encoded.status());
  BMPSAN_TRY(bmp.Discard());
  if (!encoded->has_value()) {
    return RefuseFinishedReport(
        *std::move(report), Code::kPayloadInOutput, {},
        "no PNG was found for this picture that does not spell the "
        "start of a script or an archive; change a side by one "
        "pixel, or write a BMP");
  }
  const File& file = **encoded;
  if (const uint64_t limit = options.limits.max_output_size;
      file.size > limit) {
    return RefuseFinishedReport(
        *std::move(report), Code::kLimitOutputSize,
        {.found = ClampToSigned(file.size), .expected = ClampToSigned(limit)},
        absl::StrFormat("the PNG would take %d bytes, but --max-output-size "
                        "allows %d",
                        file.size, limit));
  }
  if (FileHoldsOpener(file)) {
    return absl::InternalError("the PNG would hold an opener");
  }
  BMPSAN_TRY(Deliver(file, sink));
  DescribeFile(file, *report);
  return report;
}

}  // namespace

absl::StatusOr<Report> WithEncoder(const Source& source, Sink* sink,
                                   const Options& options, Pipeline pipeline) {
  BMPSAN_TRY(Validate(options));
  if (options.format != OutputFormat::kPng) return pipeline(sink, options);
  NullSink nowhere;
  return SanitizeToPng(source, sink != nullptr ? *sink : nowhere, options,
                       pipeline);
}

absl::StatusOr<Inspection> InspectWithEncoder(
    const Options& options,
    absl::FunctionRef<absl::StatusOr<Inspection>(const Options&)> inspect,
    absl::FunctionRef<absl::StatusOr<Report>()> check) {
  BMPSAN_TRY(Validate(options));
  if (options.format != OutputFormat::kPng) return inspect(options);
  absl::StatusOr<Report> report = check();
  BMPSAN_TRY(report.status());
  absl::StatusOr<Inspection> inspection = inspect(ForPipeline(options));
  if (inspection.ok()) inspection->report = *std::move(report);
  return inspection;
}

}  // namespace bmpsan::png
