// The signatures of scripts, archives, documents and programs.

#ifndef BMPSAN_SCAN_SIGNATURES_H_
#define BMPSAN_SCAN_SIGNATURES_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "report/findings.h"
#include "simd/tables.h"

namespace bmpsan {

// At most this many bytes from a position decide whether a signature starts
// there. So a scan gives one result however the file is cut into pieces.
inline constexpr size_t kSignatureReach = 136;

// No program has its PE header nearer to the start of a picture's file. But a
// BMP's sizes and resolution can spell one there, and defusing keeps those. No
// other rule depends on an offset.
inline constexpr uint64_t kEarliestPeHeader = 54;

struct Hit {
  ByteRange range;
  absl::string_view kind;  // As Payload::kind has it.
};

// Counts the hits in a file, which may come in any order, and keeps the first.
class Hits {
 public:
  void Note(const Hit& hit) {
    ++count_;
    if (listed_.size() == Payload::kMaxListed) {
      if (hit.range.offset >= listed_.back().range.offset) return;
      listed_.pop_back();
    }
    const auto offset_of = [](const Hit& each) { return each.range.offset; };
    listed_.insert(
        std::ranges::upper_bound(listed_, hit.range.offset, {}, offset_of),
        hit);
  }

  explicit operator bool() const { return count_ > 0; }
  uint64_t count() const { return count_; }
  Hit first() const { return listed_.empty() ? Hit() : listed_.front(); }
  const std::vector<Hit>& listed() const { return listed_; }

 private:
  std::vector<Hit> listed_;
  uint64_t count_ = 0;
};

inline constexpr absl::string_view kZipKind = "zip";

// Admits every position at which a signature or a magic number starts. The
// records of ZipLinks all begin with one.
const Prefilter& SignaturePrefilter();

// The signature that `bytes` begin with, if any. They are kSignatureReach
// bytes, or all that the file has left.
std::optional<Hit> MatchSignature(const Reader& bytes);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SIGNATURES_H_
