// The map covers each byte of any file exactly once, and agrees with Check. A
// file's bytes and its name stay text in every kind of report.

#include "bmpsan/inspect.h"

#include <algorithm>
#include <cstdlib>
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
#include "support/png.h"

namespace bmpsan::fuzz {
namespace {

void RequireExactCover(const std::vector<Range>& ranges, uint64_t size) {
  uint64_t next = 0;
  for (const Range& range : ranges) {
    FUZZ_REQUIRE(range.offset == next);
    FUZZ_REQUIRE(range.length > 0 && range.length <= size - next);
    FUZZ_REQUIRE(!range.name.empty() && !Name(range.part).empty());
    FUZZ_REQUIRE(IsPrintable(range.name) && IsPrintable(range.meaning));
    next += range.length;
  }
  FUZZ_REQUIRE(next == size);
}

void RequireTruePreview(const Inspection& inspection, const Decoded& decoded) {
  // A file can be over a limit that the pixels alone are within.
  if (decoded.report.accepted() &&
      inspection.report.verdict != Verdict::kOverLimit) {
    FUZZ_REQUIRE(inspection.preview.has_value());
  }
  if (!inspection.preview) return;
  const auto& [width, height, rgba] = *inspection.preview;
  FUZZ_REQUIRE(std::min(width, height) >= 1);
  FUZZ_REQUIRE(std::max(width, height) <= Preview::kMaxSide);
  FUZZ_REQUIRE(rgba.size() == size_t{4} * width * height);
  if (rgba.size() != decoded.rgba.size()) return;
  // Defusing may have moved the colours of a palette, and a preview has none
  // under a fourth byte of 0.
  for (size_t i = 0; i < rgba.size(); ++i) {
    const uint8_t shown = decoded.rgba[i | 3] != 0 ? decoded.rgba[i] : 0;
    FUZZ_REQUIRE((rgba[i] ^ shown) <= 1);
  }
}

// The chosen member is drawn twice, by two routes. Only one of them sees a
// palette that defusing has moved.
void RequireSameMember(const Inspection& inspection) {
  const Report& report = inspection.report;
  if (!report.accepted() || !report.member ||
      *report.member >= inspection.member_previews.size()) {
    return;
  }
  const auto& small = inspection.member_previews[*report.member];
  const Preview& large = inspection.preview.value();
  if (!small || small->rgba.size() != large.rgba.size()) return;
  FUZZ_REQUIRE(small->width == large.width);
  FUZZ_REQUIRE(std::ranges::equal(small->rgba, large.rgba, [](int a, int b) {
    return std::abs(a - b) <= 1;
  }));
}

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
      "!DOCTYPE",   "a",      "b",      "body",  "br",    "code", "div",
      "figcaption", "figure", "footer", "h1",    "h2",    "head", "header",
      "html",       "i",      "img",    "li",    "mark",  "meta", "p",
      "pre",        "span",   "style",  "table", "tbody", "td",   "th",
      "thead",      "title",  "tr",     "ul"};
  for (absl::string_view rest : absl::StrSplit(page, '<', absl::SkipEmpty())) {
    FUZZ_REQUIRE(rest.find('>') != absl::string_view::npos);
    if (rest.front() == '/') rest.remove_prefix(1);
    const absl::string_view tag = rest.substr(0, rest.find_first_of(" >"));
    FUZZ_REQUIRE(absl::c_linear_search(kTags, tag));
  }
}

// The file's name is the last few bytes of the input.
void RequireOnlyText(View input, Options options, Rng rng) {
  const MemorySource source(input);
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

void FuzzInspect(View input) {
  Rng rng(input);
  Options options = ChooseOptions(rng, input);
  if (input.size() % 8 == 5) options = test::AsPng(options);
  const MemorySource source(input);
  const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
  FUZZ_REQUIRE(inspection.report == FUZZ_VALUE(Check(source, options)));
  RequireExactCover(inspection.ranges, input.size());
  RequireTruePreview(inspection, FUZZ_VALUE(Decode(source, options)));
  RequireSameMember(inspection);
  RequireOnlyText(input, options, rng);

  options.band_size = ChooseTinyBand(rng);
  const BandedSource banded(input);
  FUZZ_REQUIRE(FUZZ_VALUE(Inspect(banded, options)) == inspection);

  // The rle target has the details, for files that are accepted.
  const auto visit = [&](const RleCommand& command) {
    FUZZ_REQUIRE(inspection.report.image.has_value());
    FUZZ_REQUIRE(command.offset + command.length <= input.size());
    FUZZ_REQUIRE(!Name(command.kind).empty());
  };
  FUZZ_REQUIRE(ListRleCommands(banded, options, visit).ok());
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzInspect({data, size});
  return 0;
}
