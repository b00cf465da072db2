#ifndef BMPSAN_PARSE_CONTEXT_H_
#define BMPSAN_PARSE_CONTEXT_H_

#include "bmpsan/options.h"
#include "bytes/input.h"
#include "parse/layout.h"
#include "parse/work_budget.h"
#include "report/findings.h"

namespace bmpsan {

// What every stage after Open reads from, and reports to.
struct Context {
  const Options& options;
  Findings& findings;
  Input& input;
  Window& window;  // For small reads. Each decoder has a window of its own.
  WorkBudget& budget;
};

// The same, and the parts of the file that the parser has found so far.
struct ParseContext : Context {
  PartList& parts;
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTEXT_H_
