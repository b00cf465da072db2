// Splits a multipart/form-data body (RFC 7578) that is held in memory.
//
// A body that is checked here is often split again by another program, so a
// body that parsers could split in different ways is refused:
//   - "--" and the boundary anywhere but on a line of their own between CRLFs;
//   - anything but line ends before the first part or after the last;
//   - a part with folded or repeated headers, a Content-Length that is wrong,
//     a transfer encoding, or parts of its own.

#ifndef BMPSAN_TOOLS_COMMON_MULTIPART_H_
#define BMPSAN_TOOLS_COMMON_MULTIPART_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bmpsan::multipart {

inline constexpr size_t kMaxParts = 1000;
inline constexpr size_t kMaxHeaderBytes = 8192;  // Of each part.

// Bytes of the body.
struct Range {
  size_t offset = 0;
  size_t length = 0;

  absl::string_view In(absl::string_view body) const {
    return body.substr(offset, length);
  }
};

struct Part {
  // The sender's bytes, with the quoting undone. They are not safe to print.
  std::string name;
  std::optional<std::string> filename;

  Range content;
  // The digits of the part's own Content-Length, which few senders give.
  // Whoever replaces the content must replace these too.
  std::optional<Range> declared_length;
};

// Whether this value of a Content-Type header names multipart/form-data. It
// does not say that the rest of the value is sound.
bool IsFormData(absl::string_view content_type);

// Whether this value of a Content-Transfer-Encoding header names no encoding.
bool LeavesBytesAlone(absl::string_view transfer_encoding);

// The parts in order, in time linear in the body. Fails with kInvalidArgument,
// or with kResourceExhausted over a limit. A message holds no byte of the
// input.
absl::StatusOr<std::vector<Part>> Split(absl::string_view content_type,
                                        absl::string_view body,
                                        size_t max_parts = kMaxParts);

}  // namespace bmpsan::multipart

#endif  // BMPSAN_TOOLS_COMMON_MULTIPART_H_
