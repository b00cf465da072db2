// The parent's side of a job.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bmpsan/bmpsan.h"
#include "bytes/saturating.h"
#include "bytes/span.h"
#include "pipeline/try.h"
#include "sandbox/job.h"
#include "sandbox/output_guard.h"

namespace bmpsan::sandbox {
namespace {

absl::Status Malformed() { return Violation("a malformed message"); }

absl::Status FailureIn(Bytes payload) {
  const std::optional<Failure> failure = Decode<Failure>(payload);
  if (!failure) return Malformed();
  return failure->input_changed ? absl::AbortedError(failure->message)
                                : absl::InternalError(failure->message);
}

// How much output is copied at a time. For a block of 128 KiB, malloc may map
// new pages in every call.
constexpr size_t kCopySize = size_t{64} << 10;

Job JobFor(const Call& call, Channel& channel) {
  const Options& options = call.options;
  const uint64_t size = call.source.size();
  return {.task = call.task,
          .options = options,
          .decode_embedded = options.embedded_decoder != nullptr,
          .apply_profile = options.profile_converter != nullptr,
          .input_size = size,
          .has_slots = channel.slots().ok(),
          .sends_whole_input = size <= kInputSlots * channel.slot_size() &&
                               size <= options.limits.max_input_size,
          .can_discard = call.sink != nullptr && call.sink->CanDiscard()};
}

// Answers a worker's frames until it sends its result, and checks each of them.
class JobSupervisor {
 public:
  JobSupervisor(Channel& channel, const Call& call)
      : channel_(channel), call_(call), job_(JobFor(call, channel)) {
    if (call.sink != nullptr) output_.emplace(*call.sink, call.options);
  }

  absl::StatusOr<Inspection> Run() {
    BMPSAN_TRY(SendJob());
    while (true) {
      const absl::StatusOr<Frame> frame = channel_.Receive();
      BMPSAN_TRY(frame.status());
      if (frame->type == FrameType::kResult) return Finish(frame->payload);
      BMPSAN_TRY(Handle(*frame));
    }
  }

  // Empties the sink, if it was begun and can be emptied.
  void DiscardOutput() {
    if (output_) output_->Discard().IgnoreError();
  }

 private:
  absl::Status Handle(const Frame& frame) {
    const auto [type, payload] = frame;
    if (type == FrameType::kFailure) return FailureIn(payload);
    if (type == FrameType::kRead && !job_.sends_whole_input) {
      const std::optional<ReadRequest> read = Decode<ReadRequest>(payload);
      return read ? ShareInput(*read) : Malformed();
    }
    if (type == FrameType::kRleCommand && call_.visit) {
      const std::optional<RleCommand> command = Decode<RleCommand>(payload);
      return command ? Visit(*command) : Malformed();
    }
    if (type == FrameType::kBegin && output_) {
      const std::optional<uint64_t> size = Decode<uint64_t>(payload);
      if (!size) return Malformed();
      largest_output_ = std::max(largest_output_, *size);
      return output_->Begin(*size);
    }
    if (type == FrameType::kOutput && output_) return output_->Write(payload);
    if (type == FrameType::kSharedOutput && output_) {
      const std::optional<SharedOutput> shared = Decode<SharedOutput>(payload);
      return shared ? TakeOutput(*shared) : Malformed();
    }
    if (type == FrameType::kDiscard && output_) {
      return payload.empty() ? output_->Discard() : Malformed();
    }
    return Violation("a message that is out of place");
  }

  bool InInput(uint64_t offset, uint64_t length) const {
    return offset <= job_.input_size && length <= job_.input_size - offset;
  }

  absl::Status CopyInput(uint64_t offset, MutableBytes out) const {
    const std::optional<Bytes> memory = call_.source.memory();
    if (!memory) return call_.source.ReadAt(offset, out);
    CopyBytes(memory->subspan(ClampToSize(offset), out.size()), out);
    return absl::OkStatus();
  }

