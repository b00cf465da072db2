// Reports for programs. A library that was built without nlohmann-json lacks
// these, and the target bmpsan::json, which stands for them.
//
// Each call gives one object on one line, with no newline. It is printable
// ASCII whatever `name` holds. A name that is not UTF-8 has U+FFFD for its bad
// bytes in "file", and its exact bytes in "file_hex".

#ifndef BMPSAN_JSON_H_
#define BMPSAN_JSON_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/inspect.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

std::string ToJson(const Report& report, absl::string_view name);

// For an input that could not be judged: it has "error" and no "verdict".
std::string ToJson(const absl::Status& failure, absl::string_view name);

// It has the fields of a report that `headers` have, and no "verdict".
std::string ToJson(const Headers& headers, absl::string_view name);

// The report, with "ranges" added.
std::string ToJson(const Inspection& inspection, absl::string_view name);

std::string ToJson(const RleCommand& command);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_JSON_H_
