// A file's bytes and its name stay text in every kind of report. The name is
// the last few bytes of the input.

#include <algorithm>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

// No ASCII control but the newline, and no C1 control in UTF-8.
void RequireHarmlessOnATerminal(absl::string_view text) {
  uint8_t before = 0;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    FUZZ_REQUIRE(byte == '\n' || (byte >= ' ' && byte != 0x7F));
    FUZZ_REQUIRE(before != 0xC2 || byte >= 0xA0);
    FUZZ_REQUIRE(before >= 0x80 || byte < 0x80 || byte >= 0xC2);
    before = byte;
  }
}

// Whatever follows a '<' is one of the page's own tags, and holds no other.
void RequireOnlyOwnTags(absl::string_view page) {
  static constexpr absl::string_view kTags[] = {
      "!DOCTYPE",   "a",      "b",      "body",  "code",  "div",
      "figcaption", "figure", "footer", "h1",    "h2",    "head",
      "header",     "html",   "i",      "img",   "mark",  "meta",
      "p",          "pre",    "span",   "style", "table", "tbody",
      "td",         "th",     "thead",  "title", "tr"};
  for (absl::string_view rest : absl::StrSplit(page, '<', absl::SkipEmpty())) {
    FUZZ_REQUIRE(rest.find('>') != absl::string_view::npos);
    if (rest.front() == '/') rest.remove_prefix(1);
    const absl::string_view tag = rest.substr(0, rest.find_first_of(" >"));
    FUZZ_REQUIRE(absl::c_linear_search(kTags, tag));
  }
}

void FuzzReport(View input) {
  Rng rng(input);
  const MemorySource source(input);
  Options options = ChooseOptions(rng, input);
  options.scrub = !options.keep_palette && input.size() % 16 == 1;
  const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
  const Report& report = inspection.report;
  const View tail = input.last(std::min(input.size(), rng.Below<size_t>(40)));
  const std::string name(tail.begin(), tail.end());

  const std::string text = ToText(report, name, {.written_to = name});
  RequireHarmlessOnATerminal(text);
  FUZZ_REQUIRE(static_cast<size_t>(absl::c_count(text, '\n')) ==
               report.diagnostics.size() + 1);

  for (const Diagnostic& diagnostic : report.diagnostics) {
    RequireHarmlessOnATerminal(ToText(diagnostic));
  }

  // These take turns, to keep a run short. There is only one empty file.
  const auto has_turn = [&, turn = rng.Below(7)](int first, int last) {
    return input.empty() || (turn >= first && turn <= last);
  };
  if (has_turn(0, 0)) {
    FUZZ_REQUIRE(
        ListRleCommands(source, options, [&](const RleCommand& command) {
          FUZZ_REQUIRE(IsPrintable(ToJson(command)));
          RequireHarmlessOnATerminal(RleText(command, report, {}));
        }).ok());
    FUZZ_REQUIRE(
        text.ends_with(VerdictText(report, name, {.written_to = name})));
    RequireHarmlessOnATerminal(absl::StrReplaceAll(
        MapText(inspection, name, {.colour = true}), {{"\x1b[", ""}}));
  }
  if (has_turn(1, 2)) {
    FUZZ_REQUIRE(IsPrintable(ToJson(inspection, name)));
  }
  if (has_turn(3, 4)) {
    RequireHarmlessOnATerminal(MapText(inspection, name, {}));
  }
  if (has_turn(5, 6)) {
    RequireOnlyOwnTags(FUZZ_VALUE(ToHtml(inspection, source, name)));
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzReport({data, size});
  return 0;
}
