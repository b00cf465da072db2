#include "icap/http_headers.h"

#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace bmpsan::icap {
namespace {

// Headers that describe the original body, or offer ranges of it.
constexpr const char* kStaleHeaders[] = {
    "Accept-Ranges", "Content-Digest",   "Content-Encoding", "Content-Length",
    "Content-MD5",   "Content-Range",    "Digest",           "ETag",
    "Repr-Digest",   "Transfer-Encoding"};

// Null if the ICAP client sent a body alone.
ci_headers_list_t* MessageHeaders(ci_request_t* request) {
  return ci_req_type(request) == ICAP_RESPMOD
             ? ci_http_response_headers(request)
             : ci_http_request_headers(request);
}

// c-icap's own look-up gives only the first of a header that is repeated.
std::string AllValues(const ci_headers_list_t* headers,
                      absl::string_view name) {
  std::vector<absl::string_view> values;
  for (int i = 1; headers != nullptr && i < headers->used; ++i) {
// SAFETY: c-icap keeps `used` lines there.
#pragma clang unsafe_buffer_usage begin
    const absl::string_view line = headers->headers[i];
#pragma clang unsafe_buffer_usage end
    const size_t colon = line.find(':');
    if (colon != absl::string_view::npos &&
        absl::EqualsIgnoreCase(
            absl::StripAsciiWhitespace(line.substr(0, colon)), name)) {
      values.push_back(absl::StripAsciiWhitespace(line.substr(colon + 1)));
    }
  }
  return absl::StrJoin(values, ", ");
}

bool AddLines(const std::vector<std::string>& lines,
              ci_headers_list_t* headers) {
  for (const std::string& line : lines) {
    if (ci_headers_add(headers, line.c_str()) == nullptr) return false;
  }
  return true;
}

std::string ContentLength(size_t size) {
  return absl::StrCat("Content-Length: ", size);
}

bool WriteVerdict(const Decision& decision, ci_request_t* request) {
  if (!decision.verdict) return true;
  std::vector<absl::string_view> codes;
  for (const CodeInfo& info : Catalogue()) {
    if (decision.codes.contains(info.code)) codes.push_back(info.name);
  }
  std::vector lines = {
      absl::StrCat("X-Bmpsan-Verdict: ", Name(*decision.verdict))};
  if (!codes.empty()) {
    lines.push_back("X-Bmpsan-Codes: " + absl::StrJoin(codes, ", "));
  }
  // Antivirus clients look for this header, and at nothing that follows it.
  if (decision.action == Decision::Action::kRefuse) {
    lines.push_back(absl::StrCat(
        "X-Infection-Found: Type=0; Resolution=2; Threat=",
        codes.empty() ? "not-judged" : absl::StrJoin(codes, ","), ";"));
  }
  return AddLines(lines, request->xheaders);
}

bool WriteReplacement(size_t size, ci_request_t* request) {
  ci_headers_list_t* headers = MessageHeaders(request);
  if (headers == nullptr) return true;
  std::vector lines = {ContentLength(size)};
  if (!AllValues(headers, "Content-Range").empty()) {
    lines.push_back("Content-Range: " + WholeRange(size));
  }
  for (const char* name : kStaleHeaders) {
    while (ci_headers_remove(headers, name) != 0) {
    }
  }
  return AddLines(lines, headers);
}

bool WriteRefusal(size_t size, ci_request_t* request) {
  ci_http_response_create(request, /*has_reshdr=*/1, /*has_body=*/1);
  ci_headers_list_t* headers = ci_http_response_headers(request);
  if (headers == nullptr) return false;
  ci_headers_reset(headers);
  return AddLines(
      {"HTTP/1.1 403 Forbidden", "Content-Type: text/plain; charset=utf-8",
       "X-Content-Type-Options: nosniff", "Cache-Control: no-store",
       ContentLength(size)},
      headers);
}

}  // namespace

BodyHeaders ReadBodyHeaders(ci_request_t* request) {
  const ci_headers_list_t* headers = MessageHeaders(request);
  return {.is_response = ci_req_type(request) == ICAP_RESPMOD,
          .content_type = AllValues(headers, "Content-Type"),
          .content_range = AllValues(headers, "Content-Range"),
          .coding = ParseCoding(AllValues(headers, "Content-Encoding"))};
}

bool WriteHeaders(const Decision& decision, size_t size,
                  ci_request_t* request) {
  if (!WriteVerdict(decision, request)) return false;
  switch (decision.action) {
    case Decision::Action::kReplace:
      return WriteReplacement(size, request);
    case Decision::Action::kRefuse:
      return WriteRefusal(size, request);
    case Decision::Action::kPass:
      break;
  }
  return true;
}

}  // namespace bmpsan::icap
