#include "sandbox/serve.h"

#include <optional>
#include <string>
#include <utility>

#include "bmpsan/bmpsan.h"
#include "pipeline/try.h"
#include "sandbox/messages.h"
#include "sandbox/remote_io.h"

namespace bmpsan::sandbox {
namespace {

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
      sent.Update(requests.channel().Send(Type::kRleCommand, Encode(command)));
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

  Requests requests(channel);
  absl::StatusOr<Inspection> result;
  if (job->input_follows) {
    const absl::StatusOr<Bytes> input = Expect(channel, Type::kInput);
    BMPSAN_TRY(input.status());
    const Buffer holds_input = channel.Detach();
    result = Perform(requests, *job, MemorySource(*input), parsers);
  } else {
    result = Perform(requests, *job, RemoteSource(requests, job->input_size),
                     parsers);
  }
  BMPSAN_TRY(requests.AwaitAll());  // Or the next job would find the answers.
  if (!result.ok()) return SendFailure(channel, result.status());
  BMPSAN_TRY(channel.Send(Type::kResult, Encode(*std::move(result))));
  return channel.Flush();
}

}  // namespace bmpsan::sandbox
