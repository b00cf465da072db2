#include "parse/context.h"

#include <algorithm>
#include <utility>

#include "parse/text_damage.h"

namespace bmpsan {
namespace {

std::unique_ptr<Context::Original> OpenOriginal(
    std::unique_ptr<RestoredText> text, Input& under) {
  if (text == nullptr) return nullptr;
  return std::make_unique<Context::Original>(std::move(text), under);
}

}  // namespace

Context::Original::Original(std::unique_ptr<RestoredText> text, Input& under)
    : source(std::move(text)),
      input(*source, under),
      window(input, kHeadersAndPalette) {}

Context::Context(const Source& source, const Options& chosen_options)
    : options(chosen_options),
      findings(options),
      received(source, options.band_size),
      received_window(received, kHeadersAndPalette),
      original(OpenOriginal(
          UndoTextDamage(received, received_window, options, findings),
          received)),
      input(original ? original->input : received),
      window(original ? original->window : received_window),
      ledger(window, findings) {}

ByteRange Context::AsReceived(ByteRange range) {
  if (!original) return range;
  const uint64_t start = original->source->Locate(range.offset);
  return {start, SaturatingSub(original->source->Locate(range.end()), start),
          range.field};
}

std::vector<Diagnostic> Context::TakeDiagnostics() {
  std::vector<Diagnostic> diagnostics = findings.TakeDiagnostics();
  if (!original) return diagnostics;
  for (Diagnostic& diagnostic : diagnostics) {
    if (diagnostic.code == Code::kPayloadInInput) continue;  // Found there.
    const ByteRange range = AsReceived({diagnostic.offset, diagnostic.length});
    diagnostic.offset = range.offset;
    diagnostic.length = range.length;
  }
  std::ranges::sort(diagnostics, {}, [](const Diagnostic& diagnostic) {
    return std::pair(diagnostic.offset, diagnostic.code);
  });
  return diagnostics;
}

}  // namespace bmpsan
