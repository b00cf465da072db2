#ifndef BMPSAN_TOOLS_CLI_INPUT_H_
#define BMPSAN_TOOLS_CLI_INPUT_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "cli/files.h"

namespace bmpsan::cli {

// Where a path came from. One that the user named may be a link, a pipe or a
// device. One found in a folder must still be a regular file when it is opened.
enum class Origin : uint8_t { kNamed, kFound };

// Gives a regular file that holds the input. One that cannot be read twice is
// copied first, to memory if it is small and to a nameless temporary file if
// not. The copy stops one byte past `max_size`, which is enough to refuse it.
absl::StatusOr<UniqueFd> OpenInput(const std::string& path, Origin origin,
                                   uint64_t max_size);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_INPUT_H_
