// The worker's side of a job. It runs the library on a source and a sink that
// stand for the parent's.

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "bmpsan/bmpsan.h"
#include "bytes/saturating.h"
#include "inspect/inspect_pipeline.h"
#include "options/parsers.h"
#include "pipeline/pipeline.h"
#include "pipeline/try.h"
#include "sandbox/job.h"
#include "sandbox/remote_sink.h"
#include "sandbox/remote_source.h"

namespace bmpsan::sandbox {
namespace {

// A fresh worker pays for each page that it touches, so its buffers are small.
constexpr size_t kBandSize = size_t{32} << 10;

absl::StatusOr<Inspection> Perform(Channel& channel, const Job& job,
                                   const Source& source, Sink& sink,
                                   const Parsers& parsers) {
  Options options = WithConfinedParsers(job.options, parsers);
  if (options.band_size == 0) options.band_size = kBandSize;
  if ((AsksForDecoder(options) && options.embedded_decoder == nullptr) ||
      (AsksForConverter(options) && options.profile_converter == nullptr)) {
    return absl::InternalError("the worker was built without the codecs");
  }

  if (job.task == Task::kInspect) return InspectPipeline(source, options);
  Inspection result;
  if (job.task == Task::kListRle) {
    absl::Status sent;
    BMPSAN_TRY(ListRleCommands(source, options, [&](const RleCommand& command) {
      sent.Update(channel.Send(FrameType::kRleCommand, EncodeMessage(command)));
    }));
    BMPSAN_TRY(sent);
    return result;
  }
  absl::StatusOr<Outcome> outcome =
      Run(source, options,
          {.sink = job.task == Task::kCheck ? nullptr : &sink,
           .wants_only_pixels = job.task == Task::kDecode});
  BMPSAN_TRY(outcome.status());
  result.report = std::move(outcome->report);
  return result;
}

absl::StatusOr<Inspection> PerformOnInput(Channel& channel, const Job& job,
                                          const Parsers& parsers) {
  Requests requests(channel);
  RemoteSink sink(channel, requests, job.can_discard);
  if (!job.input_is_preloaded) {
    const RemoteSource source(channel, requests, job.input_size);
    return Perform(channel, job, source, sink, parsers);
  }
  const MutableBytes input =
      channel.slots().inputs().first(ClampToSize(job.input_size));
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type != FrameType::kInput ||
      !channel.AcceptBlock(frame->body, input)) {
    return absl::InternalError("a malformed input");
  }
  return Perform(channel, job, MemorySource(Bytes(input)), sink, parsers);
}

absl::StatusOr<Job> AwaitJob(Channel& channel) {
  absl::StatusOr<Frame> frame = channel.Receive();
  // The last job did not wait for the answers to its last requests.
  while (frame.ok() && frame->type == FrameType::kDone) {
    frame = channel.Receive();
  }
  BMPSAN_TRY(frame.status());
  std::optional<Job> job = DecodeMessage<Job>(frame->body);
  if (frame->type != FrameType::kJob || !job) {
    return absl::InternalError("a malformed job");
  }
  return *std::move(job);
}

}  // namespace

absl::Status SendFailure(Channel& channel, const absl::Status& failure) {
  BMPSAN_TRY(
      channel.Send(FrameType::kFailure,
                   EncodeMessage(Failure{absl::IsAborted(failure),
                                         std::string{failure.message()}})));
  return channel.Flush();
}

absl::Status ServeJob(Channel& channel, const Parsers& parsers) {
  const absl::StatusOr<Job> job = AwaitJob(channel);
  BMPSAN_TRY(job.status());
  absl::StatusOr<Inspection> result = PerformOnInput(channel, *job, parsers);
  if (!result.ok()) return SendFailure(channel, result.status());
  BMPSAN_TRY(
      channel.Send(FrameType::kResult, EncodeMessage(*std::move(result))));
  return channel.Flush();
}

}  // namespace bmpsan::sandbox
