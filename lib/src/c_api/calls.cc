#include <sys/stat.h>

#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "bmpsan/bmpsan.h"
#include "c_api/options.h"
#include "c_api/result.h"

namespace bmpsan::c_api {
namespace {

// Options, and where they are applied.
struct Judge {
  // Only checks where there is no sink.
  absl::StatusOr<Report> operator()(const Source& source, Sink* sink) const {
    if (sandbox == nullptr) {
      return sink != nullptr ? Sanitize(source, *sink, options)
                             : Check(source, options);
    }
    return sink != nullptr ? sandbox->Sanitize(source, *sink, options)
                           : sandbox->Check(source, options);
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
                        : new bmpsan_result(BMPSAN_ERROR_INTERNAL,
                                            sandbox.status().message());
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

// A failure that is not bmpsan's own is one of `medium`.
bmpsan_result* NewResult(absl::StatusOr<Report> report, bmpsan_status medium,
                         std::vector<uint8_t> output = {}) {
  if (!report.ok()) {
    return new bmpsan_result(
        absl::IsInternal(report.status()) ? BMPSAN_ERROR_INTERNAL : medium,
        report.status().message());
  }
  return new bmpsan_result(*std::move(report), std::move(output));
}

bmpsan_result* OnMemory(const void* data, size_t size, bool sanitize,
                        const bmpsan_options* options) {
  return Guarded(options, [&](const Judge& judge) {
    if (data == nullptr && size != 0) {
      return new bmpsan_result(BMPSAN_ERROR_ARGUMENT, "the data is NULL");
    }
    const MemorySource source(
        absl::MakeConstSpan(static_cast<const uint8_t*>(data), size));
    std::vector<uint8_t> clean;
    VectorSink sink(clean);
    absl::StatusOr<Report> report = judge(source, sanitize ? &sink : nullptr);
    return NewResult(std::move(report), BMPSAN_ERROR_MEMORY, std::move(clean));
  });
}

bmpsan_result* OnFile(int input, Sink* sink, const Judge& judge) {
  const absl::StatusOr<FileSource> source = FileSource::FromDescriptor(input);
  if (!source.ok()) return NewResult(source.status(), BMPSAN_ERROR_IO);
  return NewResult(judge(*source, sink), BMPSAN_ERROR_IO);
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
  return c_api::OnMemory(data, size, /*sanitize=*/false, options);
}

bmpsan_result* bmpsan_sanitize(const void* data, size_t size,
                               const bmpsan_options* options) {
  return c_api::OnMemory(data, size, /*sanitize=*/true, options);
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
