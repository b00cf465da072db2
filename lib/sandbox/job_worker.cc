// The worker's side of a job. It runs the library on a source and a sink that
// stand for the parent's. Both keep several slots in flight, so that the parent
// copies while the worker computes.

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "bmpsan/bmpsan.h"
#include "pipeline/try.h"
#include "sandbox/job.h"

namespace bmpsan::sandbox {
namespace {

// The payload of the next frame, which must be of this type.
absl::StatusOr<Bytes> Expect(Channel& channel, FrameType type) {
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type != type) return absl::InternalError("an unexpected frame");
  return frame->payload;
}

// Counts the frames of one job that the parent answers with kDone. Requests are
// numbered from 1, so waiting for number 0 returns at once.
struct Requests {
  // The new request's number is `sent` afterwards.
  absl::Status Send(FrameType type, Bytes payload) {
    ++sent;
    return channel.Send(type, payload);
  }

  // Also flushes the channel, so that the parent can work ahead.
  absl::Status Await(uint64_t number) {
    for (; done < number; ++done) {
      BMPSAN_TRY(Expect(channel, FrameType::kDone).status());
    }
    return channel.Flush();
  }

  Channel& channel;
  uint64_t sent = 0;
  uint64_t done = 0;
};

// Reads the input in blocks of one slot. The slots are a cache of the blocks
// that were used last, and of those that will be needed next. With one round
// trip for each read instead, a large file takes about twice as long.
class RemoteSource final : public Source {
 public:
  RemoteSource(Requests& requests, uint64_t size)
      : requests_(requests),
        size_(size),
        block_size_(requests.channel.slot_size()) {}

  uint64_t size() const override { return size_; }

  absl::Status ReadAt(uint64_t offset,
                      absl::Span<uint8_t> room) const override {
    MutableBytes out = room;
    if (offset > size_ || out.size() > size_ - offset) {
      return absl::InternalError("a read outside the input");
    }
    if (out.empty()) return absl::OkStatus();
    const absl::StatusOr<Slots> slots = requests_.channel.UseSlots();
    BMPSAN_TRY(slots.status());
    const uint64_t first = offset / block_size_;
    const uint64_t last = (offset + out.size() - 1) / block_size_;

    // A large read is a band of rows, and the next band will follow. In a
    // top-down file that one lies before it. A small read predicts nothing.
    const bool is_band = out.size() >= block_size_ / 4;
    const bool backwards =
        is_band && offset < std::exchange(last_band_offset_, offset);
    const uint64_t blocks_beyond = !is_band ? 0
                                   : backwards
                                       ? first
                                       : (size_ - 1) / block_size_ - last;
    for (uint64_t block = first; block <= last; ++block) {
      const absl::StatusOr<uint32_t> slot = Fetch(block);
      BMPSAN_TRY(slot.status());
      // Reads ahead: first the rest of this read, and then the next band.
      const uint64_t end = std::min(block + kReadAhead, last + blocks_beyond);
      for (uint64_t next = block + 1; next <= end; ++next) {
        const bool lies_before = backwards && next > last;
        BMPSAN_TRY(Fetch(lies_before ? first - (next - last) : next).status());
      }
      BMPSAN_TRY(requests_.Await(cache_[*slot].request));
      const auto start =
          static_cast<size_t>(block == first ? offset % block_size_ : 0);
      out.remove_prefix(CopyInPieces(slots->input(*slot).subspan(start), out));
    }
    return absl::OkStatus();
  }

 private:
  static constexpr uint64_t kReadAhead = 2;  // In blocks.
  static_assert(kReadAhead < kInputSlots);

  struct CacheEntry {
    std::optional<uint64_t> block;
    uint64_t request = 0;  // The slot has the block once this is answered.
    uint64_t last_use = 0;
  };

  // The slot for `block`. If no slot has it, this requests it into the slot
  // that was least recently used.
  absl::StatusOr<uint32_t> Fetch(uint64_t block) const {
    const auto slot_of = [&](auto iterator) {
      return static_cast<uint32_t>(iterator - cache_.begin());
    };
    uint32_t slot = slot_of(
        std::ranges::find(cache_, std::optional(block), &CacheEntry::block));
    const bool is_miss = slot == cache_.size();
    if (is_miss) {
      slot =
          slot_of(std::ranges::min_element(cache_, {}, &CacheEntry::last_use));
    }
    CacheEntry& entry = cache_[slot];
    entry.last_use = ++uses_;
    if (!is_miss) return slot;

    const uint64_t offset = block * block_size_;
    const auto length =
        static_cast<uint32_t>(std::min<uint64_t>(block_size_, size_ - offset));
    BMPSAN_TRY(requests_.Send(FrameType::kRead,
                              Encode(ReadRequest{offset, length, slot})));
    entry.block = block;
    entry.request = requests_.sent;
    return slot;
  }

