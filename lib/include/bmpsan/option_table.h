// Every option, by the name that people type. The programs, the bindings, the
// sandbox and the manuals all walk this one table.
//
//   bmpsan::OptionReader reader;
//   absl::Status status = reader.Set("max-pixels", "40M");
//   bmpsan::Check(source, reader.options());

#ifndef BMPSAN_OPTION_TABLE_H_
#define BMPSAN_OPTION_TABLE_H_

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "bmpsan/options.h"

#pragma GCC visibility push(default)
namespace bmpsan {

enum class OptionKind : uint8_t {
  kFlag,    // True or false. Some are neither until they are set.
  kCodes,   // Names of codes, with commas between. They add up.
  kIndex,   // From 0, and below 2^32.
  kSize,    // As ParseSize takes it.
  kPreset,  // Stands for other options.
  kFormat,  // "bmp" or "png".
};

// Which way an option lets fewer bytes through. A flag is more when it is on, a
// list when it is longer, an index when it is chosen, and a format when it is
// PNG. With kNeither any change may let more through, and with kEither none
// does.
enum class Stricter : uint8_t { kMore, kLess, kNeither, kEither };

struct OptionInfo {
  // A preset has no field.
  using Field = std::variant<std::monostate, bool Options::*,
                             std::optional<bool> Options::*, CodeSet Options::*,
                             std::optional<uint32_t> Options::*,
                             uint64_t Limits::*, OutputFormat Options::*>;

  absl::string_view name;   // Such as "max-pixels".
  absl::string_view group;  // Its heading in the help.
  Field field;              // Which gives its kind, and its default.
  Stricter stricter;
  int number;              // For bmpsan_options_set; 0 if that cannot set it.
  absl::string_view help;  // A phrase that fits a line.
  absl::string_view details;  // Sentences that manuals add to it, if any.

  OptionKind kind() const;

  // As OptionReader takes it. Empty for what is not set, and for a preset.
  std::string ValueIn(const Options& options) const;
};

// In the order of the help.
absl::Span<const OptionInfo> OptionTable();

// Null if there is none of that name.
const OptionInfo* FindOption(absl::string_view name);

// Whether some option in `asked` is not as strict as in `policy`.
bool IsLooser(const Options& asked, const Options& policy);

// Makes Options from text. A preset only ever tightens them, and leaves alone
// what is set outright, before it or after.
class OptionReader {
 public:
  explicit OptionReader(const Options& start = {}) : options_(start) {}

  // An error is kInvalidArgument, with a message for the user that may quote
  // `name` and `value` as they are. It changes nothing.
  absl::Status Set(absl::string_view name, absl::string_view value);

  // Whether Set has taken a value for `name`.
  bool WasGiven(absl::string_view name) const;

  const Options& options() const { return options_; }
  Options& options() { return options_; }

 private:
  absl::Status Assign(const OptionInfo& option, absl::string_view value);
  absl::Status ApplyPreset(absl::string_view name);

  Options options_;
  std::bitset<64> given_;  // By the index in the table.
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_OPTION_TABLE_H_
