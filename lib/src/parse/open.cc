#include "parse/open.h"

#include <algorithm>

#include "bytes/saturating.h"

namespace bmpsan {

void InputFile::NoteTextDamage(std::unique_ptr<RestoredText> text) {
  has_lost_bytes_ = text == nullptr;
  if (has_lost_bytes_) return;
  restored_ = std::make_unique<Restored>(std::move(text), received_);
  budget_.NoteRestoredText();
}

ByteRange InputFile::AsReceived(ByteRange range) {
  if (!restored_) return range;
  const uint64_t start = restored_->text->Locate(range.offset);
  const uint64_t end = restored_->text->Locate(range.end());
  return {start, SaturatingSub(end, start), range.field};
}

std::vector<Diagnostic> InputFile::AsReceived(
    std::vector<Diagnostic> diagnostics) {
  if (!restored_) return diagnostics;
  for (Diagnostic& diagnostic : diagnostics) {
    // The signature search has read the received bytes.
    if (diagnostic.code == Code::kPayloadInInput ||
        diagnostic.code == Code::kPayloadDefused) {
      continue;
    }
    const ByteRange range =
        AsReceived(ByteRange{diagnostic.offset, diagnostic.length});
    diagnostic.offset = range.offset;
    diagnostic.length = range.length;
  }
  std::ranges::sort(diagnostics, {}, [](const Diagnostic& diagnostic) {
    return std::pair(diagnostic.offset, diagnostic.code);
  });
  return diagnostics;
}

std::unique_ptr<InputFile> Open(const Source& source, const Options& options,
                                Findings& findings) {
  auto file = std::make_unique<InputFile>(source, options.band_size);
  UndoTextDamage(*file, options, findings);
  return file;
}

}  // namespace bmpsan
