// bmpsan._core: the little that needs C++. bmpsan/_core.pyi has its types.

#include <cstdint>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/json.h"
#include "bmpsan/option_table.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/text.h"
#include "memory_io.h"
#include "pixels.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#endif

namespace bmpsan::python {
namespace {

using sandbox::Sandbox;

constexpr char kSandboxCapsule[] = "bmpsan._core.Sandbox";

// From a tuple of names and values.
Options ToOptions(PyObject* texts) {
#ifdef BMPSAN_HAVE_CODECS
  OptionReader reader({}, {&JpegAndPngDecoder(), &IccProfileConverter()});
#else
  OptionReader reader;
#endif
  for (Py_ssize_t i = 0; i < PyTuple_Size(texts); ++i) {
    const char* name = nullptr;
    PyObject* value = nullptr;
    if (PyArg_ParseTuple(PyTuple_GetItem(texts, i), "sS", &name, &value) == 0) {
      throw Raised();
    }
    if (const absl::Status status = reader.Set(name, TextOf(value));
        !status.ok()) {
      Raise(PyExc_ValueError, EscapeText(status.message()));
    }
  }
  return reader.options();
}

struct Job {
  absl::string_view task;
  Options options;
  absl::string_view name;
  Sandbox* sandbox;  // Null for this process.
};

Object Answer(const std::string& json, const std::string& text,
              Object bytes = nullptr) {
  if (!bytes) bytes = None();
  return Own(Py_BuildValue("(ssO)", json.c_str(), text.c_str(), bytes.get()));
}

auto WithoutGil(auto work) {
  return ValueOrRaise([&] {
    ReleasedGil gil;
    return work(gil);
  }());
}

Object Perform(const Job& job, const Source& source) {
  const Options& options = job.options;
  Sandbox* const sandbox = job.sandbox;
  if (job.task == "probe") {
    const Headers headers =
        WithoutGil([&](ReleasedGil&) { return Probe(source, options); });
    return Answer(ToJson(headers, job.name), "");
  }
  if (job.task == "inspect") {
    const Inspection found = WithoutGil([&](ReleasedGil&) {
      return sandbox != nullptr ? sandbox->Inspect(source, options)
                                : Inspect(source, options);
    });
    return Answer(ToJson(found, job.name), ToText(found.report, job.name));
  }
  Report report;
  Object bytes;
  if (job.task == "decode") {
    Decoded decoded = WithoutGil([&](ReleasedGil&) {
      return sandbox != nullptr ? sandbox->Decode(source, options)
                                : Decode(source, options);
    });
    report = std::move(decoded.report);
    bytes = Pixels::New(std::move(decoded.rgba));
  } else if (job.task == "sanitize") {
    report = WithoutGil([&](ReleasedGil& gil) {
      BytesSink sink(bytes, gil);
      return sandbox != nullptr ? sandbox->Sanitize(source, sink, options)
                                : Sanitize(source, sink, options);
    });
  } else {
    report = WithoutGil([&](ReleasedGil&) {
      return sandbox != nullptr ? sandbox->Check(source, options)
                                : Check(source, options);
    });
  }
  if (!report.accepted()) bytes.reset();
  return Answer(ToJson(report, job.name), ToText(report, job.name),
                std::move(bytes));
}

Object PerformOn(const Job& job, PyObject* input) {
  if (PyLong_Check(input)) {
    return Perform(job, ValueOrRaise(FileSource::FromDescriptor(
                            PyObject_AsFileDescriptor(input))));
  }
  // While the view is held, its owner can neither move nor free the memory.
  Py_buffer view;
  if (PyObject_GetBuffer(input, &view, PyBUF_SIMPLE) != 0) throw Raised();
  const absl::Cleanup release = [&view] { PyBuffer_Release(&view); };
  const MemorySource memory(absl::MakeConstSpan(
      static_cast<const uint8_t*>(view.buf), static_cast<size_t>(view.len)));
  return PyBytes_CheckExact(input) ? Perform(job, memory)
                                   : Perform(job, ChangingSource(memory));
}

void Unpack(PyObject* arguments, const char* format, auto*... into) {
  if (PyArg_ParseTuple(arguments, format, into...) == 0) throw Raised();
}

Object Run(PyObject* arguments) {
  const char* task = nullptr;
  PyObject* input = nullptr;
  PyObject* texts = nullptr;
  PyObject* name = nullptr;
  PyObject* capsule = nullptr;
  Unpack(arguments, "sOO!SO", &task, &input, &PyTuple_Type, &texts, &name,
         &capsule);
  void* sandbox = nullptr;
  if (capsule != None().get()) {
    sandbox = PyCapsule_GetPointer(capsule, kSandboxCapsule);
    if (sandbox == nullptr) throw Raised();
  }
  return PerformOn(
      {task, ToOptions(texts), TextOf(name), static_cast<Sandbox*>(sandbox)},
      input);
}

Object Validate(PyObject* arguments) {
  PyObject* texts = nullptr;
  Unpack(arguments, "O!", &PyTuple_Type, &texts);
  ToOptions(texts);
  return None();
}

Object FindWorker(PyObject* arguments) {
  PyObject* texts = nullptr;
  PyObject* folder = nullptr;
  Unpack(arguments, "O!S", &PyTuple_Type, &texts, &folder);
  return BytesOf(
      sandbox::FindWorker(ToOptions(texts), TextOf(folder)).value_or(""));
}

// It is never freed, as a daemon thread may be using it when Python exits. Its
// workers end with the process.
Object NewSandbox(PyObject* arguments) {
  const char* program = nullptr;
  Unpack(arguments, "y", &program);
  return Own(PyCapsule_New(new Sandbox({.program = program, .max_calls = 1}),
                           kSandboxCapsule, nullptr));
}

Object GetVersion(PyObject* /*arguments*/) { return BytesOf(Version()); }

}  // namespace
}  // namespace bmpsan::python

// NOLINTNEXTLINE(readability-identifier-naming): Python looks this name up.
PyMODINIT_FUNC PyInit__core() {
  namespace python = bmpsan::python;
  using python::Callable;
  static PyMethodDef functions[] = {
      {"run", Callable<python::Run>, METH_VARARGS, nullptr},
      {"validate", Callable<python::Validate>, METH_VARARGS, nullptr},
      {"find_worker", Callable<python::FindWorker>, METH_VARARGS, nullptr},
      {"new_sandbox", Callable<python::NewSandbox>, METH_VARARGS, nullptr},
      {"version", Callable<python::GetVersion>, METH_VARARGS, nullptr},
      {}};
  static PyModuleDef module = {PyModuleDef_HEAD_INIT,
                               "bmpsan._core",
                               nullptr,
                               -1,
                               functions,
                               nullptr,
                               nullptr,
                               nullptr,
                               nullptr};
  return PyModule_Create(&module);
}
