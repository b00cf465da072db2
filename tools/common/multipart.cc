#include "common/multipart.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace bmpsan::multipart {
namespace {

bool IsTokenCharacter(char c) {
  return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
         absl::StrContains("!#$%&'*+-.^_`|~", c);
}

// Mail libraries leave these unquoted in a boundary.
bool IsBareCharacter(char c) {
  return IsTokenCharacter(c) || absl::StrContains("/:=?", c);
}

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

absl::string_view TakeWhile(absl::string_view& text, bool (*wanted)(char)) {
  const auto count = static_cast<size_t>(
      std::find_if_not(text.begin(), text.end(), wanted) - text.begin());
  const absl::string_view taken = text.substr(0, count);
  text = text.substr(count);
  return taken;
}

// A backslash escapes only a quote or a backslash, because browsers send those
// of a Windows path as they are.
std::optional<std::string> TakeRestOfQuoted(absl::string_view& text) {
  std::string value;
  while (!absl::ConsumePrefix(&text, "\"")) {
    if (text.empty()) return std::nullopt;
    if (absl::StartsWith(text, "\\\"") || absl::StartsWith(text, "\\\\")) {
      text = text.substr(1);
    }
    value += text.at(0);
    text = text.substr(1);
  }
  return value;
}

std::optional<std::string> TakeParameterValue(absl::string_view& text) {
  if (absl::ConsumePrefix(&text, "\"")) return TakeRestOfQuoted(text);
  const absl::string_view bare = TakeWhile(text, IsBareCharacter);
  if (bare.empty()) return std::nullopt;
  return std::string(bare.data(), bare.size());
}

// A header's value of the form `kind; name=value; name="value"`.
struct HeaderValue {
  std::string kind;                               // In lower case.
  std::map<std::string, std::string> parameters;  // Names in lower case.
};

// Empty if `text` is not of that form, or gives a parameter twice.
std::optional<HeaderValue> ParseHeaderValue(absl::string_view text) {
  HeaderValue result;
  TakeWhile(text, IsBlank);
  result.kind = absl::AsciiStrToLower(TakeWhile(text, IsBareCharacter));
  for (TakeWhile(text, IsBlank); !text.empty(); TakeWhile(text, IsBlank)) {
    if (!absl::ConsumePrefix(&text, ";")) return std::nullopt;
    TakeWhile(text, IsBlank);
    if (text.empty()) break;
    const std::string name =
        absl::AsciiStrToLower(TakeWhile(text, IsTokenCharacter));
    if (name.empty() || !absl::ConsumePrefix(&text, "=")) return std::nullopt;
    std::optional<std::string> value = TakeParameterValue(text);
    if (!value || !result.parameters.emplace(name, *std::move(value)).second) {
      return std::nullopt;
    }
  }
  return result;
}

bool IsToken(absl::string_view text) {
  return !text.empty() &&
         std::all_of(text.begin(), text.end(), IsTokenCharacter);
}

constexpr absl::string_view kFormData = "multipart/form-data";
constexpr absl::string_view kLineEnd = "\r\n";
constexpr absl::string_view kEmptyLine = "\r\n\r\n";
constexpr size_t kMaxBoundary = 70;
constexpr size_t kNotFound = absl::string_view::npos;

// By name, in lower case.
using PartHeaders = std::map<std::string, absl::string_view>;

absl::Status Malformed(absl::string_view why) {
  return absl::InvalidArgumentError(why);
}

bool OnlyLineEnds(absl::string_view text) {
  return text.find_first_not_of(kLineEnd) == kNotFound;
}

Range RangeOf(absl::string_view piece, absl::string_view body) {
  return {static_cast<size_t>(piece.data() - body.data()), piece.size()};
}

bool IsBoundary(absl::string_view text) {
  return !text.empty() && text.size() <= kMaxBoundary &&
         !absl::EndsWith(text, " ") &&
         std::all_of(text.begin(), text.end(), [](char c) {
           return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
                  absl::StrContains("'()+_,-./:=? *", c);
         });
}

absl::StatusOr<std::string> ReadBoundary(absl::string_view content_type) {
  std::optional<HeaderValue> value = ParseHeaderValue(content_type);
  if (!value || value->kind != kFormData) {
    return Malformed("the Content-Type is not well-formed multipart/form-data");
  }
  // Some parsers take the first "boundary" that they see, wherever it stands.
  for (const auto& [name, text] : value->parameters) {
    if (name != "boundary" && !(name == "charset" && IsToken(text))) {
      return Malformed("the Content-Type has more than a boundary and charset");
    }
  }
  const std::string& boundary = value->parameters["boundary"];
  if (!IsBoundary(boundary)) {
    return Malformed("the boundary is missing, too long or has odd characters");
  }
  return boundary;
}

absl::StatusOr<PartHeaders> ReadPartHeaders(absl::string_view lines) {
  PartHeaders headers;
  for (const absl::string_view line : absl::StrSplit(lines, kLineEnd)) {
    const size_t colon = line.find(':');
    if (colon == kNotFound || !IsToken(line.substr(0, colon)) ||
        line.find_first_of(absl::string_view("\r\n\0", 3)) != kNotFound) {
      return Malformed("a part has a line that is not a header");
    }
    const bool is_new =
        headers
            .emplace(absl::AsciiStrToLower(line.substr(0, colon)),
                     absl::StripAsciiWhitespace(line.substr(colon + 1)))
            .second;
    if (!is_new) return Malformed("a part has the same header twice");
  }
  return headers;
}

// `text` is what lies between two boundaries, from the CRLF that ends the first
// to the CRLF that begins the second, inclusive.
absl::StatusOr<Part> ReadPart(absl::string_view text, absl::string_view body) {
  if (!absl::ConsumePrefix(&text, kLineEnd) ||
      !absl::EndsWith(text, kLineEnd)) {
    return Malformed("a boundary is not on a line of its own between CRLFs");
  }
  const size_t header_bytes = text.find(kEmptyLine);
  if (header_bytes == kNotFound) {
    return Malformed("no empty line follows a part's headers");
  }
  if (header_bytes > kMaxHeaderBytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("a part has over ", kMaxHeaderBytes, " bytes of headers"));
  }
  absl::StatusOr<PartHeaders> headers =
      ReadPartHeaders(text.substr(0, header_bytes));
  if (!headers.ok()) return headers.status();

