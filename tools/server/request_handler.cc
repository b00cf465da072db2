#include "server/request_handler.h"

#include <algorithm>
#include <cstddef>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/json.h"
#include "common/multipart.h"
#include "server/log.h"

namespace bmpsan::server {
namespace {

constexpr char kJsonType[] = "application/json";
constexpr char kTextType[] = "text/plain; charset=utf-8";
constexpr char kMetricsType[] = "text/plain; version=0.0.4; charset=utf-8";

// The bytes that a form may have in addition to its file.
constexpr uint64_t kMaxFormOverhead = uint64_t{64} << 10;
// Many clients read no response until they have sent the whole body, so this
// much beyond the size limit is read and thrown away.
constexpr uint64_t kMaxDiscarded = uint64_t{256} << 20;

struct Endpoint {
  absl::string_view path;
  absl::string_view name;
  bool takes_file;
};

constexpr Endpoint kEndpoints[] = {{"/v1/check", "check", true},
                                   {"/v1/sanitize", "sanitize", true},
                                   {"/healthz", "healthz", false},
                                   {"/metrics", "metrics", false}};

absl::string_view HeaderOf(const RequestHead& head, const char* name) {
  const auto found = head.headers.find(name);
  return found == head.headers.end() ? absl::string_view() : found->second;
}

// RFC 9110, section 5.6.2.
bool IsToken(absl::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
           absl::StrContains("!#$%&'*+-.^_`|~", c);
  });
}

// The Content-Length, or 0 for a chunked body. Any other framing is refused,
// because a proxy in front might read it differently (request smuggling).
absl::StatusOr<uint64_t> DeclaredLength(const RequestHead& head) {
  for (const auto& [name, value] : head.headers) {
    if (!IsToken(name)) {
      return absl::InvalidArgumentError(absl::StrCat(
          "'", name.substr(0, 64), "' is not a valid name for a header"));
    }
  }
  const bool coded = head.headers.contains("transfer-encoding");
  const bool sized = head.headers.contains("content-length");
  uint64_t length = 0;
  if ((coded &&
       (sized || !absl::EqualsIgnoreCase(HeaderOf(head, "transfer-encoding"),
                                         "chunked"))) ||
      (sized && !absl::SimpleAtoi(HeaderOf(head, "content-length"), &length))) {
    return absl::InvalidArgumentError(
        "a body must have one Content-Length, or else be chunked");
  }
  return length;
}

// A compressed body would get the misleading diagnostic not-bmp.
absl::Status RequireIdentity(const RequestHead& head) {
  for (absl::string_view coding : absl::StrSplit(
           HeaderOf(head, "content-encoding"), ',', absl::SkipWhitespace())) {
    coding = absl::StripAsciiWhitespace(coding);
    if (!absl::EqualsIgnoreCase(coding, "identity")) {
      return absl::UnimplementedError(
          absl::StrCat("the body has the Content-Encoding '",
                       coding.substr(0, 64), "'; send the file as it is"));
    }
  }
  return absl::OkStatus();
}

// A body over the size limit. The library refuses it by its size, unread.
class OversizedBody final : public Source {
 public:
  explicit OversizedBody(uint64_t size) : size_(size) {}

  uint64_t size() const override { return size_; }
  absl::Status ReadAt(uint64_t /*offset*/,
                      absl::Span<uint8_t> /*out*/) const override {
    return absl::InternalError("a body over the cap was read");
  }

 private:
  uint64_t size_;
};

absl::Status CheckClient(const Clients& clients, const Client& client) {
  return clients.HasGone(client) ? absl::CancelledError("the client has gone")
                                 : absl::OkStatus();
}

unsigned int HttpStatusOf(const absl::Status& failure) {
  if (absl::IsCancelled(failure)) return 0;  // Nobody is left to answer.
  if (absl::IsInvalidArgument(failure)) return 400;
  if (absl::IsPermissionDenied(failure)) return 403;
  if (absl::IsResourceExhausted(failure)) return 413;
  if (absl::IsUnimplemented(failure)) return 415;
  return absl::IsUnavailable(failure) ? 503 : 500;
}

const char* TypeOf(const OutputInfo& output) {
  if (output.format == OutputFormat::kPng) return "image/png";
  return output.is_icon() ? "image/vnd.microsoft.icon" : "image/bmp";
}

std::string CodesOf(const Report& report) {
  return absl::StrJoin(report.diagnostics, ", ",
                       [](std::string* out, const Diagnostic& diagnostic) {
                         absl::StrAppend(out, Describe(diagnostic.code).name);
                       });
}

}  // namespace

