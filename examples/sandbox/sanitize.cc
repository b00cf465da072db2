// Sanitizes the file on standard input as an upload service should: defused,
// and parsed in a confined process.
//
//   sanitize < upload.bmp > clean.bmp

#include <bmpsan/sandbox.h>
#include <bmpsan/text.h>
#include <unistd.h>

#include <iostream>

int main(int argc, char** argv) {
  // Each worker is a new run of this program, and does not get past this line.
  bmpsan::sandbox::ServeIfWorker(argc, argv);

  bmpsan::sandbox::Sandbox sandbox;  // One serves all of a service's threads.
  const auto source = bmpsan::FileSource::FromDescriptor(STDIN_FILENO);
  bmpsan::FileSink sink(STDOUT_FILENO);
  const absl::StatusOr<bmpsan::Report> report =
      source.ok() ? sandbox.Sanitize(*source, sink, bmpsan::DocumentsPreset())
                  : source.status();
  if (!report.ok()) {
    std::cerr << report.status().message() << "\n";
    return 74;
  }
  std::cerr << bmpsan::ToText(*report, "-");
  return report->accepted() ? 0 : 2;
}
