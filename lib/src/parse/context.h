#ifndef BMPSAN_PARSE_CONTEXT_H_
#define BMPSAN_PARSE_CONTEXT_H_

#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bytes/input.h"
#include "parse/ledger.h"
#include "report/findings.h"

namespace bmpsan {

// All the state of one call to the library.
struct Context {
  Context(const Source& source, const Options& chosen_options)
      : options(chosen_options),
        input(source, options.band_size),
        window(input, kHeadersAndPalette),
        findings(options),
        ledger(window, findings) {}

  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // One read fetches the headers and the palette of nearly any file.
  static constexpr size_t kHeadersAndPalette = 2048;

  const Options& options;
  Input input;
  Window window;  // For small reads. Each decoder has a window of its own.
  Findings findings;
  Ledger ledger;
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTEXT_H_
