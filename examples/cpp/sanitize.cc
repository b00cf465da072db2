// Sanitizes the file on standard input, through bmpsan's C++ interface:
//
//   sanitize < upload.bmp > clean.bmp

#include <bmpsan/bmpsan.h>
#include <bmpsan/text.h>
#include <unistd.h>

#include <iostream>

int main() {
  const auto source = bmpsan::FileSource::FromDescriptor(STDIN_FILENO);
  bmpsan::FileSink sink(STDOUT_FILENO);
  const absl::StatusOr<bmpsan::Report> report =
      source.ok() ? bmpsan::Sanitize(*source, sink) : source.status();
  if (!report.ok()) {
    std::cerr << report.status().message() << "\n";
    return 74;
  }
  std::cerr << bmpsan::ToText(*report, "-");
  return report->accepted() ? 0 : 2;
}
