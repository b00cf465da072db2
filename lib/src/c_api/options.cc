#include "c_api/options.h"

#include <cstdint>
#include <limits>
#include <new>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "bmpsan/codes.h"

namespace bmpsan::c_api {
namespace {

// Stands in where NULL would silently mean the default policy. Being spoiled,
// it is never written to.
const bmpsan_options* OptionsOutOfMemory() {
  static const bmpsan_options kOptions = {
      {}, BMPSAN_ERROR_MEMORY, {"out of memory"}};
  return &kOptions;
}

template <typename... Args>
bmpsan_status Spoil(bmpsan_options& options,
                    const absl::FormatSpec<Args...>& format,
                    const Args&... args) {
  absl::SNPrintF(options.error.data(), options.error.size(), format, args...);
  for (char& letter : options.error) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte != 0 && !absl::ascii_isprint(byte)) letter = '?';
  }
  return options.status = BMPSAN_ERROR_ARGUMENT;
}

// Gives false if there is no such option, or the value does not fit it.
bool Assign(Options& options, bmpsan_option option, uint64_t value) {
  const auto flag = [value](bool& field) {
    field = value != 0;
    return value <= 1;
  };
  const auto limit = [value](uint64_t& field) {
    field = value;
    return true;
  };
  switch (option) {
    case BMPSAN_OPTION_STRICT:
      return flag(options.strict);
    case BMPSAN_OPTION_SALVAGE:
      return flag(options.salvage);
    case BMPSAN_OPTION_DIRECT:
      return flag(options.direct);
    case BMPSAN_OPTION_SPARE_ALPHA:
      return flag(options.spare_alpha);
    case BMPSAN_OPTION_SCRUB:
      return flag(options.scrub);
    case BMPSAN_OPTION_DIB:
      return flag(options.dib);
    case BMPSAN_OPTION_MEMBER:
      options.member = static_cast<uint32_t>(value);
      return value <= std::numeric_limits<uint32_t>::max();
    case BMPSAN_OPTION_MAX_INPUT_SIZE:
      return limit(options.limits.max_input_size);
    case BMPSAN_OPTION_MAX_SIDE:
      return limit(options.limits.max_side);
    case BMPSAN_OPTION_MAX_PIXELS:
      return limit(options.limits.max_pixels);
    case BMPSAN_OPTION_MAX_EXPANSION:
      return limit(options.limits.max_expansion);
    case BMPSAN_OPTION_MAX_MEMBERS:
      return limit(options.limits.max_members);
    default:
      return false;
  }
}

bmpsan_status AddCode(bmpsan_options* options, CodeSet Options::*set,
                      const char* name) {
  if (StatusOf(options) != BMPSAN_OK) return StatusOf(options);
  if (name == nullptr) return Spoil(*options, "the name of a code is NULL");
  const std::optional<Code> code = FindCode(name);
  if (!code) return Spoil(*options, "no code is named '%.64s'", name);
  if (IsLimit(*code)) {
    return Spoil(*options, "%s is a limit; only its own option sets it", name);
  }
  (options->values.*set).insert(*code);
  return BMPSAN_OK;
}

}  // namespace
}  // namespace bmpsan::c_api

namespace c_api = bmpsan::c_api;

bmpsan_options* bmpsan_options_new() {
  auto* options = new (std::nothrow) bmpsan_options;
  return options != nullptr
             ? options
             : const_cast<bmpsan_options*>(c_api::OptionsOutOfMemory());
}

void bmpsan_options_free(bmpsan_options* options) {
  if (options != c_api::OptionsOutOfMemory()) delete options;
}

bmpsan_status bmpsan_options_set(bmpsan_options* options, bmpsan_option option,
                                 uint64_t value) {
  const bmpsan_status status = c_api::StatusOf(options);
  if (status != BMPSAN_OK) return status;
  if (c_api::Assign(options->values, option, value)) return BMPSAN_OK;
  return c_api::Spoil(*options, "option %d cannot be set to %d", option, value);
}

bmpsan_status bmpsan_options_deny(bmpsan_options* options, const char* code) {
  return c_api::AddCode(options, &bmpsan::Options::deny, code);
}

bmpsan_status bmpsan_options_allow(bmpsan_options* options, const char* code) {
  return c_api::AddCode(options, &bmpsan::Options::allow, code);
}
