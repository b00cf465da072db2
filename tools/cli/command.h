// What the user asked for, and how the program answers.

#ifndef BMPSAN_TOOLS_CLI_COMMAND_H_
#define BMPSAN_TOOLS_CLI_COMMAND_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/options.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::cli {

// As INPUT it is standard input, and as OUTPUT standard output.
inline constexpr absl::string_view kStandardStream = "-";

// In rising order of gravity: of several, the highest is returned. The last
// three are those of sysexits.h.
enum class Exit : uint8_t {
  kOk = 0,
  kFaults = 1,
  kRejected = 2,
  kOverLimit = 3,
  kUsage = 64,
  kInternal = 70,
  kIo = 74,
};

enum class Action : uint8_t { kCheck, kSanitize, kInspect, kExplain };

enum class Format : uint8_t { kText, kJson, kHtml, kMarkdown };

struct Command {
  Action action = Action::kCheck;
  Format format = Format::kText;
  Options options;
  bool sandboxed = false;
  sandbox::Config sandbox;
  std::vector<std::string> inputs;
  // Sanitize has exactly one of these two.
  std::string output;
  std::string out_dir;
  uint32_t jobs = 1;
  bool list_rle = false;     // For inspect.
  std::optional<Code> code;  // For explain.
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_COMMAND_H_
