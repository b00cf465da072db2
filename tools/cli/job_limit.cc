#include "cli/job_limit.h"

#include <algorithm>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "cli/os/os.h"

namespace bmpsan::cli {
namespace {

// The input and its copy; the output, its folder and the file that it replaces;
// and three to publish it or to make a backup.
constexpr size_t kDescriptorsOfJob = 8;
// Two each for a zygote, its worker, and the workers before and after that one.
constexpr size_t kDescriptorsOfSandbox = 8;
// Those four, and the job's thread.
constexpr size_t kProcessesOfSandboxedJob = 5;

size_t CountFreeDescriptors(size_t most) {
  std::vector<UniqueFd> taken;
  while (taken.size() < most) {
    UniqueFd copy = Duplicate(kStdin);
    if (!copy.valid()) break;
    taken.push_back(std::move(copy));
  }
  return taken.size();
}

// Linux counts a thread as a process, and a thread is cheaper to start.
size_t CountFreeProcesses(size_t most) {
  std::mutex gate;
  std::vector<std::thread> threads;
  const absl::Cleanup join = [&threads] {
    for (std::thread& thread : threads) thread.join();
  };
  const std::lock_guard closed(gate);  // Opens before the threads are joined.
  try {
    while (threads.size() < most) {
      threads.emplace_back([&gate] { const std::lock_guard pass(gate); });
    }
  } catch (const std::system_error&) {
    // That is the limit.
  }
  return threads.size();
}

}  // namespace

size_t JobsWithinLimits(size_t wanted, Sandboxing sandboxing) {
  size_t jobs = wanted;
  const auto fit = [&jobs](size_t (*count_free)(size_t), size_t each) {
    if (jobs > 1) jobs = count_free(jobs * each) / each;
  };
  fit(CountFreeDescriptors,
      kDescriptorsOfJob +
          (sandboxing == Sandboxing::kNever ? 0 : kDescriptorsOfSandbox));
  // Otherwise most jobs need only their thread, which RunInOrder can do
  // without, and the few that need a worker take turns.
  if (sandboxing > Sandboxing::kIfNeeded) {
    fit(CountFreeProcesses, kProcessesOfSandboxedJob);
  }
  return std::max<size_t>(jobs, 1);
}

}  // namespace bmpsan::cli
