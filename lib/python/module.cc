// bmpsan._core: the part of the package that is written in C++.
// bmpsan/_core.pyi has its types.

#include <cstdint>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/codecs.h"
#include "bmpsan/json.h"
#include "bmpsan/option_table.h"
#include "bmpsan/png.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/sniff.h"
#include "bmpsan/text.h"
#include "callback_source.h"
#include "memory_io.h"
#include "pixels.h"
#include "signal_check.h"

namespace bmpsan::python {
namespace {

using sandbox::Selector;

constexpr char kSelectorCapsule[] = "bmpsan._core.Selector";

// From a tuple of names and values.
Options ReadOptions(PyObject* texts) {
  OptionReader reader;
  for (Py_ssize_t i = 0; i < PyTuple_Size(texts); ++i) {
    const char* name = nullptr;
    PyObject* value = nullptr;
    if (PyArg_ParseTuple(PyTuple_GetItem(texts, i), "sS", &name, &value) == 0) {
      throw Raised();
    }
    if (absl::string_view(name) == "sandbox") {
      reader.options().sandboxing =
          TextOf(value) == "0" ? Sandboxing::kNever : Sandboxing::kAlways;
    } else if (const absl::Status status = reader.Set(name, TextOf(value));
               !status.ok()) {
      Raise(PyExc_ValueError, EscapeText(status.message()));
    }
  }
  reader.options().compressor = bmpsan::BuiltInCompressor();
  if (const absl::Status status = Validate(reader.options()); !status.ok()) {
    Raise(PyExc_ValueError, EscapeText(status.message()));
  }
  return reader.options();
}

struct Request {
  absl::string_view task;
  Options options;
  absl::string_view name;
  Selector::Choice& engine;
  bool in_main_thread;
};

Object ResultTuple(const Request& request, const std::string& json,
                   const std::string& text, Object bytes = nullptr) {
  if (!bytes) bytes = None();
  return Own(Py_BuildValue("(ssiO)", json.c_str(), text.c_str(),
                           static_cast<int>(request.engine.sandboxed()),
                           bytes.get()));
}

auto WithoutGil(auto work) {
  return ValueOrRaise([&] {
    ReleasedGil gil;
    return work(gil);
  }());
}

Object RunTask(const Request& request, const Source& input) {
  const Options& options = request.options;
  sandbox::Engine& engine = request.engine;
  const auto run = [&](auto call) {
    return WithoutGil([&](ReleasedGil& gil) {
      const SignalCheck check(gil, request.in_main_thread);
      return call(CancellableSource(input, check), gil);
    });
  };
  if (request.task == "probe") {
    const Headers headers = run([&](const Source& source, ReleasedGil&) {
      return Selector::Probe(source, options);
    });
    return ResultTuple(request, ToJson(headers, request.name), "");
  }
  if (request.task == "inspect") {
    const Inspection found = run([&](const Source& source, ReleasedGil&) {
      return engine.Inspect(source, options);
    });
    return ResultTuple(request, ToJson(found, request.name),
                       ToText(found.report, request.name));
  }
  Report report;
  Object bytes;
  if (request.task == "decode") {
    Decoded decoded = run([&](const Source& source, ReleasedGil&) {
      return engine.Decode(source, options);
    });
    report = std::move(decoded.report);
    bytes = Pixels::New(std::move(decoded.rgba));
  } else if (request.task == "sanitize") {
    report = run([&](const Source& source, ReleasedGil& gil) {
      BytesSink sink(bytes, gil);
      return engine.Sanitize(source, sink, options);
    });
  } else {
    report = run([&](const Source& source, ReleasedGil&) {
      return engine.Check(source, options);
    });
  }
  if (!report.accepted()) bytes.reset();
  return ResultTuple(request, ToJson(report, request.name),
                     ToText(report, request.name), std::move(bytes));
}

Object RunTaskOnObject(const Request& request, PyObject* input) {
  if (PyLong_Check(input)) {
    return RunTask(request, ValueOrRaise(FileSource::FromDescriptor(
                                PyObject_AsFileDescriptor(input))));
  }
  // While the view is held, its owner can neither move nor free the memory.
  Py_buffer view;
  if (PyObject_GetBuffer(input, &view, PyBUF_SIMPLE) != 0) throw Raised();
  const absl::Cleanup release = [&view] { PyBuffer_Release(&view); };
  const MemorySource memory(absl::MakeConstSpan(
      static_cast<const uint8_t*>(view.buf), static_cast<size_t>(view.len)));
  return PyBytes_CheckExact(input) ? RunTask(request, memory)
                                   : RunTask(request, ChangingSource(memory));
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
  int in_main_thread = 0;
  Unpack(arguments, "sOO!SOp", &task, &input, &PyTuple_Type, &texts, &name,
         &capsule, &in_main_thread);
  auto* selector =
      static_cast<Selector*>(PyCapsule_GetPointer(capsule, kSelectorCapsule));
  if (selector == nullptr) throw Raised();
  Selector::Choice engine = selector->Select();
  return RunTaskOnObject(
      {task, ReadOptions(texts), TextOf(name), engine, in_main_thread != 0},
      input);
}

Object ProbeThrough(PyObject* arguments) {
  PyObject* read_at = nullptr;
  uint64_t size = 0;
  PyObject* texts = nullptr;
  Unpack(arguments, "OKO!", &read_at, &size, &PyTuple_Type, &texts);
  const Headers headers = ValueOrRaise(
      Selector::Probe(CallbackSource(read_at, size), ReadOptions(texts)));
  return BytesOf(ToJson(headers, "-"));
}

Object IsBmp(PyObject* arguments) {
  PyObject* start = nullptr;
  int icons = 0;
  Unpack(arguments, "Sp", &start, &icons);
  Options options;
  options.ico = icons != 0;
  return Own(PyBool_FromLong(bmpsan::IsBmp(TextOf(start), options) ? 1 : 0));
}

Object Validate(PyObject* arguments) {
  PyObject* texts = nullptr;
  Unpack(arguments, "O!", &PyTuple_Type, &texts);
  ReadOptions(texts);
  return None();
}

// It is never freed, as a daemon thread may be using it when Python exits. Its
// workers end with the process.
Object NewSelector(PyObject* arguments) {
  const char* worker = nullptr;
  const char* first_folder = nullptr;
  Unpack(arguments, "yy", &worker, &first_folder);
  const sandbox::Config config = {.program = worker,
                                  .opt_out = "sandbox=False"};
  return Own(PyCapsule_New(new Selector(config, BuiltInParsers(), first_folder),
                           kSelectorCapsule, nullptr));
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
      {"probe_through", Callable<python::ProbeThrough>, METH_VARARGS, nullptr},
      {"is_bmp", Callable<python::IsBmp>, METH_VARARGS, nullptr},
      {"validate", Callable<python::Validate>, METH_VARARGS, nullptr},
      {"new_selector", Callable<python::NewSelector>, METH_VARARGS, nullptr},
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