RequestHandler::RequestHandler(Service& service, Client& client,
                               std::string peer, std::string path)
    : service_(service),
      client_(client),
      max_body_size_(std::min(service.config.policy.limits.max_input_size,
                              UINT64_MAX - kMaxFormOverhead - kMaxDiscarded)),
      body_(service.clients, service.mappings, client),
      picture_(service.clients, service.mappings, client) {
  record_.peer = std::move(peer);
  record_.path = std::move(path);
  service_.clients.Enter(client_, Phase::kReceiving);
}

bool RequestHandler::Start(const RequestHead& head) {
  record_.method = head.method;
  record_.id = std::string{HeaderOf(head, "x-request-id")};
  const absl::StatusOr<uint64_t> length = DeclaredLength(head);
  if (!length.ok()) {
    RespondWithFailure(length.status());
    return false;
  }
  body_size_ = *length;
  Route(head);
  if (response_.status == 0 && !too_large()) return true;
  return !head.headers.contains("expect") &&
         body_size_ <= max_body_size_ + kMaxDiscarded;
}

void RequestHandler::Route(const RequestHead& head) {
  const Endpoint* endpoint = std::ranges::find(
      kEndpoints, absl::string_view(record_.path), &Endpoint::path);
  if (endpoint == std::end(kEndpoints)) {
    return RespondWithError(404,
                            "no such path; POST to /v1/check or /v1/sanitize");
  }
  record_.endpoint = endpoint->name;
  const bool gets = head.method == "GET" || head.method == "HEAD";
  if (endpoint->takes_file ? head.method != "POST" : !gets) {
    const char* allowed = endpoint->takes_file ? "POST" : "GET, HEAD";
    response_.headers.emplace_back("Allow", allowed);
    return RespondWithError(405, absl::StrCat("this path takes ", allowed));
  }
  if (endpoint->takes_file) {
    if (const absl::Status status = ReadOptions(head); !status.ok()) {
      RespondWithFailure(status);
    }
  } else if (endpoint->name == "metrics") {
    SetResponse(200, kMetricsType,
                service_.metrics.Render(service_.clients.totals(),
                                        service_.queue.waiting(),
                                        service_.log.dropped()));
  }
}

void RequestHandler::RespondWithHealth() {
  const absl::Status health = service_.health.Check();
  health.ok() ? SetResponse(200, kTextType, "ok\n")
              : RespondWithError(503, health.message());
}

absl::Status RequestHandler::ReadOptions(const RequestHead& head) {
  const absl::StatusOr<Options> options =
      ApplyQuery(service_.config.policy, head.query);
  if (!options.ok()) return options.status();
  options_ = *options;
  if (const absl::string_view type = HeaderOf(head, "content-type");
      multipart::IsFormData(type)) {
    form_type_ = std::string{type};
    max_body_size_ += kMaxFormOverhead;
  }
  return RequireIdentity(head);
}

bool RequestHandler::Receive(absl::string_view bytes) {
  service_.clients.CountProgress(client_, bytes.size());
  record_.bytes_in += bytes.size();
  body_size_ = std::max(body_size_, record_.bytes_in);
  if (response_.status == 0 && !too_large()) {
    const absl::Status kept = Keep(bytes);
    if (kept.ok()) return true;
    RespondWithFailure(kept);
  }
  body_.Clear();
  return body_size_ <= max_body_size_ + kMaxDiscarded;
}

// Memory is reserved as bytes arrive, so a false Content-Length costs none.
absl::Status RequestHandler::Keep(absl::string_view bytes) {
  if (body_size_ > service_.clients.max_request_size()) {
    return absl::ResourceExhaustedError(
        "the body is larger than the server may hold");
  }
  // Most pictures are about as large as their body. The encoder holds one, and
  // a PNG that is seldom larger.
  const uint64_t copies = makes_png() ? 3 : sanitizes() ? 2 : 1;
  const absl::Status room =
      body_.Reserve(record_.bytes_in, copies * body_size_);
  return room.ok() ? body_.Append(bytes) : room;
}

// A verdict on one file must not be taken for a verdict on several.
absl::StatusOr<absl::string_view> RequestHandler::FindFile() {
  if (!form_type_) return body_.view();
  absl::StatusOr<std::vector<multipart::Part>> parts =
      multipart::Split(*form_type_, body_.view());
  if (!parts.ok()) return parts.status();
  if (parts->size() > 1) {
    std::erase_if(*parts, [](const auto& part) { return !part.filename; });
  }
  if (parts->size() != 1) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a form must have one file, and this has ", parts->size()));
  }
  record_.file = parts->front().filename.value_or(record_.file);
  return parts->front().content.In(body_.view());
}

