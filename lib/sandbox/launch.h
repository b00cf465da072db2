// What a parent and a new worker agree on before the first frame.

#ifndef BMPSAN_SANDBOX_LAUNCH_H_
#define BMPSAN_SANDBOX_LAUNCH_H_

namespace bmpsan::sandbox {

// A worker's arguments are this name, and its cap on memory in bytes.
inline constexpr char kWorkerName[] = "bmpsan-worker";

inline constexpr int kSocketFd = 0;
// The read end of a pipe that only the parent could write to, and never does.
inline constexpr int kLifelineFd = 1;

inline constexpr int kOutOfMemoryStatus = 71;

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_LAUNCH_H_
