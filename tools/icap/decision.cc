#include "icap/decision.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/sniff.h"
#include "bmpsan/text.h"
#include "common/multipart.h"

namespace bmpsan::icap {
namespace {

using Action = Decision::Action;

Decision Refusal(absl::string_view why, Verdict verdict = Verdict::kRejected) {
  return {Action::kRefuse, absl::StrCat(why, "\n"), verdict};
}

Decision Unreadable(absl::string_view why, const Settings& settings,
                    Verdict verdict = Verdict::kRejected) {
  if (settings.pass_unreadable) return {};
  return Refusal(absl::StrCat("the body cannot be searched for BMPs: ", why),
                 verdict);
}

std::string OverLimitMessage(absl::string_view what, const Settings& settings) {
  return absl::StrCat(what, " is over the limit of ", settings.max_body_size,
                      " bytes");
}

// It cannot discard, so Begin is called only once the file is accepted. A file
// that is rejected is therefore never reported as too large.
class BoundedSink final : public Sink {
 public:
  BoundedSink(std::string& out, uint64_t room) : out_(out), room_(room) {}

  absl::Status Begin(uint64_t size) override {
    if (size > room_) return absl::ResourceExhaustedError("no room");
    out_.reserve(static_cast<size_t>(size));
    return absl::OkStatus();
  }
  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    out_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    return absl::OkStatus();
  }

 private:
  std::string& out_;
  uint64_t room_;
};

// Unless it is a refusal or `verdict_only`, the body is the clean file, even if
// that equals the input.
Decision DecideBmp(absl::string_view name, absl::string_view bmp, uint64_t room,
                   const Settings& settings) {
  Decision decision;
  BoundedSink sink(decision.body, room);
  const MemorySource source(bmp);
  const absl::StatusOr<Report> report =
      settings.verdict_only
          ? settings.engine->Check(source, settings.options)
          : settings.engine->Sanitize(source, sink, settings.options);
  if (absl::IsResourceExhausted(report.status())) {
    return Refusal(OverLimitMessage("the rewritten body", settings),
                   Verdict::kOverLimit);
  }
  if (!report.ok()) {
    return Refusal(absl::StrCat("the BMP could not be judged: ",
                                report.status().message()));
  }

  decision.verdict = report->verdict;
  for (const Diagnostic& diagnostic : report->diagnostics) {
    decision.codes.insert(diagnostic.code);
  }
  if (settings.verdict_only ? report->verdict != Verdict::kValid
                            : !report->accepted()) {
    decision.action = Action::kRefuse;
    decision.body = ToText(*report, name);
  } else if (!report->canonical && !settings.verdict_only) {
    decision.action = Action::kReplace;
  }
  return decision;
}

// For any multipart parser, a part's content starts at the start of a line.
bool SomeLineBeginsBmp(absl::string_view body, const Settings& settings) {
  while (!IsBmp(body, settings.options)) {
    const size_t line_end = body.find_first_of("\r\n");
    if (line_end == absl::string_view::npos) return false;
    body = body.substr(line_end + 1);
  }
  return true;
}

bool SomeLineNamesEncoding(absl::string_view body) {
  for (absl::string_view line : absl::StrSplit(body, absl::ByAnyChar("\r\n"))) {
    line = absl::StripAsciiWhitespace(line);
    if (absl::StartsWithIgnoreCase(line, "Content-Transfer-Encoding") &&
        !multipart::LeavesBytesAlone(line.substr(line.find(':') + 1))) {
      return true;
    }
  }
  return false;
}

// For a form that multipart::Split refuses, because parsers could disagree on
// it.
Decision DecideAmbiguousForm(absl::string_view body, absl::string_view why,
                             const Settings& settings) {
  if (SomeLineBeginsBmp(body, settings)) {
    return Refusal(absl::StrCat(
        "the multipart body holds a BMP and cannot be rewritten: ", why));
  }
  if (SomeLineNamesEncoding(body)) {
    return Unreadable("a part has a Content-Transfer-Encoding", settings);
  }
  return {};
}

void MergeInto(const Decision& part, Decision& whole) {
  whole.action = std::max(whole.action, part.action);
  whole.verdict = std::max(whole.verdict, part.verdict);
  for (const CodeInfo& info : Catalogue()) {
    if (part.codes.contains(info.code)) whole.codes.insert(info.code);
  }
}

Decision DecideForm(const BodyHeaders& headers, absl::string_view body,
                    const Settings& settings) {
  const absl::StatusOr<std::vector<multipart::Part>> parts =
      multipart::Split(headers.content_type, body);
  if (!parts.ok()) {
    return DecideAmbiguousForm(body, parts.status().message(), settings);
  }

  Decision whole;
  size_t copied = 0;
  const auto replace = [&](multipart::Range range, absl::string_view text) {
    absl::StrAppend(&whole.body, body.substr(copied, range.offset - copied),
                    text);
    copied = range.offset + range.length;
  };
  uint64_t room = settings.max_body_size;
  for (const multipart::Part& part : *parts) {
    const absl::string_view content = part.content.In(body);
    if (!IsBmp(content, settings.options)) continue;
    Decision one =
        DecideBmp(part.filename.value_or(part.name), content, room, settings);
    if (one.action == Action::kRefuse) return one;
    MergeInto(one, whole);
    room -= one.body.size();
    if (part.declared_length) {
      replace(*part.declared_length, absl::StrCat(one.body.size()));
    }
    replace(part.content, one.body);
  }
  if (!whole.verdict || settings.verdict_only) return whole;
  absl::StrAppend(&whole.body, body.substr(copied));
  if (whole.body.size() > settings.max_body_size) {
    return Refusal(OverLimitMessage("the rewritten body", settings),
                   Verdict::kOverLimit);
  }

  // Pixels can be chosen to spell the boundary once they are rewritten.
  const auto again = multipart::Split(headers.content_type, whole.body);
  if (!again.ok() || again->size() != parts->size()) {
    return Refusal("a rewritten BMP would hold the form's boundary");
  }
  return whole;
}

Decision DecideContent(const BodyHeaders& headers, absl::string_view content,
                       const Settings& settings) {
  return headers.HasParts()
             ? DecideForm(headers, content, settings)
             : DecideBmp("body", content, settings.max_body_size, settings);
}

Decision DecideCompressed(const BodyHeaders& headers, absl::string_view body,
                          const Settings& settings) {
  const Decompressed content = Decompress(
      headers.coding, body, static_cast<size_t>(settings.max_body_size));
  Decision decision;
  if (content.end == Decompressed::End::kComplete) {
    decision = DecideContent(headers, content.bytes, settings);
  } else if (content.end == Decompressed::End::kOverLimit) {
    decision = DecideTooLarge(headers, settings);
  } else if (headers.HasParts()) {
    decision = DecideUndecodable(headers, settings);
  } else {
    decision = Refusal("the BMP's Content-Encoding is damaged or untrue");
  }
  if (decision.action != Action::kPass) return decision;

  // A compressed stream can hide extra bytes, so a BMP is never passed on in
  // one.
  if (decision.verdict && settings.verdict_only) {
    decision = Refusal("a BMP in a Content-Encoding cannot pass as it is");
  } else if (decision.verdict) {
    decision.action = Action::kReplace;
  } else if (SomeLineBeginsBmp(body, settings)) {
    // Many servers ignore the Content-Encoding of a request.
    decision = Refusal("the body holds a BMP outside its Content-Encoding");
  }
  return decision;
}

}  // namespace