  Requests& requests_;
  const uint64_t size_;
  const size_t block_size_;
  mutable std::array<CacheEntry, kInputSlots> cache_;  // One for each slot.
  mutable uint64_t uses_ = 0;
  mutable uint64_t last_band_offset_ = 0;
};

// Sends a small output over the socket, and a large one through the slots in
// turn. If the real sink fails, the parent kills the worker and tells it
// nothing.
class RemoteSink final : public Sink {
 public:
  RemoteSink(Requests& requests, bool can_discard)
      : requests_(requests),
        channel_(requests.channel),
        can_discard_(can_discard) {}

  absl::Status Begin(uint64_t size) override {
    uses_slots_ = size > kOutputSlots * channel_.slot_size();
    unwritten_ = size;
    filled_ = 0;
    return channel_.Send(FrameType::kBegin, Encode(size));
  }

  absl::Status Write(absl::Span<const uint8_t> output) override {
    Bytes bytes = output;
    if (bytes.empty()) return absl::OkStatus();
    if (!uses_slots_) return channel_.Send(FrameType::kOutput, bytes);
    if (bytes.size() > unwritten_) {
      return absl::InternalError("the output is longer than was announced");
    }
    const absl::StatusOr<Slots> slots = channel_.UseSlots();
    BMPSAN_TRY(slots.status());
    while (!bytes.empty()) {
      const size_t count =
          CopyInPieces(bytes, slots->output(slot_).subspan(filled_));
      bytes.remove_prefix(count);
      filled_ += count;
      unwritten_ -= count;
      if (filled_ < channel_.slot_size() && unwritten_ > 0) break;
      const auto length = static_cast<uint32_t>(std::exchange(filled_, 0));
      BMPSAN_TRY(requests_.Send(FrameType::kSharedOutput,
                                Encode(SharedOutput{length, slot_})));
      last_request_[slot_] = requests_.sent;
      slot_ = (slot_ + 1) % kOutputSlots;
      BMPSAN_TRY(requests_.Await(last_request_[slot_]));
    }
    return absl::OkStatus();
  }

  bool CanDiscard() const override { return can_discard_; }
  absl::Status Discard() override { return channel_.Send(FrameType::kDiscard); }

 private:
  Requests& requests_;
  Channel& channel_;
  const bool can_discard_;
  bool uses_slots_ = false;
  uint64_t unwritten_ = 0;
  uint32_t slot_ = 0;  // The one being filled.
  size_t filled_ = 0;
  // A slot is free again once its last request is answered.
  std::array<uint64_t, kOutputSlots> last_request_ = {};
};

absl::StatusOr<Inspection> Perform(Requests& requests, const Job& job,
                                   const Source& source,
                                   const Parsers& parsers) {
  Options options = job.options;
  if (job.decode_embedded) options.embedded_decoder = parsers.embedded_decoder;
  if (job.apply_profile) options.profile_converter = parsers.profile_converter;
  if ((job.decode_embedded && options.embedded_decoder == nullptr) ||
      (job.apply_profile && options.profile_converter == nullptr)) {
    return absl::InternalError("the worker was built without the codecs");
  }

  if (job.task == Task::kInspect) return Inspect(source, options);
  Inspection result;
  if (job.task == Task::kListRle) {
    absl::Status sent;
    BMPSAN_TRY(ListRleCommands(source, options, [&](const RleCommand& command) {
      sent.Update(
          requests.channel.Send(FrameType::kRleCommand, Encode(command)));
    }));
    BMPSAN_TRY(sent);
    return result;
  }
  RemoteSink sink(requests, job.can_discard);
  absl::StatusOr<Report> report = job.task == Task::kSanitize
                                      ? Sanitize(source, sink, options)
                                      : Check(source, options);
  BMPSAN_TRY(report.status());
  result.report = *std::move(report);
  return result;
}

}  // namespace

absl::Status SendFailure(Channel& channel, const absl::Status& failure) {
  BMPSAN_TRY(channel.Send(FrameType::kFailure,
                          Encode(Failure{absl::IsAborted(failure),
                                         std::string{failure.message()}})));
  return channel.Flush();
}

absl::Status ServeJob(Channel& channel, const Parsers& parsers) {
  const absl::StatusOr<Bytes> payload = Expect(channel, FrameType::kJob);
  BMPSAN_TRY(payload.status());
  const std::optional<Job> job = Decode<Job>(*payload);
  if (!job) return absl::InternalError("a malformed job");

  Requests requests = {channel};
  absl::StatusOr<Inspection> result;
  if (job->input_follows) {
    const absl::StatusOr<Bytes> input = Expect(channel, FrameType::kInput);
    BMPSAN_TRY(input.status());
    const Buffer holds_input = channel.ReleaseBuffer();
    result = Perform(requests, *job, MemorySource(*input), parsers);
  } else {
    result = Perform(requests, *job, RemoteSource(requests, job->input_size),
                     parsers);
  }
  // An answer that is left unread would confuse the next job.
  if (requests.sent > 0) BMPSAN_TRY(requests.Await(requests.sent));
  if (!result.ok()) return SendFailure(channel, result.status());
  BMPSAN_TRY(channel.Send(FrameType::kResult, Encode(*std::move(result))));
  return channel.Flush();
}

}  // namespace bmpsan::sandbox
