// What is done with an option, for each type that a field can have.

#include <algorithm>
#include <limits>
#include <type_traits>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "bmpsan/option_table.h"
#include "bmpsan/values.h"
#include "options/field.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

using Index = std::optional<uint32_t>;
using OptionalFlag = std::optional<bool>;

OptionKind KindOf(bool) { return OptionKind::kFlag; }
OptionKind KindOf(OptionalFlag) { return OptionKind::kFlag; }
OptionKind KindOf(const CodeSet&) { return OptionKind::kCodes; }
OptionKind KindOf(Index) { return OptionKind::kIndex; }
OptionKind KindOf(uint64_t) { return OptionKind::kSize; }
OptionKind KindOf(OutputFormat) { return OptionKind::kFormat; }

std::string TextOf(bool on) { return on ? "true" : "false"; }
std::string TextOf(OptionalFlag on) { return on ? TextOf(*on) : ""; }
std::string TextOf(Index index) { return index ? absl::StrCat(*index) : ""; }
std::string TextOf(uint64_t size) { return FormatSize(size); }
std::string TextOf(OutputFormat format) { return std::string(Name(format)); }
std::string TextOf(const CodeSet& codes) {
  std::vector<absl::string_view> names;
  for (const CodeInfo& info : Catalogue()) {
    if (codes.contains(info.code)) names.push_back(info.name);
  }
  return absl::StrJoin(names, ",");
}

bool Exceeds(bool a, bool b) { return a && !b; }
// A flag that is not set lies between off and on.
bool Exceeds(OptionalFlag a, OptionalFlag b) {
  return a != b && (a == true || b == false);
}
bool Exceeds(Index a, Index b) { return a && a != b; }
bool Exceeds(uint64_t a, uint64_t b) { return a > b; }
bool Exceeds(OutputFormat a, OutputFormat b) { return a > b; }
bool Exceeds(const CodeSet& a, const CodeSet& b) {
  return std::ranges::any_of(Catalogue(), [&](const CodeInfo& info) {
    return a.contains(info.code) && !b.contains(info.code);
  });
}

bool Loosens(const OptionInfo& option, const Options& asked,
             const Options& policy) {
  if (option.stricter == Stricter::kEither) return false;
  bool looser = false;
  const auto compare = [&](const auto& ours, const auto& theirs) {
    looser = (option.stricter != Stricter::kMore && Exceeds(ours, theirs)) ||
             (option.stricter != Stricter::kLess && Exceeds(theirs, ours));
  };
  VisitField(option, compare, asked, policy);
  return looser;
}

// Sets a field of any type from text.
struct Assignment {
  absl::string_view text;

  absl::Status To(bool& on) const { return Store(ParseSwitch(text), on); }
  absl::Status To(OptionalFlag& on) const {
    return Store(ParseSwitch(text), on);
  }
  absl::Status To(uint64_t& size) const { return Store(ParseSize(text), size); }
  absl::Status To(Index& index) const {
    return Store(ParseNumber(text, 0, std::numeric_limits<uint32_t>::max()),
                 index);
  }
  absl::Status To(OutputFormat& format) const {
    if (text != "bmp" && text != "png") {
      return absl::InvalidArgumentError(absl::StrCat(
          "no format is named '", text, "'; the formats are bmp and png"));
    }
    format = text == "png" ? OutputFormat::kPng : OutputFormat::kBmp;
    return absl::OkStatus();
  }
  absl::Status To(CodeSet& codes) const {
    CodeSet more = codes;
    for (const absl::string_view name : absl::StrSplit(text, ',')) {
      const absl::StatusOr<Code> code = ParseCode(name);
      BMPSAN_TRY(code.status());
      if (IsLimit(*code)) {
        return absl::InvalidArgumentError(
            absl::StrCat(name, " is a limit; only its own option sets it"));
      }
      more.insert(*code);
    }
    codes = more;
    return absl::OkStatus();
  }

  static absl::Status Store(const auto& parsed, auto& field) {
    if (parsed.ok()) field = *parsed;
    return parsed.status();
  }
};

// A preset gives each of these options its value. Defusing is among them so
// that a request with a preset gets it from a server that has it off.
constexpr absl::string_view kPresetOptions[] = {"defuse", "keep-indexed",
                                                "max-input-size", "max-pixels"};

size_t IndexOf(const OptionInfo& option) {
  return static_cast<size_t>(&option - OptionTable().data());
}

}  // namespace

OptionKind OptionInfo::kind() const {
  OptionKind kind = OptionKind::kPreset;
  const Options any;
  VisitField(
      *this, [&](const auto& value) { kind = KindOf(value); }, any);
  return kind;
}

std::string OptionInfo::ValueIn(const Options& options) const {
  std::string text;
  VisitField(
      *this, [&](const auto& value) { text = TextOf(value); }, options);
  return text;
}

Options DocumentsPreset() {
  return {.limits = {.max_input_size = uint64_t{384} << 20,
                     .max_pixels = uint64_t{80} << 20},
          .sandboxing = Sandboxing::kIfSupported};
}

Options UploadPreset() {
  return {.keep_indexed = false,
          .limits = {.max_input_size = uint64_t{128} << 20,
                     .max_pixels = uint64_t{64} << 20},
          .sandboxing = Sandboxing::kIfSupported};
}

bool IsLooser(const Options& asked, const Options& policy) {
  return std::ranges::any_of(OptionTable(), [&](const OptionInfo& option) {
    return Loosens(option, asked, policy);
  });
}

absl::Status OptionReader::Set(absl::string_view name,
                               absl::string_view value) {
  const OptionInfo* option = FindOption(name);
  if (option == nullptr) {
    std::vector<absl::string_view> names;
    for (const OptionInfo& each : OptionTable()) names.push_back(each.name);
    return absl::InvalidArgumentError(absl::StrCat(
        "no option is named '", name, "'", DidYouMean(name, names)));
  }
  OptionReader changed = *this;
  BMPSAN_TRY(changed.Assign(*option, value));
  if (changed.options_.keep_palette && changed.WasGiven("preset")) {
    return absl::InvalidArgumentError(
        "--keep-palette excludes the presets, since indexes that are kept are "
        "not defused, and can spell a script");
  }
  *this = changed;
  return absl::OkStatus();
}

absl::Status OptionReader::Assign(const OptionInfo& option,
                                  absl::string_view value) {
  given_.set(IndexOf(option));
  if (option.kind() == OptionKind::kPreset) return ApplyPreset(value);
  absl::Status status;
  const Assignment assignment = {value};
  VisitField(
      option, [&](auto& field) { status = assignment.To(field); }, options_);
  return status;
}

bool OptionReader::WasGiven(absl::string_view name) const {
  const OptionInfo* option = FindOption(name);
  return option != nullptr && given_[IndexOf(*option)];
}

absl::Status OptionReader::ApplyPreset(absl::string_view name) {
  if (name != "documents" && name != "upload") {
    return absl::InvalidArgumentError(
        absl::StrCat("no preset is named '", name,
                     "'; the presets are documents and upload"));
  }
  const Options preset = name == "upload" ? UploadPreset() : DocumentsPreset();
  for (const absl::string_view each : kPresetOptions) {
    const OptionInfo& option = *FindOption(each);
    if (given_[IndexOf(option)] || Loosens(option, preset, options_)) continue;
    VisitField(
        option, [](auto& field, const auto& value) { field = value; }, options_,
        preset);
  }
  if (options_.sandboxing == Options().sandboxing) {
    options_.sandboxing = preset.sandboxing;
  }
  return absl::OkStatus();
}

}  // namespace bmpsan
