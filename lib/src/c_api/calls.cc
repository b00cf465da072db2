// The functions that read a file and make a bmpsan_result.

#include <cstdint>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/sniff.h"
#include "c_api/handles.h"
#include "os/os.h"
#include "pipeline/try.h"

namespace bmpsan::c_api {
namespace {

// `medium` is the status for a failure that is not bmpsan's own.
bmpsan_result* Failure(const absl::Status& status, bmpsan_status medium) {
  return new bmpsan_result(
      absl::IsInternal(status) ? BMPSAN_ERROR_INTERNAL : medium,
      status.message());
}

// Fills `found` and `bytes`. The clean file goes to `sink` if there is one.
absl::Status Perform(sandbox::Engine& engine, Call call, const Source& source,
                     const Options& options, Sink* sink, Inspection& found,
                     std::vector<uint8_t>& bytes) {
  const auto keep = [](auto result, auto& into) {
    if (!result.ok()) return result.status();
    into = *std::move(result);
    return absl::OkStatus();
  };
  VectorSink own_sink(bytes);
  Decoded decoded;
  Headers headers;
  switch (call) {
    case Call::kCheck:
      return keep(engine.Check(source, options), found.report);
    case Call::kSanitize:
      return keep(
          engine.Sanitize(source, sink != nullptr ? *sink : own_sink, options),
          found.report);
    case Call::kInspect:
      return keep(engine.Inspect(source, options), found);
    case Call::kDecode:
      BMPSAN_TRY(keep(engine.Decode(source, options), decoded));
      found.report = std::move(decoded.report);
      bytes = std::move(decoded.rgba);
      break;
    case Call::kProbe:
      BMPSAN_TRY(keep(sandbox::Selector::Probe(source, options), headers));
      found.report.image = headers.image;
      found.report.members = std::move(headers.members);
      found.report.diagnostics = std::move(headers.diagnostics);
      break;
  }
  return absl::OkStatus();
}

bmpsan_result* Run(Call call, const Source& source,
                   const bmpsan_options& options, bmpsan_status medium,
                   Sink* sink = nullptr) {
  sandbox::Selector::Choice engine = options.selector.value().Select();
  Inspection found;
  std::vector<uint8_t> bytes;
  const absl::Status status = Perform(
      engine, call, source, options.reader.options(), sink, found, bytes);
  if (!status.ok()) return Failure(status, medium);
  return new bmpsan_result(call, std::move(found), std::move(bytes),
                           engine.sandboxed());
}

// Calls `call` if the options are usable. No exception may reach C, and the
// library throws only when memory runs out.
bmpsan_result* WithOptions(
    const bmpsan_options* options,
    absl::FunctionRef<bmpsan_result*(const bmpsan_options&)> call) {
  try {
    if (options == nullptr) return call({});
    if (options->status != BMPSAN_OK) {
      return new bmpsan_result(options->status, options->error.data());
    }
    const absl::Status valid = Validate(options->reader.options());
    return valid.ok()
               ? call(*options)
               : new bmpsan_result(BMPSAN_ERROR_ARGUMENT, valid.message());
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

bmpsan_result* OnMemory(const void* data, size_t size, Call call,
                        const bmpsan_options* options) {
  return WithOptions(options, [&](const bmpsan_options& usable) {
    if (data == nullptr && size != 0) {
      return new bmpsan_result(BMPSAN_ERROR_ARGUMENT, "the data is NULL");
    }
    const MemorySource source(
        absl::MakeConstSpan(static_cast<const uint8_t*>(data), size));
    return Run(call, source, usable, BMPSAN_ERROR_MEMORY);
  });
}

bmpsan_result* OnFile(int input, Sink* sink, const bmpsan_options& options) {
  const absl::StatusOr<FileSource> source = FileSource::FromDescriptor(input);
  if (!source.ok()) return Failure(source.status(), BMPSAN_ERROR_IO);
  return Run(sink != nullptr ? Call::kSanitize : Call::kCheck, *source, options,
             BMPSAN_ERROR_IO, sink);
}

bool AreOneFile(int first, int second) {
  const std::optional<os::FileFacts> one = os::FactsOf(first);
  const std::optional<os::FileFacts> other = os::FactsOf(second);
  return one && other && one->number != 0 && one->number == other->number &&
         one->device == other->device;
}

}  // namespace
}  // namespace bmpsan::c_api

namespace c_api = bmpsan::c_api;

const char* bmpsan_version() { return BMPSAN_VERSION; }

bool bmpsan_is_bmp(const void* data, size_t size, bool icons) {
  if (data == nullptr) return size != 0;
  bmpsan::Options options;
  options.ico = icons;
  return bmpsan::IsBmp({static_cast<const char*>(data), size}, options);
}

bmpsan_result* bmpsan_check(const void* data, size_t size,
                            const bmpsan_options* options) {
  return c_api::OnMemory(data, size, c_api::Call::kCheck, options);
}

bmpsan_result* bmpsan_sanitize(const void* data, size_t size,
                               const bmpsan_options* options) {
  return c_api::OnMemory(data, size, c_api::Call::kSanitize, options);
}

bmpsan_result* bmpsan_decode(const void* data, size_t size,
                             const bmpsan_options* options) {
  return c_api::OnMemory(data, size, c_api::Call::kDecode, options);
}

bmpsan_result* bmpsan_inspect(const void* data, size_t size,
                              const bmpsan_options* options) {
  return c_api::OnMemory(data, size, c_api::Call::kInspect, options);
}

bmpsan_result* bmpsan_probe(const void* data, size_t size,
                            const bmpsan_options* options) {
  return c_api::OnMemory(data, size, c_api::Call::kProbe, options);
}

bmpsan_result* bmpsan_check_fd(int input, const bmpsan_options* options) {
  return c_api::WithOptions(options, [&](const bmpsan_options& usable) {
    return c_api::OnFile(input, nullptr, usable);
  });
}

bmpsan_result* bmpsan_sanitize_fd(int input, int output,
                                  const bmpsan_options* options) {
  return c_api::WithOptions(options, [&](const bmpsan_options& usable) {
    if (c_api::AreOneFile(input, output)) {
      return new bmpsan_result(BMPSAN_ERROR_ARGUMENT,
                               "the output is the input file");
    }
    bmpsan::FileSink sink(output);
    return c_api::OnFile(input, &sink, usable);
  });
}
