#ifndef BMPSAN_LIB_PYTHON_GIL_H_
#define BMPSAN_LIB_PYTHON_GIL_H_

#include <Python.h>

#include "absl/functional/function_ref.h"

namespace bmpsan::python {

extern "C" void AcquireGilOrPark(PyThreadState* state);

// Lets other threads run for as long as it lives.
class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() { AcquireGilOrPark(state_); }

  // `work` must not throw.
  void WithGil(absl::FunctionRef<void()> work) {
    AcquireGilOrPark(state_);
    work();
    state_ = PyEval_SaveThread();
  }

 private:
  PyThreadState* state_;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_GIL_H_
