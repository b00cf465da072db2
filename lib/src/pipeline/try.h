#ifndef BMPSAN_PIPELINE_TRY_H_
#define BMPSAN_PIPELINE_TRY_H_

#include "absl/status/status.h"

// Returns from the calling function if `expression` gives an error.
#define BMPSAN_TRY(expression)                                        \
  do {                                                                \
    if (absl::Status tried = (expression); !tried.ok()) return tried; \
  } while (false)

#endif  // BMPSAN_PIPELINE_TRY_H_
