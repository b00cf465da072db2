// A source that fails, shrinks, changes or cancels the call while it is read,
// and a sink that fails. No failure is swallowed, and no whole file is left
// that is not clean.

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "bmpsan/inspect.h"
#include "bmpsan/view.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/png.h"

namespace bmpsan::fuzz {
namespace {

// The library never returns this status code itself, so it is easy to spot.
absl::Status Injected() { return absl::DeadlineExceededError("injected"); }

enum class Fault { kFailsOnce, kShrinks, kChanges, kCancels };

// The fault comes after `good_reads` reads. With kChanges it may then recur at
// any later read.
class FaultySource final : public BandedSource {
 public:
  FaultySource(Bytes& bytes, Fault fault, uint64_t good_reads, Rng& rng)
      : BandedSource(bytes),
        bytes_(bytes),
        fault_(fault),
        good_reads_(good_reads),
        shrunk_size_(rng.Below(bytes.size() + 1)),
        rng_(rng) {}

  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    const uint64_t read = reads_++;
    if (read >= good_reads_) {
      if ((fault_ == Fault::kFailsOnce && read == good_reads_) ||
          (fault_ == Fault::kShrinks && offset + out.size() > shrunk_size_)) {
        failed_ = true;
        return Injected();
      }
      if (fault_ == Fault::kChanges && (read == good_reads_ || rng_.OneIn(8))) {
        Change();
      }
    }
    return BandedSource::ReadAt(offset, out);
  }

  absl::Status CheckCancelled() const override {
    if (fault_ != Fault::kCancels || reads_ < good_reads_) {
      return absl::OkStatus();
    }
    failed_ = true;
    return Injected();
  }

  uint64_t reads() const { return reads_; }
  bool failed() const { return failed_; }

 private:
  // Changes one byte, or writes a PHP tag where the scan may already have been.
  void Change() const {
    if (bytes_.empty()) return;
    const Bytes patch = rng_.OneIn(4)
                            ? Bytes{'<', '?', 'p', 'h', 'p', ' ', '/', '/', ' '}
                            : Bytes{rng_.Pick<uint8_t>({0, 0xFF, rng_.Byte()})};
    const size_t at = rng_.Below(bytes_.size());
    std::copy_n(patch.begin(), std::min(patch.size(), bytes_.size() - at),
                &bytes_[at]);
  }

  Bytes& bytes_;
  Fault fault_;
  uint64_t good_reads_;
  uint64_t shrunk_size_;
  Rng& rng_;
  mutable uint64_t reads_ = 0;
  mutable bool failed_ = false;
};

// Fails its call number `good_calls`, whichever function that is.
class FaultySink final : public FakeSink {
 public:
  FaultySink(bool can_discard, uint64_t good_calls)
      : FakeSink(can_discard), good_calls_(good_calls) {}

  absl::Status CountMemory(uint64_t /*size*/) override {
    return Fails() ? Injected() : absl::OkStatus();
  }
  absl::Status Begin(uint64_t size) override {
    return Fails() ? Injected() : FakeSink::Begin(size);
  }
  absl::Status Write(View bytes) override {
    FUZZ_REQUIRE(!failed());
    return Fails() ? Injected() : FakeSink::Write(bytes);
  }
  absl::Status Discard() override {
    discard_failed_ = Fails();
    return discard_failed_ ? Injected() : FakeSink::Discard();
  }

  uint64_t calls() const { return calls_; }
  bool failed() const { return calls_ > good_calls_; }
  bool discard_failed() const { return discard_failed_; }

 private:
  bool Fails() { return calls_++ == good_calls_; }

