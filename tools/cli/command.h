// What the user asked for, the functions that do it, and the exit statuses.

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

// With several inputs the highest status is returned. The last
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
  sandbox::Config sandbox = {.opt_out = "--no-sandbox"};
  std::vector<std::string> inputs;
  // Sanitize has exactly one of these two.
  std::string output;
  std::string out_dir;
  std::string backup_dir;
  bool keep_times = false;
  bool quiet = false;
  bool skip_other = false;
  uint32_t jobs = 1;
  bool list_rle = false;     // For inspect.
  std::optional<Code> code;  // For explain.
};

// Runs `check` or `sanitize` on every input.
Exit RunBatch(const Command& command);

// Prints the map of one file, as text, JSON or a web page.
Exit RunInspect(const Command& command);

// Prints the catalogue, or one entry of it.
Exit RunExplain(const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_COMMAND_H_