absl::StatusOr<Report> RequestHandler::CheckOrSanitize() {
  if (too_large()) return Check(OversizedBody(body_size_), options_);
  Clients& clients = service_.clients;
  const auto check_client = [&] { return CheckClient(clients, client_); };
  absl::Status turn = service_.queue.Enter(check_client);
  if (!turn.ok()) return turn;
  const absl::Cleanup leave = [this] { service_.queue.Leave(); };
  // Splitting a form takes time and memory, so it waits its turn too.
  const absl::StatusOr<absl::string_view> file = FindFile();
  if (!file.ok()) return file.status();

  const MemorySource bytes(*file);
  const CancellableSource source(bytes, check_client);
  HeldSink sink(picture_, clients, client_, body_size_);
  // Check would make the PNG too, but its memory would not be counted.
  absl::StatusOr<Report> report =
      sanitizes() || makes_png()
          ? service_.sandbox.Sanitize(source, sink, options_)
          : service_.sandbox.Check(source, options_);
  if (!sanitizes()) picture_.Clear();
  record_.worker_failed = absl::IsInternal(report.status());
  return report;
}

const Response& RequestHandler::Finish(bool can_reuse_connection) {
  if (response_.status == 0) service_.clients.Enter(client_, Phase::kWorking);
  if (response_.status == 0 && record_.endpoint == "healthz") {
    RespondWithHealth();
  }
  if (response_.status == 0) {
    absl::StatusOr<Report> report = CheckOrSanitize();
    report.ok() ? RespondWithReport(*std::move(report))
                : RespondWithFailure(report.status());
  }
  body_.Clear();
  service_.clients.Enter(client_, Phase::kSending);
  response_.headers.emplace_back("X-Content-Type-Options", "nosniff");
  if (!can_reuse_connection || service_.clients.totals().draining) {
    response_.headers.emplace_back("Connection", "close");
  }
  record_.bytes_out = response_.body.size();
  return response_;
}

void RequestHandler::RespondWithReport(Report report) {
  response_.headers.emplace_back("Bmpsan-Verdict", Name(report.verdict));
  if (!report.diagnostics.empty()) {
    response_.headers.emplace_back("Bmpsan-Codes", CodesOf(report));
  }
  if (sanitizes() && report.accepted()) {
    response_.status = 200;
    response_.headers.emplace_back("Content-Type", TypeOf(*report.output));
    response_.body = picture_.view();
  } else {
    const unsigned int refusal =
        report.verdict == Verdict::kOverLimit ? 413 : 422;
    SetResponse(sanitizes() || too_large() ? refusal : 200, kJsonType,
                ToJson(report, record_.file) + "\n");
  }
  record_.report = std::move(report);
}

void RequestHandler::SetResponse(unsigned int status, const char* type,
                                 std::string text) {
  text_ = std::move(text);
  response_.status = status;
  response_.headers.emplace_back("Content-Type", type);
  response_.body = text_;
}

void RequestHandler::RespondWithError(unsigned int status,
                                      absl::string_view reason) {
  record_.error = std::string{reason};
  if (status == 415) {
    response_.headers.emplace_back("Accept-Encoding", "identity");
  }
  if (status == 503) response_.headers.emplace_back("Retry-After", "1");
  if (status == 0) return;
  SetResponse(status, kJsonType,
              ToJson(absl::UnknownError(reason), record_.file) + "\n");
}

void RequestHandler::RespondWithFailure(const absl::Status& failure) {
  RespondWithError(HttpStatusOf(failure), failure.message());
}

size_t RequestHandler::Transmit(uint64_t offset, absl::Span<char> out) {
  const size_t count =
      response_.body.copy(out.data(), out.size(), static_cast<size_t>(offset));
  service_.clients.CountProgress(client_, count);
  return count;
}

void RequestHandler::End(unsigned int status, bool complete) {
  picture_.Clear();
  record_.status = status;
  record_.end = complete                               ? "complete"
                : service_.clients.WasDropped(client_) ? "dropped"
                                                       : "broken";
  record_.duration = Clock::now() - start_;
  service_.metrics.Count(record_);
  service_.log.Write(LogLine(record_));
  service_.clients.Enter(client_, Phase::kIdle);
}

}  // namespace bmpsan::server
