// The parent's side of a job.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bmpsan/bmpsan.h"
#include "bytes/saturating.h"
#include "bytes/span.h"
#include "options/parsers.h"
#include "pipeline/try.h"
#include "sandbox/job.h"
#include "sandbox/output_guard.h"

namespace bmpsan::sandbox {
namespace {

absl::Status Malformed() { return Violation("a malformed message"); }

absl::Status FailureIn(Bytes body) {
  const std::optional<Failure> failure = DecodeMessage<Failure>(body);
  if (!failure) return Malformed();
  return failure->input_changed ? absl::AbortedError(failure->message)
                                : absl::InternalError(failure->message);
}

// How much output is copied at a time. For a block of 128 KiB, malloc may map
// new pages in every call.
constexpr size_t kCopySize = size_t{64} << 10;

Job JobFor(const Call& call, const Slots& slots) {
  Options options = call.options;
  // A parser cannot be sent, so the worker is told that it was named.
  if (AsksForDecoder(options)) options.decode_embedded = true;
  if (AsksForConverter(options)) options.apply_profile = true;
  const uint64_t size = call.source.size();
  return {.task = call.task,
          .options = options,
          .input_size = size,
          .input_is_preloaded = size <= slots.inputs().size() &&
                                size <= options.limits.max_input_size,
          .can_discard = call.sink != nullptr && call.sink->CanDiscard()};
}

// Answers a worker's frames until it sends its result, and checks each of them.
class JobSupervisor {
 public:
  JobSupervisor(Channel& channel, const Call& call)
      : channel_(channel),
        slots_(channel.slots()),
        call_(call),
        job_(JobFor(call, slots_)) {
    if (call.sink == nullptr) return;
    output_.emplace(*call.sink, call.options,
                    call.task == Task::kDecode ? RulesForPixels(call.options)
                                               : RulesForFile(call.options));
  }

  absl::StatusOr<Inspection> Run() {
    BMPSAN_TRY(SendJob());
    while (true) {
      const absl::StatusOr<Frame> frame = channel_.Receive();
      BMPSAN_TRY(frame.status());
      if (frame->type == FrameType::kResult) return Finish(frame->body);
      BMPSAN_TRY(Handle(*frame));
    }
  }

  // Empties the sink, if it was begun and can be emptied.
  void DiscardOutput() {
    if (output_) output_->Discard().IgnoreError();
  }

 private:
  absl::Status Handle(const Frame& frame) {
    const auto [type, body] = frame;
    if (type == FrameType::kFailure) return FailureIn(body);
    if (type == FrameType::kRead && !job_.input_is_preloaded) {
      const std::optional<ReadRequest> read = DecodeMessage<ReadRequest>(body);
      return read ? ShareInput(*read) : Malformed();
    }
    if (type == FrameType::kRleCommand && call_.visit) {
      const std::optional<RleCommand> command = DecodeMessage<RleCommand>(body);
      return command ? Visit(*command) : Malformed();
    }
    if (type == FrameType::kBegin && output_) {
      const std::optional<uint64_t> size = DecodeMessage<uint64_t>(body);
      return size ? BeginOutput(*size) : Malformed();
    }
    if (type == FrameType::kOutput && output_) return TakeOutput(body);
    if (type == FrameType::kDiscard && output_) {
      return body.empty() ? output_->Discard() : Malformed();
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

  // Extends `used` to `part`, which starts at the same place. The parent
  // touches no other part of the slots, so all that it touches is reserved and
  // wiped.
  absl::Status Extend(MutableBytes& used, MutableBytes part) {
    if (part.size() <= used.size()) return absl::OkStatus();
    BMPSAN_TRY(channel_.Reserve(part));
    used = part;
    return absl::OkStatus();
  }

  absl::Status SendJob() {
    BMPSAN_TRY(channel_.Send(FrameType::kJob, EncodeMessage(job_)));
    if (!job_.input_is_preloaded) return absl::OkStatus();
    BMPSAN_TRY(Extend(used_inputs_,
                      slots_.inputs().first(ClampToSize(job_.input_size))));
    BMPSAN_TRY(CopyInput(0, used_inputs_));
    return channel_.SendBlock(FrameType::kInput, used_inputs_);
  }

  absl::Status ShareInput(const ReadRequest& read) {
    if (!InInput(read.offset, read.length)) {
      return Violation("a read outside the input");
    }
    if (read.slot >= kInputSlots || read.length > slots_.slot_size()) {
      return Violation("a read outside its slots");
    }
    // Blocks that crossed the socket both ways could fill it and stall both
    // ends.
    if (!slots_.is_shared) {
      return absl::InternalError(absl::StrCat(
          "the sandbox passes a large file through ", kSharedSize >> 10,
          " KiB of shared memory, which is over the limit on file size "
          "(ulimit -f)"));
    }
    channel_.ChargeForSlot();
    BMPSAN_TRY(Extend(used_inputs_, slots_.inputs()));
    BMPSAN_TRY(
        CopyInput(read.offset, slots_.input(read.slot).first(read.length)));
    return channel_.Send(FrameType::kDone);
  }

  absl::Status BeginOutput(uint64_t size) {
    BMPSAN_TRY(output_->Begin(size));
    output_size_ = size;
    output_taken_ = 0;
    return Extend(used_outputs_, slots_.outputs().at_most(ClampToSize(size)));
  }

  // The announced size decides where each block lies and how long it is, so the
  // worker chooses neither.
  absl::Status TakeOutput(Bytes body) {
    MutableBytes block =
        slots_.OutputAt(output_taken_)
            .at_most(ClampToSize(output_size_ - output_taken_));
    if (block.empty()) return Violation("output that it had not announced");
    if (!channel_.AcceptBlock(body, block)) return Malformed();
    channel_.ChargeForSlot();
    output_taken_ += block.size();
    // The worker can still write to the slot, so only a copy is looked at.
    while (!block.empty()) {
      const MutableBytes copy = scratch_.Get(std::min(block.size(), kCopySize));
      CopyBytes(block.first(copy.size()), copy);
      BMPSAN_TRY(output_->Write(copy));
      block.remove_prefix(copy.size());
    }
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

  absl::StatusOr<Inspection> Finish(Bytes body) {
    std::optional<Inspection> result = DecodeMessage<Inspection>(body);
    if (!result) return Malformed();
    if (channel_.has_unread()) return Violation("more after its result");
    BMPSAN_TRY(ValidateResult(*result, job_));
    if (output_) BMPSAN_TRY(output_->Finish(result->report));
    // The next file's worker must find nothing of this file.
    ClearBytes(used_inputs_);
    ClearBytes(used_outputs_);
    return *std::move(result);
  }

  Channel& channel_;
  const Slots& slots_;
  const Call& call_;
  const Job job_;
  std::optional<OutputGuard> output_;
  Buffer scratch_;
  MutableBytes used_inputs_;
  MutableBytes used_outputs_;
  uint64_t output_size_ = 0;
  uint64_t output_taken_ = 0;
  uint64_t rle_end_ = 0;
};

}  // namespace

absl::Status AwaitReady(Channel& channel) {
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type == FrameType::kFailure) return FailureIn(frame->body);
  const std::optional<std::string> release =
      DecodeMessage<std::string>(frame->body);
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
