// What the text map and the web page have in common.

#ifndef BMPSAN_VIEW_OUTLINE_H_
#define BMPSAN_VIEW_OUTLINE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "bmpsan/inspect.h"
#include "bmpsan/report.h"

namespace bmpsan {

// A range, and the diagnostics that start in it.
struct Row {
  const Range* range = nullptr;
  std::vector<const Diagnostic*> diagnostics;
};

// Neighbouring ranges of one part and member.
struct Section {
  Part part = Part::kUnread;
  std::string title;  // Such as "palette of member 2".
  uint64_t offset = 0;
  uint64_t length = 0;
  std::vector<Row> rows;

  // Whether the part is one range, with no fields to list.
  bool whole() const;
};

// Points into an Inspection, and holds each of its diagnostics once.
struct Outline {
  std::vector<Section> sections;
  std::vector<const Diagnostic*> at_end;  // About bytes that are missing.
};

Outline MakeOutline(const Inspection& inspection);

// Such as "1024 bytes".
std::string ByteCount(uint64_t count);

// Such as "1254 bytes, BM, 19 x 20, 24 bits, uncompressed, bottom-up".
std::string Overview(const Report& report);

// Empty if the range has no value.
std::string ValueText(const Range& range);

}  // namespace bmpsan

#endif  // BMPSAN_VIEW_OUTLINE_H_
