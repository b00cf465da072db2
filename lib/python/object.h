// Just enough C++ around Python's stable ABI, so that one build serves every
// CPython from 3.10.

#ifndef BMPSAN_LIB_PYTHON_OBJECT_H_
#define BMPSAN_LIB_PYTHON_OBJECT_H_

#include <Python.h>

#include <memory>
#include <new>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bmpsan::python {

// Thrown once Python's exception is set.
struct Raised {};

struct Release {
  void operator()(PyObject* object) const { Py_DecRef(object); }
};
using Object = std::unique_ptr<PyObject, Release>;

// Takes a new reference, which is null after a failure.
inline Object Own(PyObject* object) {
  if (object == nullptr) throw Raised();
  return Object(object);
}

inline Object None() { return Own(Py_BuildValue("")); }

inline Object BytesOf(absl::string_view text) {
  return Own(PyBytes_FromStringAndSize(text.data(),
                                       static_cast<Py_ssize_t>(text.size())));
}

// A view of a bytes object.
inline absl::string_view TextOf(PyObject* bytes) {
  char* data = nullptr;
  Py_ssize_t size = 0;
  if (PyBytes_AsStringAndSize(bytes, &data, &size) != 0) throw Raised();
  return {data, static_cast<size_t>(size)};
}

[[noreturn]] inline void Raise(PyObject* type, absl::string_view message) {
  PyErr_SetString(type, std::string(message).c_str());
  throw Raised();
}

template <typename T>
T ValueOrRaise(absl::StatusOr<T> value) {
  if (PyErr_Occurred() != nullptr) throw Raised();  // By Python code that ran.
  if (value.ok()) return *std::move(value);
  Raise(absl::IsInternal(value.status()) ? PyExc_RuntimeError : PyExc_OSError,
        value.status().message());
}

// Makes `kFunction`, which takes a tuple of arguments, one that Python can
// call.
template <Object (*kFunction)(PyObject*)>
PyObject* Callable(PyObject* /*module*/, PyObject* arguments) {
  try {
    return kFunction(arguments).release();
  } catch (const Raised&) {
    return nullptr;
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  }
}

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_OBJECT_H_
