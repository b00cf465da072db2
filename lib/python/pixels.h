#ifndef BMPSAN_LIB_PYTHON_PIXELS_H_
#define BMPSAN_LIB_PYTHON_PIXELS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "object.h"

namespace bmpsan::python {

// A Python object that owns a vector, and exposes it as a buffer without a
// copy.
struct Pixels {
  static Object New(std::vector<uint8_t> bytes) {
    static PyType_Slot slots[] = {
        {Py_bf_getbuffer, reinterpret_cast<void*>(GetBuffer)},
        {Py_tp_dealloc, reinterpret_cast<void*>(Destroy)},
        {0, nullptr}};
    static PyType_Spec spec = {"bmpsan._core.Pixels", sizeof(Pixels), 0,
                               Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    static PyObject* type = nullptr;  // The GIL guards it.
    if (type == nullptr) type = Own(PyType_FromSpec(&spec)).release();
    Object object =
        Own(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type), 0));
    new (&BytesIn(object.get())) std::vector<uint8_t>(std::move(bytes));
    return object;
  }

  PyObject head;
  std::vector<uint8_t> bytes;

 private:
  static std::vector<uint8_t>& BytesIn(PyObject* self) {
    return reinterpret_cast<Pixels*>(self)->bytes;
  }

  static int GetBuffer(PyObject* self, Py_buffer* view, int flags) {
    return PyBuffer_FillInfo(view, self, BytesIn(self).data(),
                             static_cast<Py_ssize_t>(BytesIn(self).size()),
                             /*readonly=*/0, flags);
  }

  static void Destroy(PyObject* self) {
    const Object type(reinterpret_cast<PyObject*>(Py_TYPE(self)));
    BytesIn(self).~vector();
    PyObject_Free(self);
  }
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_PIXELS_H_
