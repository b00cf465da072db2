// The functions that make and change a bmpsan_options.

#include <cstdint>
#include <new>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "c_api/handles.h"

namespace bmpsan::c_api {
namespace {

// What bmpsan_options_new returns without memory, because NULL would silently
// mean the default policy. Setters never write to options that have failed.
const bmpsan_options* OptionsOutOfMemory() {
  static const bmpsan_options kOptions = {
      OptionReader(), BMPSAN_ERROR_MEMORY, {"out of memory"}, std::nullopt};
  return &kOptions;
}

bmpsan_status RecordFailure(bmpsan_options& options, bmpsan_status status,
                            absl::string_view why) {
  why.copy(options.error.data(), options.error.size() - 1);
  for (char& letter : options.error) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte != 0 && !absl::ascii_isprint(byte)) letter = '?';
  }
  return options.status = status;
}

// Runs `set` unless a setter has failed before, and records its failure.
bmpsan_status Change(bmpsan_options* options,
                     absl::FunctionRef<absl::Status(OptionReader&)> set) {
  if (StatusOf(options) != BMPSAN_OK) return StatusOf(options);
  try {
    const absl::Status status = set(options->reader);
    return status.ok() ? BMPSAN_OK
                       : RecordFailure(*options, BMPSAN_ERROR_ARGUMENT,
                                       status.message());
  } catch (const std::bad_alloc&) {
    return RecordFailure(*options, BMPSAN_ERROR_MEMORY, "out of memory");
  }
}

bmpsan_status SetText(bmpsan_options* options, absl::string_view name,
                      const char* value) {
  return Change(options, [&](OptionReader& reader) {
    return value != nullptr ? reader.Set(name, value)
                            : absl::InvalidArgumentError("the name is NULL");
  });
}

absl::Status SetNumber(OptionReader& reader, bmpsan_option number,
                       uint64_t value) {
  for (const OptionInfo& option : OptionTable()) {
    if (number != 0 && option.number == number &&
        reader.Set(option.name, absl::StrCat(value)).ok()) {
      return absl::OkStatus();
    }
  }
  return absl::InvalidArgumentError(
      absl::StrCat("option ", number, " cannot be set to ", value));
}

}  // namespace
}  // namespace bmpsan::c_api

namespace c_api = bmpsan::c_api;

bmpsan_options* bmpsan_options_new() {
  try {
    return new bmpsan_options;
  } catch (const std::bad_alloc&) {
    return const_cast<bmpsan_options*>(c_api::OptionsOutOfMemory());
  }
}

void bmpsan_options_free(bmpsan_options* options) {
  if (options != c_api::OptionsOutOfMemory()) delete options;
}

bmpsan_status bmpsan_options_set(bmpsan_options* options, bmpsan_option option,
                                 uint64_t value) {
  return c_api::Change(options, [&](bmpsan::OptionReader& reader) {
    return c_api::SetNumber(reader, option, value);
  });
}

bmpsan_status bmpsan_options_preset(bmpsan_options* options, const char* name) {
  return c_api::SetText(options, "preset", name);
}

bmpsan_status bmpsan_options_deny(bmpsan_options* options, const char* code) {
  return c_api::SetText(options, "deny", code);
}

bmpsan_status bmpsan_options_allow(bmpsan_options* options, const char* code) {
  return c_api::SetText(options, "allow", code);
}

bmpsan_status bmpsan_options_sandbox(bmpsan_options* options,
                                     const char* worker) {
  return c_api::Change(options, [&](bmpsan::OptionReader& reader) {
    reader.options().sandboxing = bmpsan::Sandboxing::kAlways;
    options->selector.emplace(
        c_api::WorkerConfig(std::string{absl::NullSafeStringView(worker)}));
    return absl::OkStatus();
  });
}

bmpsan_status bmpsan_options_no_sandbox(bmpsan_options* options) {
  return c_api::Change(options, [](bmpsan::OptionReader& reader) {
    reader.options().sandboxing = bmpsan::Sandboxing::kNever;
    return absl::OkStatus();
  });
}

bmpsan_status bmpsan_options_set_text(bmpsan_options* options, const char* name,
                                      const char* value) {
  return c_api::SetText(options, absl::NullSafeStringView(name), value);
}
