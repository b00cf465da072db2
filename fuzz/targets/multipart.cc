// The input is a Content-Type, a line feed and a body. Parts must lie in order
// inside the body, and other contents must be able to take their places.

#include "common/multipart.h"

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bytes/span.h"
#include "harness/require.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  namespace multipart = bmpsan::multipart;
  constexpr size_t kFewParts = 8;
  constexpr absl::string_view kOther = "\r\n\r\n\xFF-\r\n";
  const std::pair<absl::string_view, absl::string_view> input =
      absl::StrSplit(bmpsan::AsText({data, size}), absl::MaxSplits('\n', 1));
  const absl::string_view type = input.first;
  const absl::string_view body = input.second;

  const auto parts = multipart::Split(type, body, kFewParts);
  if (!parts.ok()) return 0;
  FUZZ_REQUIRE(multipart::IsFormData(type) && parts->size() <= kFewParts);

  std::string changed;
  size_t copied = 0;
  const auto replace = [&](multipart::Range range, absl::string_view text) {
    FUZZ_REQUIRE(range.offset > copied);
    absl::StrAppend(&changed, body.substr(copied, range.offset - copied), text);
    copied = range.offset + range.length;
    FUZZ_REQUIRE(copied >= range.offset && copied < body.size());
  };
  const auto new_content = [&](const multipart::Part& part) {
    return part.content.length == 0 ? "" : kOther;
  };
  for (const multipart::Part& part : *parts) {
    if (part.declared_length) {
      replace(*part.declared_length, absl::StrCat(new_content(part).size()));
    }
    replace(part.content, new_content(part));
  }
  absl::StrAppend(&changed, body.substr(copied));

  const auto again = FUZZ_VALUE(multipart::Split(type, changed, kFewParts));
  FUZZ_REQUIRE(again.size() == parts->size());
  for (size_t i = 0; i < again.size(); ++i) {
    const multipart::Part& before = (*parts)[i];
    FUZZ_REQUIRE(again[i].name == before.name);
    FUZZ_REQUIRE(again[i].filename == before.filename);
    FUZZ_REQUIRE(again[i].content.In(changed) == new_content(before));
  }
  return 0;
}
