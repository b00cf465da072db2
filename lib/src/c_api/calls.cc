#include <sys/stat.h>

#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "bmpsan/bmpsan.h"
#include "c_api/options.h"
#include "c_api/result.h"
#include "pipeline/try.h"

namespace bmpsan::c_api {
namespace {

// The library's functions, as members like those of a Sandbox.
struct InProcess {
  static constexpr auto& Check = bmpsan::Check;
  static constexpr auto& Sanitize = bmpsan::Sanitize;
  static constexpr auto& Decode = bmpsan::Decode;
  static constexpr auto& Inspect = bmpsan::Inspect;
};

// A failure that is not bmpsan's own is one of `medium`.
bmpsan_result* Failure(const absl::Status& status, bmpsan_status medium) {
  return new bmpsan_result(
      absl::IsInternal(status) ? BMPSAN_ERROR_INTERNAL : medium,
      status.message());
}

// Adds what it makes to `found` and `bytes`. `sink` may stand in for `bytes`.
absl::Status Perform(auto& library, Call call, const Source& source,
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
      return keep(library.Check(source, options), found.report);
    case Call::kSanitize:
      return keep(
          library.Sanitize(source, sink != nullptr ? *sink : own_sink, options),
          found.report);
    case Call::kInspect:
      return keep(library.Inspect(source, options), found);
    case Call::kDecode:
      BMPSAN_TRY(keep(library.Decode(source, options), decoded));
      found.report = std::move(decoded.report);
      bytes = std::move(decoded.rgba);
      break;
    case Call::kProbe:
      BMPSAN_TRY(keep(Probe(source, options), headers));
      found.report.image = headers.image;
      found.report.members = std::move(headers.members);
      found.report.diagnostics = std::move(headers.diagnostics);
      break;
  }
  return absl::OkStatus();
}

// Options, and where they are applied.
struct Judge {
  bmpsan_result* operator()(Call call, const Source& source,
                            bmpsan_status medium, Sink* sink = nullptr) const {
    Inspection found;
    std::vector<uint8_t> bytes;
    const InProcess here;
    const absl::Status status =
        sandbox != nullptr
            ? Perform(*sandbox, call, source, options, sink, found, bytes)
            : Perform(here, call, source, options, sink, found, bytes);
    if (!status.ok()) return Failure(status, medium);
    return new bmpsan_result(call, std::move(found), std::move(bytes));
  }

  Options options = {};
  sandbox::Sandbox* sandbox = nullptr;
};

// No exception may reach C, and the library throws only for want of memory.
bmpsan_result* Guarded(const bmpsan_options* options,
                       absl::FunctionRef<bmpsan_result*(const Judge&)> call) {
  try {
    if (options == nullptr) return call({});
    if (options->status != BMPSAN_OK) {
      return new bmpsan_result(options->status, options->error.data());
    }
    const auto sandbox = options->isolation.For(options->reader);
    return sandbox.ok() ? call({options->reader.options(), *sandbox})
                        : Failure(sandbox.status(), BMPSAN_ERROR_INTERNAL);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

bmpsan_result* OnMemory(const void* data, size_t size, Call call,
                        const bmpsan_options* options) {
  return Guarded(options, [&](const Judge& judge) {
    if (data == nullptr && size != 0) {
      return new bmpsan_result(BMPSAN_ERROR_ARGUMENT, "the data is NULL");
    }
    const MemorySource source(
        absl::MakeConstSpan(static_cast<const uint8_t*>(data), size));
    return judge(call, source, BMPSAN_ERROR_MEMORY);
  });
}

bmpsan_result* OnFile(int input, Sink* sink, const Judge& judge) {
  const absl::StatusOr<FileSource> source = FileSource::FromDescriptor(input);
  if (!source.ok()) return Failure(source.status(), BMPSAN_ERROR_IO);
  return judge(sink != nullptr ? Call::kSanitize : Call::kCheck, *source,
               BMPSAN_ERROR_IO, sink);
}

bool AreOneFile(int first, int second) {
  struct stat one = {};
  struct stat other = {};
  return fstat(first, &one) == 0 && fstat(second, &other) == 0 &&
         one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

}  // namespace
}  // namespace bmpsan::c_api

namespace c_api = bmpsan::c_api;

const char* bmpsan_version() { return BMPSAN_VERSION; }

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
  return c_api::Guarded(options, [&](const c_api::Judge& judge) {
    return c_api::OnFile(input, nullptr, judge);
  });
}

bmpsan_result* bmpsan_sanitize_fd(int input, int output,
                                  const bmpsan_options* options) {
  return c_api::Guarded(options, [&](const c_api::Judge& judge) {
    if (c_api::AreOneFile(input, output)) {
      return new bmpsan_result(BMPSAN_ERROR_ARGUMENT,
                               "the output is the input file");
    }
    bmpsan::FileSink sink(output);
    return c_api::OnFile(input, &sink, judge);
  });
}