  std::optional<HeaderValue> disposition =
      ParseHeaderValue((*headers)["content-disposition"]);
  if (!disposition || disposition->kind != "form-data" ||
      !disposition->parameters.contains("name")) {
    return Malformed("a part lacks a Content-Disposition: form-data; name=...");
  }
  if (headers->contains("content-transfer-encoding") &&
      !LeavesBytesAlone((*headers)["content-transfer-encoding"])) {
    return Malformed("a part has a Content-Transfer-Encoding");
  }
  if (absl::StartsWithIgnoreCase((*headers)["content-type"], "multipart/")) {
    return Malformed("a part has parts of its own");
  }

  Part part;
  part.name = disposition->parameters["name"];
  if (disposition->parameters.contains("filename")) {
    part.filename = disposition->parameters["filename"];
  }
  // With no content, the empty line may be the boundary's own CRLF.
  text = text.substr(header_bytes + kEmptyLine.size());
  part.content = RangeOf(absl::StripSuffix(text, kLineEnd), body);
  if (headers->contains("content-length")) {
    const absl::string_view digits = (*headers)["content-length"];
    if (digits != absl::StrCat(part.content.length)) {
      return Malformed("a part's Content-Length is not its length");
    }
    part.declared_length = RangeOf(digits, body);
  }
  return part;
}

}  // namespace

bool IsFormData(absl::string_view content_type) {
  return absl::StartsWithIgnoreCase(
      absl::StripLeadingAsciiWhitespace(content_type), kFormData);
}

bool LeavesBytesAlone(absl::string_view transfer_encoding) {
  const std::string name =
      absl::AsciiStrToLower(absl::StripAsciiWhitespace(transfer_encoding));
  return name == "binary" || name == "8bit" || name == "7bit";
}

absl::StatusOr<std::vector<Part>> Split(absl::string_view content_type,
                                        absl::string_view body,
                                        size_t max_parts) {
  const absl::StatusOr<std::string> boundary = ReadBoundary(content_type);
  if (!boundary.ok()) return boundary.status();
  const std::string delimiter = absl::StrCat("--", *boundary);

  size_t next = body.find(delimiter);
  const absl::string_view preamble = body.substr(0, next);
  if (next == kNotFound || !OnlyLineEnds(preamble)) {
    return Malformed("the body does not begin with its boundary");
  }
  std::vector<Part> parts;
  absl::string_view rest = body.substr(next + delimiter.size());
  while (!absl::ConsumePrefix(&rest, "--")) {
    next = rest.find(delimiter);
    if (next == kNotFound) return Malformed("the closing boundary is missing");
    if (parts.size() == max_parts) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the body has over ", max_parts, " parts"));
    }
    absl::StatusOr<Part> part = ReadPart(rest.substr(0, next), body);
    if (!part.ok()) return part.status();
    parts.push_back(*std::move(part));
    rest = rest.substr(next + delimiter.size());
  }
  if (!OnlyLineEnds(rest)) {
    return Malformed("data follows the closing boundary");
  }
  return parts;
}

}  // namespace bmpsan::multipart
