// Settings from a command line, through getopt_long, and their help.

#ifndef BMPSAN_TOOLS_COMMON_COMMAND_LINE_H_
#define BMPSAN_TOOLS_COMMON_COMMAND_LINE_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/settings.h"

namespace bmpsan {

inline std::span<char*> WordsOf(int argc, char** argv) {
// SAFETY: these are the arguments of main.
#pragma clang unsafe_buffer_usage begin
  return {argv, static_cast<size_t>(argc)};
#pragma clang unsafe_buffer_usage end
}

// Applies the options among `words`, of which the first is the command's name,
// and returns the other words. Options may not be abbreviated, since a new one
// could change what an abbreviation means. An error's message is for the user.
// Not thread-safe.
absl::StatusOr<std::vector<std::string>> ReadCommandLine(
    std::span<char*> words, const std::vector<SettingGroup>& groups);

// Such as "-j, --jobs N".
std::string Synopsis(const Setting& setting);

// A paragraph for each group, with a blank line before it. The shells'
// completions read this.
std::string HelpFor(const std::vector<SettingGroup>& groups);

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_COMMAND_LINE_H_
