#include "sandbox/messages.h"

#include <algorithm>
#include <concepts>
#include <type_traits>

#include "absl/strings/ascii.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "options/field.h"
#include "parse/fields.h"
#include "report/wording.h"

namespace bmpsan::sandbox {
namespace {

constexpr size_t kMaxText = 1000;

// Each function lists the fields of a structure, for encoding and decoding.

void Fields(auto& each, Options& m) {
  for (const OptionInfo& option : OptionTable()) {
    VisitField(
        option, [&](auto& field) { each(field); }, m);
  }
  each(m.band_size);
}
void Fields(auto& each, Job& m) {
  each(m.task, m.options, m.input_size, m.input_is_preloaded, m.can_discard);
}
void Fields(auto& each, ReadRequest& m) { each(m.offset, m.length, m.slot); }
void Fields(auto& each, Failure& m) { each(m.input_changed, m.message); }
void Fields(auto& each, Diagnostic& m) {
  each(m.code, m.severity, m.offset, m.length, m.field, m.found, m.expected,
       m.count, m.message, m.action, m.refuses, m.salvageable);
}
void Fields(auto& each, ImageInfo& m) {
  each(m.container, m.header_size, m.width, m.height, m.bits_per_pixel,
       m.compression, m.top_down);
}
void Fields(auto& each, OutputInfo& m) {
  each(m.size, m.bits_per_pixel, m.members, m.changes);
}
void Fields(auto& each, Payload& m) { each(m.kind, m.offset); }
void Fields(auto& each, Report& m) {
  each(m.size, m.verdict, m.canonical, m.image, m.members, m.member,
       m.diagnostics, m.output, m.payloads);
}
void Fields(auto& each, Range& m) {
  each(m.offset, m.length, m.part, m.member, m.name, m.value, m.meaning);
}
void Fields(auto& each, Preview& m) { each(m.width, m.height, m.rgba); }
void Fields(auto& each, Inspection& m) {
  each(m.report, m.ranges, m.preview, m.member_previews, m.accepted_if_defused);
}
void Fields(auto& each, RleCommand& m) {
  each(m.kind, m.offset, m.length, m.x, m.y, m.count, m.value, m.dx, m.dy);
}

bool IsKnown(Task task) { return task <= Task::kDecode; }
bool IsKnown(Code code) { return code <= Span(Catalogue()).back().code; }
bool IsKnown(auto value) { return !Name(value).empty(); }

// A report's string_views must point to constants. This finds our own constant
// with the text that the worker sent.
std::optional<absl::string_view> FindConstant(absl::string_view name) {
  for (const absl::string_view word : {"", "rejected"}) {
    if (name == word) return word;
  }
  for (const FieldSpec& spec : field::kNamed) {
    if (name == spec.name) return spec.name;
  }
  for (const FieldSpec& spec : field::kOs2Extras) {
    if (name == spec.name) return spec.name;
  }
  for (const CodeInfo& info : Catalogue()) {
    if (name == info.action) return info.action;
  }
  for (const PayloadKind& kind : kPayloadKinds) {
    if (name == kind.name) return kind.name;
  }
  for (uint8_t part = 0; IsKnown(Part{part}); ++part) {
    if (name == Name(Part{part})) return Name(Part{part});
  }
  return std::nullopt;
}

template <typename T>
concept Scalar = std::integral<T> || std::is_enum_v<T>;

// Every number takes eight bytes, so both ends may have any word size.
class Encoder {
 public:
  void operator()(auto&... values) { (Put(values), ...); }
  std::vector<uint8_t> Take() { return std::move(bytes_); }

 private:
  void PutNumber(uint64_t number) {
    for (int shift = 0; shift < 64; shift += 8) {
      bytes_.push_back(static_cast<uint8_t>(number >> shift));
    }
  }
  void PutBytes(const auto& bytes) {
    PutNumber(bytes.size());
    bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
  }

