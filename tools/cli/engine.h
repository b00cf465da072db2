// The one place where `check` and `sanitize` hand a file's bytes to the
// library. Descriptors go in and a report comes out; no path is known here.

#ifndef BMPSAN_TOOLS_CLI_ENGINE_H_
#define BMPSAN_TOOLS_CLI_ENGINE_H_

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

namespace bmpsan::cli {

struct Descriptors {
  int input = -1;   // A regular file.
  int output = -1;  // None for a check.
  FileSink::Kind output_kind = FileSink::Kind::kStream;
};

// May be called from many threads at once.
absl::StatusOr<Report> Judge(const Descriptors& files, const Options& options);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ENGINE_H_
