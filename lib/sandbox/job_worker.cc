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
#include "bytes/saturating.h"
#include "pipeline/try.h"
#include "sandbox/job.h"

namespace bmpsan::sandbox {
namespace {

// A fresh worker pays for each page that it touches, so its buffers are small.
constexpr size_t kBandSize = size_t{32} << 10;

// Linux maps 16 pages of shared memory at the first read of one, but only one
// at the first write. So reading first saves most of the page faults.
void MapPages(Bytes bytes) {
  constexpr size_t kPageSize = 4096;
  for (size_t at = 0; at < bytes.size(); at += kPageSize) {
    [[maybe_unused]] const volatile uint8_t byte = bytes[at];
  }
}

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
    BMPSAN_TRY(channel.Send(type, payload));
    // Waking the parent costs as much as copying a slot, so two go together.
    return ++sent % 2 == 0 ? channel.Flush() : absl::OkStatus();
  }

  absl::Status Await(uint64_t number) {
    for (; done < number; ++done) {
      BMPSAN_TRY(Expect(channel, FrameType::kDone).status());
    }
    return absl::OkStatus();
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
    const absl::StatusOr<Slots> slots = requests_.channel.slots();
    BMPSAN_TRY(slots.status());
    const uint64_t first = offset / block_size_;
    const uint64_t last = (offset + out.size() - 1) / block_size_;

    // A read that adjoins the last one is a band of rows, and the next band
    // will follow. In a top-down file that one lies before it.
    const bool backwards =
        offset < last_start_ && last_start_ <= offset + out.size();
    const bool forwards = last_start_ < offset && offset <= last_end_;
    last_start_ = offset;
    last_end_ = offset + out.size();
    const uint64_t blocks_beyond = backwards  ? first
                                   : forwards ? (size_ - 1) / block_size_ - last
                                              : 0;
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
      const Bytes piece =
          slots->input(*slot).subspan(start).at_most(out.size());
      CopyBytes(piece, out);
      out.remove_prefix(piece.size());
    }
    return absl::OkStatus();
  }

 private:
  static constexpr uint64_t kReadAhead = 4;  // In blocks.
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
  // Of the last read.
  mutable uint64_t last_start_ = 0;
  mutable uint64_t last_end_ = 0;
};

// Sends the output through the slots in turn. If the real sink fails, the
// parent kills the worker and tells it nothing.
class RemoteSink final : public Sink {
 public:
  RemoteSink(Requests& requests, const Job& job)
      : requests_(requests), channel_(requests.channel), job_(job) {}

  absl::Status Begin(uint64_t size) override {
    unwritten_ = size;
    slot_ = 0;
    filled_ = 0;
    return channel_.Send(FrameType::kBegin, Encode(size));
  }

  absl::Status Write(absl::Span<const uint8_t> output) override {
    if (output.size() > unwritten_) {
      return absl::InternalError("the output is longer than was announced");
    }
    for (Bytes bytes = output; !bytes.empty();) {
      const Bytes piece = bytes.at_most(channel_.slot_size() - filled_);
      bytes.remove_prefix(piece.size());
      unwritten_ -= piece.size();
      BMPSAN_TRY(job_.has_slots ? AddToSlot(piece)
                                : channel_.Send(FrameType::kOutput, piece));
    }
    return absl::OkStatus();
  }

  bool CanDiscard() const override { return job_.can_discard; }
  absl::Status Discard() override { return channel_.Send(FrameType::kDiscard); }

 private:
  // `piece` fits the slot that is being filled.
  absl::Status AddToSlot(Bytes piece) {
    const absl::StatusOr<Slots> slots = channel_.slots();
    BMPSAN_TRY(slots.status());
    BMPSAN_TRY(requests_.Await(last_request_[slot_]));
    const MutableBytes room =
        slots->output(slot_).subspan(filled_, piece.size());
    MapPages(room);
    CopyBytes(piece, room);
    filled_ += piece.size();
    if (filled_ < channel_.slot_size() && unwritten_ > 0) {
      return absl::OkStatus();
    }
    const auto length = static_cast<uint32_t>(std::exchange(filled_, 0));
    BMPSAN_TRY(requests_.Send(FrameType::kSharedOutput,
                              Encode(SharedOutput{length, slot_})));
    last_request_[slot_] = requests_.sent;
    slot_ = (slot_ + 1) % kOutputSlots;
    return absl::OkStatus();
  }

  Requests& requests_;
  Channel& channel_;
  const Job& job_;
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
  if (options.band_size == 0) options.band_size = kBandSize;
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
  RemoteSink sink(requests, job);
  absl::StatusOr<Report> report = job.task == Task::kSanitize
                                      ? Sanitize(source, sink, options)
                                      : Check(source, options);
  BMPSAN_TRY(report.status());
  result.report = *std::move(report);
  return result;
}

absl::StatusOr<Inspection> PerformOnInput(Channel& channel, const Job& job,
                                          const Parsers& parsers) {
  Requests requests = {channel};
  if (!job.sends_whole_input) {
    return Perform(requests, job, RemoteSource(requests, job.input_size),
                   parsers);
  }
  if (job.has_slots) {
    const absl::StatusOr<Slots> slots = channel.slots();
    BMPSAN_TRY(slots.status());
    const Bytes input = slots->inputs().first(ClampToSize(job.input_size));
    return Perform(requests, job, MemorySource(input), parsers);
  }
  const absl::StatusOr<Bytes> input = Expect(channel, FrameType::kInput);
  BMPSAN_TRY(input.status());
  const Buffer holds_input = channel.ReleaseBuffer();
  return Perform(requests, job, MemorySource(*input), parsers);
}

absl::StatusOr<Job> AwaitJob(Channel& channel) {
  absl::StatusOr<Frame> frame = channel.Receive();
  // The last job did not wait for the answers to its last requests.
  while (frame.ok() && frame->type == FrameType::kDone) {
    frame = channel.Receive();
  }
  BMPSAN_TRY(frame.status());
  std::optional<Job> job = Decode<Job>(frame->payload);
  if (frame->type != FrameType::kJob || !job) {
    return absl::InternalError("a malformed job");
  }
  return *std::move(job);
}

}  // namespace

absl::Status SendFailure(Channel& channel, const absl::Status& failure) {
  BMPSAN_TRY(channel.Send(FrameType::kFailure,
                          Encode(Failure{absl::IsAborted(failure),
                                         std::string{failure.message()}})));
  return channel.Flush();
}

absl::Status ServeJob(Channel& channel, const Parsers& parsers) {
  const absl::StatusOr<Job> job = AwaitJob(channel);
  BMPSAN_TRY(job.status());
  absl::StatusOr<Inspection> result = PerformOnInput(channel, *job, parsers);
  if (!result.ok()) return SendFailure(channel, result.status());
  BMPSAN_TRY(channel.Send(FrameType::kResult, Encode(*std::move(result))));
  return channel.Flush();
}

}  // namespace bmpsan::sandbox
