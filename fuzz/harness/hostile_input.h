// The inputs of the target hostile_worker. An input is a byte that chooses the
// call, three that give the size of the file, and then the worker's frames.

#ifndef BMPSAN_FUZZ_HARNESS_HOSTILE_INPUT_H_
#define BMPSAN_FUZZ_HARNESS_HOSTILE_INPUT_H_

#include <cstdint>

#include "harness/io.h"
#include "harness/transcript.h"

namespace bmpsan::fuzz {

inline constexpr size_t kHostilePrefixSize = 4;
// Small enough for an output to go round the slots, and for a header to be
// split.
inline constexpr size_t kHostileSlotSize = 1024;

// What the first byte of an input chooses.
struct ChosenCall {
  sandbox::Task task = sandbox::Task::kCheck;
  bool can_discard = false;
  bool defuse = false;
  bool ico = false;
  bool keep_indexed = false;
  // Only with it are reads served, and only without it do frames hold output.
  bool shares_memory = false;

  static ChosenCall From(uint8_t byte) {
    return {static_cast<sandbox::Task>(byte & 3),
            (byte & 4) != 0,
            (byte & 8) != 0,
            (byte & 16) != 0,
            (byte & 32) != 0,
            (byte & 64) != 0};
  }
  uint8_t byte() const {
    return static_cast<uint8_t>(
        static_cast<int>(task) | (can_discard ? 4 : 0) | (defuse ? 8 : 0) |
        (ico ? 16 : 0) | (keep_indexed ? 32 : 0) | (shares_memory ? 64 : 0));
  }
  Options options() const {
    return {.ico = ico,
            .defuse = defuse,
            .keep_indexed = keep_indexed,
            .limits = {.max_pixels = 1 << 20}};
  }
};

inline Transcript HostileInput(ChosenCall chosen, size_t file_size,
                               const Transcript& frames) {
  Transcript input;
  input.reserve(kHostilePrefixSize + frames.size());
  input.push_back(chosen.byte());
  for (const int shift : {0, 8, 16}) {
    input.push_back(static_cast<uint8_t>(file_size >> shift));
  }
  input.insert(input.end(), frames.begin(), frames.end());
  return input;
}

// The input in which the worker tells the truth about `file`.
inline Transcript HonestInput(ChosenCall chosen, View file) {
  FakeSink sink(chosen.can_discard);
  const MemorySource source(file);
  const Options options = chosen.options();
  const sandbox::Call call = {
      chosen.task, source, options,
      chosen.task == sandbox::Task::kSanitize ? &sink : nullptr,
      [](const RleCommand&) {}};
  FakeSharedMemory memory(kHostileSlotSize, chosen.shares_memory);
  return HostileInput(chosen, file.size(), RunBothSides(call, memory).reply);
}

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_HOSTILE_INPUT_H_
