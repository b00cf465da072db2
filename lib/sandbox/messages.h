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

enum class Task : uint8_t { kCheck, kSanitize, kInspect, kListRle };

struct Job {
  Task task = Task::kCheck;
  Options options;  // Its two pointers do not travel; these stand for them.
  bool decode_embedded = false;
  bool apply_profile = false;
  uint64_t input_size = 0;
  bool input_follows = false;  // If not, the worker asks for it piece by piece.
  bool can_discard = false;    // As the parent's sink can.
};

// Asks for bytes of the input, at the start of an input slot.
struct Read {
  uint64_t offset = 0;
  uint32_t length = 0;
  uint32_t slot = 0;
};

// The next bytes of the output are at the start of an output slot.
struct SharedOutput {
  uint32_t length = 0;
  uint32_t slot = 0;
};

struct Failure {
  bool input_changed = false;
  std::string message;
};

// For those four, and for the release in kReady (std::string), the size in
// kBegin (uint64_t), RleCommand and the Inspection in kResult.
template <typename Message>
std::vector<uint8_t> Encode(Message message);

// Takes only what Encode could give: no byte more or less, each enum and
// boolean in range, text that is short and printable, and names that the
// library has. What the values say is for sandbox/audit.h to judge.
template <typename Message>
std::optional<Message> Decode(Bytes payload);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_MESSAGES_H_
