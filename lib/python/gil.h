#ifndef BMPSAN_LIB_PYTHON_GIL_H_
#define BMPSAN_LIB_PYTHON_GIL_H_

#include <Python.h>
#include <unistd.h>

#include "absl/functional/function_ref.h"

namespace bmpsan::python {

// Lets other threads run for as long as it lives.
//
// Python ends a daemon thread that asks for the GIL during shutdown by
// unwinding it, which in a destructor aborts the process. This parks
// such a thread instead.
class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() { Acquire(); }

  // `work` must not throw.
  void WithGil(absl::FunctionRef<void()> work) {
    Acquire();
    work();
    state_ = PyEval_SaveThread();
  }

 private:
  void Acquire() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      while (true) pause();
    }
  }

  PyThreadState* state_;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_GIL_H_
