// bmpsan._core: the little that needs C++. bmpsan/_core.pyi has its types.

#include <algorithm>
#include <cstdint>
#include <new>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/json.h"
#include "bmpsan/option_table.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/text.h"
#include "gil.h"
#include "pybind11/pybind11.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#endif

namespace bmpsan::python {
namespace {

namespace py = pybind11;

// From a bmpsan.Options, whose types and ranges have been checked.
Options ToOptions(const py::object& from) {
#ifdef BMPSAN_HAVE_CODECS
  OptionReader reader({}, {&JpegAndPngDecoder(), &IccProfileConverter()});
#else
  OptionReader reader;
#endif
  for (const py::handle pair : from.attr("_texts")) {
    const auto [name, text] = pair.cast<std::pair<std::string, std::string>>();
    if (const absl::Status status = reader.Set(name, text); !status.ok()) {
      throw py::value_error(EscapeText(status.message()));
    }
  }
  return reader.options();
}

// Memory that another thread may write to, and so is never read in place.
class ChangingSource final : public Source {
 public:
  explicit ChangingSource(const MemorySource& memory) : memory_(memory) {}

  uint64_t size() const override { return memory_.size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    return memory_.ReadAt(offset, out);
  }

 private:
  const MemorySource& memory_;
};

// Fills a new bytes object, so that the output is never held twice.
class BytesSink final : public Sink {
 public:
  BytesSink(py::object& bytes, ReleasedGil& gil) : bytes_(bytes), gil_(gil) {}

  absl::Status Begin(uint64_t size) override {
    if (size > PY_SSIZE_T_MAX) throw std::bad_alloc();
    gil_.WithGil([&] {
      bytes_ = py::reinterpret_steal<py::object>(
          PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size)));
      PyErr_Clear();
    });
    if (!bytes_) throw std::bad_alloc();
    unwritten_ = {PyBytes_AS_STRING(bytes_.ptr()), static_cast<size_t>(size)};
    return absl::OkStatus();
  }

  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    if (bytes.size() > unwritten_.size()) {
      return absl::InternalError("the output is longer than was announced");
    }
    std::ranges::copy(bytes, reinterpret_cast<uint8_t*>(unwritten_.data()));
    unwritten_.remove_prefix(bytes.size());
    return absl::OkStatus();
  }

  // Nobody sees the object unless it is written whole after the last Begin.
  bool CanDiscard() const override { return true; }
  absl::Status Discard() override { return absl::OkStatus(); }

 private:
  py::object& bytes_;
  ReleasedGil& gil_;
  absl::Span<char> unwritten_;
};

template <typename T>
T ValueOrRaise(absl::StatusOr<T> value) {
  if (value.ok()) return *std::move(value);
  PyErr_SetString(
      absl::IsInternal(value.status()) ? PyExc_RuntimeError : PyExc_OSError,
      std::string{value.status().message()}.c_str());
  throw py::error_already_set();
}

py::tuple JudgeSource(const Source& source, const Options& options,
                      const std::string& name, bool sanitize,
                      sandbox::Sandbox* sandbox) {
  py::object clean;
  const Report report = ValueOrRaise([&] {
    ReleasedGil gil;
    BytesSink sink(clean, gil);
    if (sandbox != nullptr) {
      return sanitize ? sandbox->Sanitize(source, sink, options)
                      : sandbox->Check(source, options);
    }
    return sanitize ? Sanitize(source, sink, options) : Check(source, options);
  }());
  if (!sanitize || !report.accepted()) clean = py::none();
  return py::make_tuple(ToJson(report, name), ToText(report, name), clean);
}

py::tuple Judge(const py::object& input, const Options& options,
                const std::string& name, bool sanitize,
                sandbox::Sandbox* sandbox) {
  if (py::isinstance<py::int_>(input)) {
    return JudgeSource(
        ValueOrRaise(FileSource::FromDescriptor(input.cast<int>())), options,
        name, sanitize, sandbox);
  }
  // While the view is held, its owner can neither move nor free the memory.
  Py_buffer view;
  if (PyObject_GetBuffer(input.ptr(), &view, PyBUF_SIMPLE) != 0) {
    throw py::error_already_set();
  }
  const absl::Cleanup release = [&view] { PyBuffer_Release(&view); };
  const MemorySource memory(absl::MakeConstSpan(
      static_cast<const uint8_t*>(view.buf), static_cast<size_t>(view.len)));
  return PyBytes_CheckExact(input.ptr())
             ? JudgeSource(memory, options, name, sanitize, sandbox)
             : JudgeSource(ChangingSource(memory), options, name, sanitize,
                           sandbox);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.attr("VERSION") = std::string{Version()};
  module.def("validate", [](const py::object& options) { ToOptions(options); });
  py::class_<sandbox::Sandbox>(module, "Sandbox")
      .def(py::init([](const std::string& program) {
        return new sandbox::Sandbox({.program = program, .max_calls = 1});
      }));
  module.def("find_worker", [](const py::object& options) {
    return py::bytes(sandbox::FindWorker(ToOptions(options)).value_or(""));
  });
  module.def("judge", [](const py::object& input, const py::object& options,
                         const std::string& name, bool sanitize,
                         sandbox::Sandbox* sandbox) {
    return Judge(input, ToOptions(options), name, sanitize, sandbox);
  });
}

}  // namespace bmpsan::python
