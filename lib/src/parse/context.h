#ifndef BMPSAN_PARSE_CONTEXT_H_
#define BMPSAN_PARSE_CONTEXT_H_

#include <memory>
#include <vector>

#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bytes/input.h"
#include "bytes/restored_text.h"
#include "parse/ledger.h"
#include "report/findings.h"

namespace bmpsan {

// All the state of one call to the library.
struct Context {
  // The file as it was before it was damaged by a transfer as text.
  struct Original {
    explicit Original(std::unique_ptr<RestoredText> text, Input& under);

    std::unique_ptr<RestoredText> source;
    Input input;
    Window window;
  };

  Context(const Source& source, const Options& chosen_options);

  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // Where bytes of `input` lie in `received`.
  ByteRange AsReceived(ByteRange range);

  // The findings, at their places in `received`. Finding those can fail.
  std::vector<Diagnostic> TakeDiagnostics();

  // One read fetches the headers and the palette of nearly any file.
  static constexpr size_t kHeadersAndPalette = 2048;

  const Options& options;
  Findings findings;

  // The caller's bytes. Only the payload scan and the report speak of these.
  Input received;
  Window received_window;
  std::unique_ptr<Original> original;  // Null for nearly every file.

  // What is parsed and decoded: the original, or else what was received.
  Input& input;
  Window& window;  // For small reads. Each decoder has a window of its own.
  Ledger ledger;
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTEXT_H_