bool BodyHeaders::HasParts() const {
  const std::string type = absl::AsciiStrToLower(content_type);
  // A camera's stream of frames has no end to wait for.
  if (is_response && absl::StartsWith(type, "multipart/x-mixed-replace")) {
    return false;
  }
  return absl::StrContains(type, "multipart/");
}

Decision Decide(const BodyHeaders& headers, absl::string_view body,
                const Settings& settings) {
  Decision decision = headers.coding == Coding::kIdentity
                          ? DecideContent(headers, body, settings)
                          : DecideCompressed(headers, body, settings);
  const bool is_fragment = !headers.content_range.empty() &&
                           headers.content_range != WholeRange(body.size());
  if (is_fragment && decision.verdict) {
    return Refusal("a range of a BMP cannot be judged; send the whole file");
  }
  return decision;
}

Decision DecideTooLarge(const BodyHeaders& headers, const Settings& settings) {
  return headers.HasParts() ? Unreadable(OverLimitMessage("it", settings),
                                         settings, Verdict::kOverLimit)
                            : Refusal(OverLimitMessage("the BMP", settings),
                                      Verdict::kOverLimit);
}

Decision DecideUndecodable(const BodyHeaders& headers,
                           const Settings& settings) {
  return Unreadable(headers.coding == Coding::kUnknown
                        ? "its Content-Encoding is not one of gzip, deflate, "
                          "br and zstd"
                        : "its Content-Encoding is damaged",
                    settings);
}

std::string WholeRange(uint64_t size) {
  return absl::StrCat("bytes 0-", size - 1, "/", size);
}

}  // namespace bmpsan::icap
