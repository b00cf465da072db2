// Decides whether an HTTP body passes, is replaced or is refused.

#ifndef BMPSAN_TOOLS_ICAP_DECISION_H_
#define BMPSAN_TOOLS_ICAP_DECISION_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/report.h"
#include "icap/content_coding.h"
#include "icap/settings.h"

namespace bmpsan::icap {

// What the HTTP headers say about the body.
struct BodyHeaders {
  bool is_response = false;
  std::string content_type = {};
  std::string content_range = {};
  Coding coding = Coding::kIdentity;

  // Whether a BMP may begin elsewhere than at the first byte.
  bool HasParts() const;
};

struct Decision {
  enum class Action : uint8_t { kPass, kReplace, kRefuse };

  Action action = Action::kPass;
  // The new body, which has no content coding; or the reason for the refusal.
  std::string body = {};
  // The worst verdict and all the codes of the BMPs that were checked.
  std::optional<Verdict> verdict = std::nullopt;
  CodeSet codes = {};
};

// For a whole body that is multipart, or is a BMP before or after its
// Content-Encoding is undone.
Decision Decide(const BodyHeaders& headers, absl::string_view body,
                const Settings& settings);

// For such a body that is over `Settings::max_body_size`.
Decision DecideTooLarge(const BodyHeaders& headers, const Settings& settings);

// For a body whose coding cannot be undone far enough to see what it is.
Decision DecideUndecodable(const BodyHeaders& headers,
                           const Settings& settings);

// The Content-Range of a range that is all of `size` bytes.
std::string WholeRange(uint64_t size);

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_DECISION_H_
