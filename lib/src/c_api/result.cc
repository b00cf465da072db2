// The functions that read a bmpsan_result.

#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "c_api/handles.h"

bmpsan_result::bmpsan_result(Call made_by, bmpsan::Inspection found,
                             std::vector<uint8_t> made, bool in_sandbox)
    : call(made_by),
      sandboxed(in_sandbox),
      inspection(std::move(found)),
      bytes(std::move(made)) {
  if (report.image) {
    image = {.container = Keep(Name(report.image->container)),
             .compression = Keep(Name(report.image->compression)),
             .header_size = report.image->header_size,
             .width = report.image->width,
             .height = report.image->height,
             .bits_per_pixel = report.image->bits_per_pixel,
             .top_down = report.image->top_down};
  }
  for (const bmpsan::Diagnostic& each : report.diagnostics) {
    diagnostics.push_back(
        {.code = Keep(Describe(each.code).name),
         .message = each.message.c_str(),
         .action = Keep(each.action),
         .field = each.field.empty() ? nullptr : Keep(each.field),
         .found = each.found ? &*each.found : nullptr,
         .expected = each.expected ? &*each.expected : nullptr,
         .offset = each.offset,
         .length = each.length,
         .count = each.count,
         .severity = static_cast<bmpsan_severity>(each.severity)});
  }
  for (const bmpsan::Range& each : inspection.ranges) {
    ranges.push_back({.part = Keep(Name(each.part)),
                      .name = Keep(each.name),
                      .meaning = each.meaning.c_str(),
                      .member = each.member ? &*each.member : nullptr,
                      .value = each.value ? &*each.value : nullptr,
                      .offset = each.offset,
                      .length = each.length});
  }
}

namespace bmpsan::c_api {
namespace {

static_assert(static_cast<int>(Severity::kError) == BMPSAN_SEVERITY_ERROR);
static_assert(static_cast<int>(Verdict::kOverLimit) + 1 ==
              BMPSAN_VERDICT_OVER_LIMIT);

char* NewString(const char* name,
                absl::FunctionRef<std::string(const char* name)> make) {
  try {
    return strdup(make(name == nullptr ? "-" : name).c_str());
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

const uint8_t* BytesOf(const bmpsan_result* result, Call call, size_t* size) {
  const size_t length =
      result != nullptr && result->call == call ? result->bytes.size() : 0;
  if (size != nullptr) *size = length;
  return length == 0 ? nullptr : result->bytes.data();
}

std::string JsonOf(const bmpsan_result& result, const char* file) {
  const Report& report = result.report;
  if (result.call == Call::kInspect) return ToJson(result.inspection, file);
  return result.call == Call::kProbe
             ? ToJson(Headers{report.image, report.members, report.diagnostics},
                      file)
             : ToJson(report, file);
}

std::string TextOf(const bmpsan_result& result, const char* file) {
  if (result.call == Call::kInspect) {
    return MapText(result.inspection, file, {}) + "\n" +
           VerdictText(result.report, file, {});
  }
  std::string text = ToText(result.report, file);
  if (result.call == Call::kProbe) {
    text.resize(text.size() - VerdictText(result.report, file, {}).size());
  }
  return text;
}

}  // namespace
}  // namespace bmpsan::c_api

namespace c_api = bmpsan::c_api;

void bmpsan_result_free(bmpsan_result* result) { delete result; }

bool bmpsan_result_accepted(const bmpsan_result* result) {
  return result != nullptr && result->report.accepted();
}

bmpsan_status bmpsan_result_status(const bmpsan_result* result) {
  return result == nullptr ? BMPSAN_ERROR_MEMORY : result->status;
}

const char* bmpsan_result_error(const bmpsan_result* result) {
  if (result == nullptr) return "out of memory";
  return result->status == BMPSAN_OK ? nullptr : result->error.c_str();
}

bmpsan_verdict bmpsan_result_verdict(const bmpsan_result* result) {
  if (bmpsan_result_status(result) != BMPSAN_OK ||
      result->call == c_api::Call::kProbe) {
    return BMPSAN_VERDICT_NONE;
  }
  return static_cast<bmpsan_verdict>(static_cast<int>(result->report.verdict) +
                                     1);
}

bool bmpsan_result_canonical(const bmpsan_result* result) {
  return result != nullptr && result->report.canonical;
}

bool bmpsan_result_sandboxed(const bmpsan_result* result) {
  return result != nullptr && result->sandboxed;
}

const bmpsan_image* bmpsan_result_image(const bmpsan_result* result) {
  return result != nullptr && result->image ? &*result->image : nullptr;
}

const bmpsan_diagnostic* bmpsan_result_diagnostic(const bmpsan_result* result,
                                                  size_t index) {
  if (result == nullptr || index >= result->diagnostics.size()) return nullptr;
  return &result->diagnostics[index];
}

const uint8_t* bmpsan_result_output(const bmpsan_result* result, size_t* size) {
  return c_api::BytesOf(result, c_api::Call::kSanitize, size);
}

const uint8_t* bmpsan_result_pixels(const bmpsan_result* result, size_t* size) {
  return c_api::BytesOf(result, c_api::Call::kDecode, size);
}

const bmpsan_range* bmpsan_result_range(const bmpsan_result* result,
                                        size_t index) {
  if (result == nullptr || index >= result->ranges.size()) return nullptr;
  return &result->ranges[index];
}

char* bmpsan_result_json(const bmpsan_result* result, const char* name) {
  return c_api::NewString(name, [result](const char* file) {
    const char* error = bmpsan_result_error(result);
    return error == nullptr ? c_api::JsonOf(*result, file)
                            : bmpsan::ToJson(absl::UnknownError(error), file);
  });
}

char* bmpsan_result_text(const bmpsan_result* result, const char* name) {
  return c_api::NewString(name, [result](const char* file) {
    const char* error = bmpsan_result_error(result);
    return error == nullptr
               ? c_api::TextOf(*result, file)
               : absl::StrCat(bmpsan::EscapeText(file), ": ", error, "\n");
  });
}

char* bmpsan_result_html(const bmpsan_result* result, const void* data,
                         size_t size, const char* name) {
  if (result == nullptr || result->call != c_api::Call::kInspect ||
      size != result->report.size || (data == nullptr && size != 0)) {
    return nullptr;
  }
  return c_api::NewString(name, [&](const char* file) {
    const bmpsan::MemorySource source(
        absl::MakeConstSpan(static_cast<const uint8_t*>(data), size));
    return ToHtml(result->inspection, source, file).value_or("");
  });
}

void bmpsan_string_free(char* string) { std::free(string); }
