#include "sandbox/serve.h"

#include <optional>
#include <string>
#include <utility>

#include "bmpsan/bmpsan.h"
#include "bytes/reader.h"
#include "pipeline/try.h"
#include "sandbox/messages.h"

namespace bmpsan::sandbox {
namespace {

absl::StatusOr<Bytes> Expect(Channel& channel, Type type) {
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type != type) return absl::InternalError("an unexpected frame");
  return frame->payload;
}

class RemoteSource final : public Source {
 public:
  RemoteSource(Channel& channel, uint64_t size)
      : channel_(channel), size_(size) {}

  uint64_t size() const override { return size_; }

  absl::Status ReadAt(uint64_t offset, MutableBytes out) const override {
    while (!out.empty()) {
      const MutableBytes piece = out.subspan(0, kMaxChunk);
      const Read read = {offset, static_cast<uint32_t>(piece.size())};
      BMPSAN_TRY(channel_.Send(Type::kRead, Encode(read)));
      const absl::StatusOr<Bytes> bytes = Expect(channel_, Type::kInput);
      BMPSAN_TRY(bytes.status());
      const size_t count = Reader(*bytes).CopyTo(piece);
      out.remove_prefix(count);
      offset += count;
    }
    return absl::OkStatus();
  }

 private:
  Channel& channel_;
  uint64_t size_;
};

// Nothing is acknowledged: if the real sink fails, the parent ends the worker.
class RemoteSink final : public Sink {
 public:
  RemoteSink(Channel& channel, bool can_discard)
      : channel_(channel), can_discard_(can_discard) {}

  absl::Status Begin(uint64_t size) override {
    return channel_.Send(Type::kBegin, Encode(size));
  }
  absl::Status Write(Bytes bytes) override {
    for (Reader rest(bytes); !rest.empty();) {
      BMPSAN_TRY(channel_.Send(Type::kOutput, rest.Take(kMaxChunk).bytes()));
    }
    return absl::OkStatus();
  }
  bool CanDiscard() const override { return can_discard_; }
  absl::Status Discard() override { return channel_.Send(Type::kDiscard); }

 private:
  Channel& channel_;
  bool can_discard_;
};

absl::StatusOr<Inspection> Perform(Channel& channel, const Job& job,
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
      sent.Update(channel.Send(Type::kRleCommand, Encode(command)));
    }));
    BMPSAN_TRY(sent);
    return result;
  }
  RemoteSink sink(channel, job.can_discard);
  absl::StatusOr<Report> report = job.task == Task::kSanitize
                                      ? Sanitize(source, sink, options)
                                      : Check(source, options);
  BMPSAN_TRY(report.status());
  result.report = *std::move(report);
  return result;
}

}  // namespace

absl::Status SendFailure(Channel& channel, const absl::Status& failure) {
  BMPSAN_TRY(channel.Send(Type::kFailure,
                          Encode(Failure{absl::IsAborted(failure),
                                         std::string{failure.message()}})));
  return channel.Flush();
}

absl::Status ServeJob(Channel& channel, const Parsers& parsers) {
  const absl::StatusOr<Bytes> payload = Expect(channel, Type::kJob);
  BMPSAN_TRY(payload.status());
  const std::optional<Job> job = Decode<Job>(*payload);
  if (!job) return absl::InternalError("a malformed job");

  absl::StatusOr<Inspection> result;
  if (job->input_follows) {
    // It stays in the channel's buffer, since nothing more is received.
    const absl::StatusOr<Bytes> input = Expect(channel, Type::kInput);
    BMPSAN_TRY(input.status());
    result = Perform(channel, *job, MemorySource(*input), parsers);
  } else {
    result =
        Perform(channel, *job, RemoteSource(channel, job->input_size), parsers);
  }
  if (!result.ok()) return SendFailure(channel, result.status());
  BMPSAN_TRY(channel.Send(Type::kResult, Encode(*std::move(result))));
  return channel.Flush();
}

}  // namespace bmpsan::sandbox
