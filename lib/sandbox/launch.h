// What a parent, its zygote and a new worker agree on before the first frame.

#ifndef BMPSAN_SANDBOX_LAUNCH_H_
#define BMPSAN_SANDBOX_LAUNCH_H_

namespace bmpsan::sandbox {

// A zygote's arguments are the first name, and a worker's cap on memory in
// bytes. The second name only tells it from its workers in a process list.
inline constexpr char kWorkerName[] = "bmpsan-worker";
inline constexpr char kZygoteName[] = "bmpsan-zygote";

// To the parent. On the zygote's, each byte that comes orders one worker.
inline constexpr int kSocketFd = 0;
// The read end of a pipe that only the parent could write to, and never does.
inline constexpr int kLifelineFd = 1;

inline constexpr int kOutOfMemoryStatus = 71;

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_LAUNCH_H_