  absl::Status SendJob() {
    if (!job_.sends_whole_input) {
      return channel_.Send(FrameType::kJob, Encode(job_));
    }
    const size_t size = ClampToSize(job_.input_size);
    const MutableBytes input = job_.has_slots
                                   ? channel_.slots()->inputs().first(size)
                                   : scratch_.Get(size);
    BMPSAN_TRY(CopyInput(0, input));
    BMPSAN_TRY(channel_.Send(FrameType::kJob, Encode(job_)));
    return job_.has_slots ? absl::OkStatus()
                          : channel_.Send(FrameType::kInput, input);
  }

  absl::Status ShareInput(const ReadRequest& read) {
    if (!InInput(read.offset, read.length)) {
      return Violation("a read outside the input");
    }
    if (read.slot >= kInputSlots || read.length > channel_.slot_size()) {
      return Violation("a read outside its slots");
    }
    channel_.ChargeForSlot();
    const absl::StatusOr<Slots> slots = channel_.slots();
    BMPSAN_TRY(slots.status());
    BMPSAN_TRY(
        CopyInput(read.offset, slots->input(read.slot).first(read.length)));
    return channel_.Send(FrameType::kDone);
  }

  // The worker can still write to the slot, so only a copy is looked at.
  absl::Status TakeOutput(const SharedOutput& shared) {
    if (shared.slot >= kOutputSlots || shared.length > channel_.slot_size()) {
      return Violation("output outside its slots");
    }
    channel_.ChargeForSlot();
    const absl::StatusOr<Slots> slots = channel_.slots();
    BMPSAN_TRY(slots.status());
    Bytes rest = slots->output(shared.slot).first(shared.length);
    do {
      const MutableBytes copy = scratch_.Get(std::min(rest.size(), kCopySize));
      CopyBytes(rest.first(copy.size()), copy);
      BMPSAN_TRY(output_->Write(copy));
      rest.remove_prefix(copy.size());
    } while (!rest.empty());
    return channel_.Send(FrameType::kDone);
  }

  // Commands only move forward, so the input's size bounds their number.
  absl::Status Visit(const RleCommand& command) {
    if (command.offset < rle_end_ || command.length == 0 ||
        !InInput(command.offset, command.length)) {
      return Violation("an impossible RLE command");
    }
    rle_end_ = command.offset + command.length;
    call_.visit(command);
    return absl::OkStatus();
  }

  absl::StatusOr<Inspection> Finish(Bytes payload) {
    std::optional<Inspection> result = Decode<Inspection>(payload);
    if (!result) return Malformed();
    if (channel_.has_unread()) return Violation("more after its result");
    BMPSAN_TRY(ValidateResult(*result, job_));
    if (output_) BMPSAN_TRY(output_->Finish(result->report));
    WipeSlots();
    return *std::move(result);
  }

  // The next file's worker must find nothing of this file. Slots are filled
  // from the first on, so a small file has touched only their start.
  void WipeSlots() {
    if (!job_.has_slots) return;
    const Slots slots = *channel_.slots();
    ClearBytes(slots.inputs().at_most(ClampToSize(job_.input_size)));
    ClearBytes(slots.outputs().at_most(ClampToSize(largest_output_)));
  }

  Channel& channel_;
  const Call& call_;
  const Job job_;
  std::optional<OutputGuard> output_;
  Buffer scratch_;
  uint64_t largest_output_ = 0;
  uint64_t rle_end_ = 0;
};

}  // namespace

absl::Status AwaitReady(Channel& channel) {
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type == FrameType::kFailure) return FailureIn(frame->payload);
  const std::optional<std::string> release =
      Decode<std::string>(frame->payload);
  if (frame->type != FrameType::kReady || !release) return Malformed();
  if (*release == Version()) return absl::OkStatus();
  return absl::InternalError(
      absl::StrCat("the worker is of release ", *release, ", not ", Version()));
}

absl::StatusOr<Inspection> RunJob(Channel& channel, const Call& call) {
  JobSupervisor supervisor(channel, call);
  absl::StatusOr<Inspection> result = supervisor.Run();
  if (!result.ok()) supervisor.DiscardOutput();
  return result;
}

}  // namespace bmpsan::sandbox
