// The input is a line of Content-Type, a line of Content-Encoding and a body.
// However the body is cut up, every BMP that gets through must be canonical,
// or valid where only a verdict is asked for.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/bmpsan.h"
#include "bytes/span.h"
#include "common/multipart.h"
#include "harness/require.h"
#include "harness/rng.h"
#include "harness/view.h"
#include "icap/transaction.h"

namespace bmpsan::icap {
namespace {

// It asks Check, not Sniff, what a BMP is, so a file that Sniff misses is
// found.
void RequireClean(absl::string_view content, const Settings& settings) {
  const Report report =
      FUZZ_VALUE(Check(MemorySource(content), settings.options));
  FUZZ_REQUIRE(!report.accepted() ||
               (settings.verdict_only ? report.verdict == Verdict::kValid
                                      : report.canonical));
}

void RequireCleanParts(const BodyHeaders& headers, absl::string_view content,
                       const Settings& settings) {
  RequireClean(content, settings);
  const auto parts = multipart::Split(headers.content_type, content);
  if (!parts.ok()) return;
  for (const multipart::Part& part : *parts) {
    RequireClean(part.content.In(content), settings);
  }
}

void RunTransaction(const BodyHeaders& headers, absl::string_view body,
                    fuzz::Rng& rng) {
  Settings settings = {.max_body_size = rng.Pick({1024U, 65536U}),
                       .verdict_only = rng.Below(4U) == 0};
  settings.options.limits.max_pixels = 1 << 16;
  settings.options.ico = rng.OneIn(2);
  Transaction transaction(headers, settings);
  std::string sent;
  for (absl::string_view rest = body; !rest.empty();) {
    const absl::string_view piece = rest.substr(0, 1 + rng.Below(200U));
    rest.remove_prefix(piece.size());
    transaction.Receive(piece);
    absl::StrAppend(&sent, transaction.Send(rng.Below(200U)));
  }
  transaction.End();
  absl::StrAppend(&sent, transaction.Send(transaction.unsent()));

  const Decision::Action action = transaction.decision()->action;
  if (action == Decision::Action::kRefuse) return;
  RequireCleanParts(headers, sent, settings);
  if (action == Decision::Action::kReplace) {
    FUZZ_REQUIRE(!settings.verdict_only);
    FUZZ_REQUIRE(sent.size() <= settings.max_body_size);
    return;
  }
  FUZZ_REQUIRE(sent == body);
  RequireCleanParts(headers, Decompress(headers.coding, sent, 65536).bytes,
                    settings);
}

}  // namespace
}  // namespace bmpsan::icap

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::vector<absl::string_view> lines =
      absl::StrSplit(bmpsan::AsText({data, size}), absl::MaxSplits('\n', 2));
  if (lines.size() < 3) return 0;
  bmpsan::fuzz::Rng rng(bmpsan::fuzz::View(data, size));
  bmpsan::icap::RunTransaction({.content_type = std::string(lines[0]),
                                .coding = bmpsan::icap::ParseCoding(lines[1])},
                               lines[2], rng);
  return 0;
}
