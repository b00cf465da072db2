// Analyse, Plan and Write: the stages that take opened pictures to a file.

#ifndef BMPSAN_PIPELINE_OUTPUT_H_
#define BMPSAN_PIPELINE_OUTPUT_H_

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "decode/opened_picture.h"
#include "pipeline/payloads.h"
#include "scan/input_search.h"
#include "write/bitmap_writer.h"

namespace bmpsan {

// Takes a file that only has to be judged.
class NullSink final : public Sink {
 public:
  absl::Status Write(absl::Span<const uint8_t> /*bytes*/) override {
    return absl::OkStatus();
  }
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override { return absl::OkStatus(); }
};

// What a call asks of these stages.
struct OutputRequest {
  const Context& context;
  OutputRules rules;
  Sink& sink;
  RowObserver* observer;  // May be null.
  Scrubber* scrubber;     // May be null.
  InputSearch* search;    // Is handed the pixel data that is read. May be null.
};

// What they have found out, besides their findings.
struct Output {
  OutputInfo info = {};
  bool is_defused = false;
  bool equals_input = false;
  StreamLengths streams = {};
  std::vector<OutputPayload> payloads = {};
  // Set unless the sink has the whole file already. To be called only if the
  // file is accepted.
  std::function<absl::Status()> deliver = nullptr;
};

// Each reads every row and reports its faults. A sink that cannot discard is
// not touched before `Output::deliver`. There is no Output if it would be over
// a limit.
absl::StatusOr<std::optional<Output>> MakeBitmap(const OutputRequest& request,
                                                 OpenedPicture& opened);
absl::StatusOr<std::optional<Output>> MakeIcon(const OutputRequest& request,
                                               Span<OpenedPicture> members);

// Into the order of a report, with each change once.
void SortChanges(std::vector<Change>& changes);

// ---- What MakeBitmap and MakeIcon share ----

void ReportClearedRows(const Context& context, const Picture& picture,
                       const RowConverter::ClearedRows& cleared);

// `subject` is such as "an icon of these sizes".
void ReportUnsafeHeader(const Context& context, ByteRange range,
                        absl::string_view subject);

// Whether the input has `size` bytes, and begins with `start`.
bool InputMatches(const Context& context, uint64_t size, Bytes start);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_OUTPUT_H_
