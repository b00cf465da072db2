#include "cli/engine.h"

#include "bmpsan/bmpsan.h"

namespace bmpsan::cli {

absl::StatusOr<Report> Judge(const Descriptors& files, const Options& options) {
  const absl::StatusOr<FileSource> source =
      FileSource::FromDescriptor(files.input);
  if (!source.ok()) return source.status();
  if (files.output < 0) return Check(*source, options);
  FileSink sink(files.output, files.output_kind);
  return Sanitize(*source, sink, options);
}

}  // namespace bmpsan::cli
