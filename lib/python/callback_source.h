#ifndef BMPSAN_LIB_PYTHON_CALLBACK_SOURCE_H_
#define BMPSAN_LIB_PYTHON_CALLBACK_SOURCE_H_

#include <algorithm>
#include <cstdint>

#include "bmpsan/io.h"
#include "object.h"

namespace bmpsan::python {

// Reads through a Python function that takes an offset and a length and gives
// bytes, so it needs the GIL. If the function raises, the exception stays set.
class CallbackSource final : public Source {
 public:
  CallbackSource(PyObject* read_at, uint64_t size)
      : read_at_(read_at), size_(size) {}

  uint64_t size() const override { return size_; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    if (PyErr_Occurred() != nullptr) return Failure();
    const Object bytes(PyObject_CallFunction(
        read_at_, "Kn", offset, static_cast<Py_ssize_t>(out.size())));
    if (!bytes || PyBytes_Size(bytes.get()) != std::ssize(out)) {
      return Failure();
    }
    TextOf(bytes.get()).copy(reinterpret_cast<char*>(out.data()), out.size());
    return absl::OkStatus();
  }

 private:
  static absl::Status Failure() {
    return absl::AbortedError("the file changed while it was read");
  }

  PyObject* read_at_;
  uint64_t size_;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_CALLBACK_SOURCE_H_
