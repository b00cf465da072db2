// The payloads of frames.

#ifndef BMPSAN_SANDBOX_MESSAGES_H_
#define BMPSAN_SANDBOX_MESSAGES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bmpsan/inspect.h"
#include "bmpsan/options.h"
#include "bytes/span.h"

namespace bmpsan::sandbox {

enum class Task : uint8_t { kCheck, kSanitize, kInspect, kListRle, kDecode };

struct Job {
  Task task = Task::kCheck;
  Options options;  // Only what OptionTable lists is sent, and `band_size`.
  uint64_t input_size = 0;
  // Whether a kInput follows. If not, the worker asks for each block.
  bool input_is_preloaded = false;
  bool can_discard = false;  // Whether the parent's sink can.
};

// Asks for bytes of the input, at the start of an input slot.
struct ReadRequest {
  uint64_t offset = 0;
  uint32_t length = 0;
  uint32_t slot = 0;
};

struct Failure {
  bool input_changed = false;
  std::string message;
};

// Defined for the structures above, std::string, uint64_t, RleCommand and
// Inspection.
template <typename Message>
std::vector<uint8_t> EncodeMessage(Message message);

// Accepts only what Encode could give: no byte more or less, each enum and
// boolean in range, text that is short and printable, and names that the
// library has. Whether the values make sense together is checked later.
template <typename Message>
std::optional<Message> DecodeMessage(Bytes body);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_MESSAGES_H_