  void Put(auto& structure) { Fields(*this, structure); }
  void Put(Scalar auto& value) { PutNumber(static_cast<uint64_t>(value)); }
  void Put(std::string& text) { PutBytes(text); }
  void Put(absl::string_view& name) { PutBytes(name); }
  void Put(std::vector<uint8_t>& bytes) { PutBytes(bytes); }
  void Put(CodeSet& set) {
    std::vector<Code> codes;
    for (const CodeInfo& info : Catalogue()) {
      if (set.contains(info.code)) codes.push_back(info.code);
    }
    Put(codes);
  }
  template <typename T>
  void Put(std::optional<T>& value) {
    PutNumber(value ? 1 : 0);
    if (value) Put(*value);
  }
  template <typename T>
  void Put(std::vector<T>& items) {
    PutNumber(items.size());
    for (T& item : items) Put(item);
  }

  std::vector<uint8_t> bytes_;
};

// After the first fault the message stays invalid. A count in the message never
// decides how much memory is reserved.
class Decoder {
 public:
  explicit Decoder(Bytes body) : reader_(body) {}

  void operator()(auto&... values) { (Get(values), ...); }
  bool complete() const { return valid_ && reader_.empty(); }

 private:
  void Require(bool condition) { valid_ = valid_ && condition; }

  uint64_t GetNumber() {
    Require(reader_.size() >= 8);
    const uint64_t low = reader_.Number(4);
    return low | uint64_t{reader_.Number(4)} << 32;
  }
  Bytes GetBytes() {
    const uint64_t size = GetNumber();
    Require(size <= reader_.size());
    return reader_.Take(ClampToSize(size)).bytes();
  }

  void Get(auto& structure) { Fields(*this, structure); }
  template <Scalar T>
  void Get(T& value) {
    const uint64_t number = GetNumber();
    value = static_cast<T>(number);
    Require(static_cast<uint64_t>(value) == number);
    if constexpr (std::is_enum_v<T>) Require(IsKnown(value));
  }
  void Get(std::string& text) {
    text = std::string{AsText(GetBytes())};
    Require(text.size() <= kMaxText &&
            std::ranges::all_of(text, absl::ascii_isprint));
  }
  void Get(absl::string_view& name) {
    const auto constant = FindConstant(AsText(GetBytes()));
    Require(constant.has_value());
    name = constant.value_or("");
  }
  void Get(std::vector<uint8_t>& bytes) {
    const Bytes taken = GetBytes();
    bytes.assign(taken.begin(), taken.end());
  }
  void Get(CodeSet& set) {
    std::vector<Code> codes;
    Get(codes);
    for (const Code code : codes) set.insert(code);
  }
  template <typename T>
  void Get(std::optional<T>& value) {
    bool present = false;
    Get(present);
    if (present) Get(value.emplace(T{}));
  }
  template <typename T>
  void Get(std::vector<T>& items) {
    for (uint64_t left = GetNumber(); valid_ && left > 0; --left) {
      Get(items.emplace_back());
    }
  }

  Reader reader_;
  bool valid_ = true;
};

}  // namespace

template <typename Message>
std::vector<uint8_t> EncodeMessage(Message message) {
  Encoder encoder;
  encoder(message);
  return encoder.Take();
}

template <typename Message>
std::optional<Message> DecodeMessage(Bytes body) {
  Message message = {};
  Decoder decoder(body);
  decoder(message);
  if (!decoder.complete()) return std::nullopt;
  return message;
}

#define BMPSAN_MESSAGE(Message)                         \
  template std::vector<uint8_t> EncodeMessage(Message); \
  template std::optional<Message> DecodeMessage(Bytes)

BMPSAN_MESSAGE(Failure);
BMPSAN_MESSAGE(Inspection);
BMPSAN_MESSAGE(Job);
BMPSAN_MESSAGE(ReadRequest);
BMPSAN_MESSAGE(RleCommand);
BMPSAN_MESSAGE(std::string);
BMPSAN_MESSAGE(uint64_t);

}  // namespace bmpsan::sandbox
