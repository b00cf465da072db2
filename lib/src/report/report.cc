#include "bmpsan/report.h"

#include "report/wording.h"

namespace bmpsan {

absl::string_view Name(Severity severity) {
  return NameOf(severity, {"note", "warning", "error"});
}

absl::string_view Name(Verdict verdict) {
  return NameOf(verdict,
                {"valid", "repairable", "salvaged", "rejected", "over-limit"});
}

absl::string_view Name(Container container) {
  return NameOf(container, {"BM", "BA", "IC", "PT", "CI", "CP", "DIB", "ICO"});
}

absl::string_view Name(Compression compression) {
  return NameOf(compression,
                {"none", "rle8", "rle4", "bitfields", "alphabitfields", "jpeg",
                 "png", "huffman", "rle24"});
}

absl::string_view Name(OutputFormat format) {
  return NameOf(format, {"bmp", "png"});
}

absl::string_view Name(Change change) {
  return NameOf(
      change, {"colours-moved", "colours-converted", "depth-raised",
               "palette-renumbered", "pictures-dropped", "resolution-dropped"});
}

const Diagnostic* Report::Find(Code code) const {
  for (const Diagnostic& diagnostic : diagnostics) {
    if (diagnostic.code == code) return &diagnostic;
  }
  return nullptr;
}

}  // namespace bmpsan
