#include "bmpsan/json.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/inspect.h"
#include "bmpsan/report.h"
#include "nlohmann/json.hpp"

namespace bmpsan {
namespace {

using Json = nlohmann::ordered_json;
using OnBadUtf8 = Json::error_handler_t;

// Escaping all but ASCII keeps C1 and bidirectional controls off a terminal.
std::string Dump(const Json& json, OnBadUtf8 on_bad = OnBadUtf8::replace) {
  return json.dump(/*indent=*/-1, ' ', /*ensure_ascii=*/true, on_bad);
}

bool IsUtf8(const std::string& text) {
  return std::ranges::all_of(text, absl::ascii_isprint) ||
         Dump(text) == Dump(text, OnBadUtf8::ignore);
}

Json Heading(absl::string_view name) {
  const std::string file(name);
  Json json;
  json["schema"] = 1;  // Adding a field does not change this.
  json["file"] = file;
  if (!IsUtf8(file)) json["file_hex"] = absl::BytesToHexString(name);
  return json;
}

Json Object(const ImageInfo& image) {
  Json json;
  json["container"] = std::string(Name(image.container));
  json["header_size"] = image.header_size;
  json["width"] = image.width;
  json["height"] = image.height;
  json["bits_per_pixel"] = image.bits_per_pixel;
  json["compression"] = std::string(Name(image.compression));
  json["top_down"] = image.top_down;
  return json;
}

Json Object(const Diagnostic& diagnostic) {
  Json json;
  json["code"] = std::string(Describe(diagnostic.code).name);
  json["severity"] = std::string(Name(diagnostic.severity));
  json["offset"] = diagnostic.offset;
  json["length"] = diagnostic.length;
  if (!diagnostic.field.empty()) json["field"] = std::string(diagnostic.field);
  if (diagnostic.found) json["found"] = *diagnostic.found;
  if (diagnostic.expected) json["expected"] = *diagnostic.expected;
  json["count"] = diagnostic.count;
  json["message"] = diagnostic.message;
  json["action"] = std::string(diagnostic.action);
  return json;
}

Json Object(const Payload& payload) {
  Json json;
  json["kind"] = std::string(payload.kind);
  json["offset"] = payload.offset;
  return json;
}

Json Object(const Range& range) {
  Json json;
  json["offset"] = range.offset;
  json["length"] = range.length;
  json["part"] = std::string(Name(range.part));
  if (range.member) json["member"] = *range.member;
  json["name"] = std::string(range.name);
  if (range.value) json["value"] = *range.value;
  if (!range.meaning.empty()) json["meaning"] = range.meaning;
  return json;
}

template <typename T>
Json Array(const std::vector<T>& items) {
  Json json = Json::array();
  for (const T& item : items) json.push_back(Object(item));
  return json;
}

Json Object(const Report& report, absl::string_view name) {
  Json json = Heading(name);
  json["size"] = report.size;
  json["verdict"] = std::string(Name(report.verdict));
  json["canonical"] = report.canonical;
  if (report.image) json["image"] = Object(*report.image);
  if (!report.members.empty()) json["members"] = Array(report.members);
  if (report.member) json["member"] = *report.member;
  json["diagnostics"] = Array(report.diagnostics);
  if (!report.payloads.empty()) json["payloads"] = Array(report.payloads);
  if (report.output) {
    Json& output = json["output"];
    if (report.output->format != OutputFormat::kBmp) {
      output["format"] = std::string(Name(report.output->format));
    }
    output["size"] = report.output->size;
    output["bits_per_pixel"] = report.output->bits_per_pixel;
    if (report.output->is_icon()) output["members"] = report.output->members;
    for (const Change change : report.output->changes) {
      output["changes"].push_back(std::string(Name(change)));
    }
  }
  return json;
}

}  // namespace

std::string ToJson(const Report& report, absl::string_view name) {
  return Dump(Object(report, name));
}

std::string ToJson(const absl::Status& failure, absl::string_view name) {
  Json json = Heading(name);
  json["error"] = std::string(failure.message());
  return Dump(json);
}

std::string ToJson(const Headers& headers, absl::string_view name) {
  Json json = Heading(name);
  if (headers.image) json["image"] = Object(*headers.image);
  if (!headers.members.empty()) json["members"] = Array(headers.members);
  json["diagnostics"] = Array(headers.diagnostics);
  return Dump(json);
}

std::string ToJson(const Inspection& inspection, absl::string_view name) {
  Json json = Object(inspection.report, name);
  json["ranges"] = Array(inspection.ranges);
  return Dump(json);
}

std::string ToJson(const RleCommand& command) {
  using Kind = RleCommand::Kind;
  Json json;
  json["offset"] = command.offset;
  json["length"] = command.length;
  json["kind"] = std::string(Name(command.kind));
  json["x"] = command.x;
  json["y"] = command.y;
  if (command.kind == Kind::kRepeat || command.kind == Kind::kLiteral) {
    json["count"] = command.count;
  }
  if (command.kind == Kind::kRepeat) json["value"] = command.value;
  if (command.kind == Kind::kDelta) {
    json["dx"] = command.dx;
    json["dy"] = command.dy;
  }
  return Dump(json);
}

}  // namespace bmpsan
