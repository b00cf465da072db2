#ifndef BMPSAN_SANDBOX_PER_PROCESS_H_
#define BMPSAN_SANDBOX_PER_PROCESS_H_

#include <unistd.h>

#include <atomic>
#include <memory>

namespace bmpsan::sandbox {

// The object in `kept`, or a new one if its `owner` is another process. One
// that was inherited through a fork is abandoned: its lock may be held, and it
// describes the threads and the workers of the old process.
template <typename T>
T& OfThisProcess(std::atomic<T*>& kept) {
  T* object = kept.load();
  if (object != nullptr && object->owner == getpid()) return *object;
  auto own = std::make_unique<T>();
  return kept.compare_exchange_strong(object, own.get()) ? *own.release()
                                                         : *object;
}

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_PER_PROCESS_H_