  uint64_t good_calls_;
  uint64_t calls_ = 0;
  bool discard_failed_ = false;
};

constexpr uint64_t kNever = ~uint64_t{0};

void RequireNoWholeFile(const FakeSink& sink) {
  FUZZ_REQUIRE(sink.CanDiscard() ? sink.bytes().empty() : !sink.whole());
}

void RequireFaultSurfaces(const absl::Status& status,
                          const FaultySource& source, Fault fault) {
  if (source.failed()) {
    FUZZ_REQUIRE(status.code() == Injected().code());
  } else {
    FUZZ_REQUIRE(status.ok() ||
                 (fault == Fault::kChanges && absl::IsAborted(status)));
  }
}

absl::Status ReadWithoutWriting(const Source& source, const Options& options,
                                Rng& rng) {
  switch (rng.Below(6)) {
    case 0:
      return Check(source, options).status();
    case 1:
      return Decode(source, options).status();
    case 2:
      return Probe(source, options).status();
    case 3:
      return Inspect(source, options).status();
    case 4: {
      const absl::StatusOr<Inspection> inspection = Inspect(source, options);
      return inspection.ok() ? ToHtml(*inspection, source, "").status()
                             : inspection.status();
    }
    default:
      return ListRleCommands(source, options, [](const RleCommand&) {});
  }
}

// The library's own source and sink, on a file that is cut once it is open.
void RequireRealFaultsSurface(View input, const Options& options, Rng& rng) {
  const int from = DescriptorHolding(input);
  const FileSource source = FUZZ_VALUE(FileSource::FromDescriptor(from));
  const Sanitized baseline = SanitizeWhole(source, options);
  FUZZ_REQUIRE(
      ftruncate(from, rng.Below(static_cast<off_t>(input.size()) + 1)) == 0);

  const int to = memfd_create("output", MFD_CLOEXEC);
  FileSink sink(to, FileSink::Kind::kScratch);
  const absl::StatusOr<Report> report = Sanitize(source, sink, options);
  FUZZ_REQUIRE(report.ok() ? *report == baseline.report
                           : absl::IsAborted(report.status()));
  FUZZ_REQUIRE(static_cast<size_t>(lseek(to, 0, SEEK_END)) ==
               (report.ok() ? baseline.output.size() : 0));
  close(to);

  Bytes one_too_many(input.size() + 1);
  FUZZ_REQUIRE(
      !MemorySource(input).ReadAt(0, absl::MakeSpan(one_too_many)).ok());
  const int folder = open("/", O_RDONLY | O_CLOEXEC);
  FUZZ_REQUIRE(!FileSource::FromDescriptor(folder).ok());
  close(folder);
  const int closed = dup(from);
  const FileSource unreadable = FUZZ_VALUE(FileSource::FromDescriptor(closed));
  close(closed);
  FUZZ_REQUIRE(!unreadable.ReadAt(0, absl::MakeSpan(one_too_many)).ok());
}

void FuzzFaultyIo(View input) {
  Rng rng(input);
  Options options = ChooseOptions(rng, input);
  const bool is_png = input.size() % 4 == 1;
  if (is_png) options = test::AsPng(options);
  if (!rng.OneIn(4)) options.band_size = ChooseTinyBand(rng);
  const bool can_discard = rng.OneIn(2);
  const Fault fault =
      rng.Pick({Fault::kFailsOnce, Fault::kShrinks, Fault::kChanges,
                Fault::kChanges, Fault::kCancels});
  Bytes bytes(input.begin(), input.end());
  if (rng.OneIn(16)) return RequireRealFaultsSurface(input, options, rng);

  // The chunks of a scrubbed PNG, and so the calls, would vary from run to run.
  options.scrub = !options.keep_palette && rng.OneIn(8) && !is_png;

  // A run with no fault counts the calls, so that a fault can strike any one of
  // them.
  const FaultySource baseline(bytes, fault, kNever, rng);
  FaultySink baseline_sink(can_discard, kNever);
  FUZZ_VALUE(Sanitize(baseline, baseline_sink, options));

  if (baseline_sink.calls() > 0) {
    FaultySink sink(can_discard, rng.Below(baseline_sink.calls()));
    const absl::Status status =
        Sanitize(BandedSource(input), sink, options).status();
    FUZZ_REQUIRE(status.code() == Injected().code());
    if (!sink.discard_failed()) RequireNoWholeFile(sink);
  }

  // The other calls may read more than Sanitize does.
  const bool writes = !rng.OneIn(3);
  const FaultySource source(
      bytes, fault, rng.Below(baseline.reads() + (writes ? 1 : 8)), rng);
  if (!writes) {
    RequireFaultSurfaces(ReadWithoutWriting(source, options, rng), source,
                         fault);
    return;
  }
  FakeSink sink(can_discard);
  const absl::StatusOr<Report> report = Sanitize(source, sink, options);
  RequireFaultSurfaces(report.status(), source, fault);
  if (!report.ok()) return RequireNoWholeFile(sink);
  RequireWellFormedReport(*report, options);
  RequireAllOrNothing(*report, sink);
  if (is_png) {
    FUZZ_REQUIRE(report->Find(Code::kPayloadInOutput) != nullptr ||
                 !test::HoldsAnyOpener(sink.bytes()));
  } else if (report->accepted()) {
    RequireFixedPoint(*report, sink.bytes(), options);
  }
  if (fault != Fault::kChanges && !options.scrub) {
    FUZZ_REQUIRE(sink.bytes() == baseline_sink.bytes());
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzFaultyIo({data, size});
  return 0;
}
