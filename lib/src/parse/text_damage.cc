#include "parse/text_damage.h"

#include <array>
#include <optional>

#include "absl/strings/str_cat.h"
#include "parse/container.h"
#include "parse/format.h"
#include "parse/header.h"
#include "parse/palette.h"
#include "parse/pixel_layout.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

constexpr size_t kLongestHeaders = kFileHeaderSize + kLargestInfoHeader;

struct NamedTransfer {
  TextTransfer transfer;
  absl::string_view name;
};

constexpr NamedTransfer kTransfers[] = {
    {{.crlf = true}, "every LF became CRLF"},
    {{.utf8 = true}, "it was recoded to UTF-8"},
    {{.crlf = true, .utf8 = true},
     "it was recoded to UTF-8, and every LF became CRLF"},
};

// Where headers say that the pixels end; 0 if they do not say.
struct DeclaredEnd {
  uint64_t by_rows = 0;
  uint64_t by_image_size = 0;
};

DeclaredEnd ReadDeclaredEnd(Reader bytes, const Options& options) {
  std::optional<RawFileHeader> file;
  if (!options.dib) file.emplace(bytes.Take(kFileHeaderSize));
  const uint32_t size = Reader(bytes).Number(4);
  const std::optional<HeaderKind> kind = HeaderKindOf(size);
  if (!kind) return {};
  Header header = {file, RawInfoHeader(bytes.Slice(0, size)), *kind, 0};
  Findings discarded(options);
  header.image = ValidateFormat(discarded, header, Container::kBitmap);
  if (!header.image) return {};
  const uint64_t start = file ? (*file)[field::kPixelOffset].bits()
                              : DeclaredPalette(header, *header.image).end() +
                                    MaskBytesAfter(header);
  return {SaturatingAdd(start, DeclaredLength(header)),
          start + header.info[field::kImageSize].bits()};
}

// The length that the file gave for itself before a transfer.
struct StatedLength {
  uint64_t value = 0;
  uint64_t lost_bits = 0;  // They are 0 in `value`.
};

StatedLength ReadStatedLength(Reader text, TextTransfer transfer,
                              const Options& options) {
  std::array<uint8_t, kLongestHeaders> headers = {};
  std::array<uint8_t, kLongestHeaders> lost = {};
  const size_t needed = options.dib ? kLongestHeaders : kFileHeaderSize;
  for (size_t i = 0; i < needed; ++i) {
    const OriginalByte byte = TakeOriginalByte(text, transfer);
    headers[i] = byte.value;
    lost[i] = byte.loss == TextLoss::kNone ? 0 : 0xFF;
  }
  if (options.dib) {
    // A packed DIB has no bfSize, and ends with its pixels.
    const bool is_dib = HeaderKindOf(Reader(headers).Number(4)).has_value();
    return {is_dib ? ReadDeclaredEnd(Reader(headers), options).by_rows
                   : kSaturated};
  }
  return {RawFileHeader(Reader(headers))[field::kFileSize].bits(),
          RawFileHeader(Reader(lost))[field::kFileSize].bits()};
}

// Whether the file is of a kind that states its length, and does not have it.
bool MissesStatedLength(Reader start, uint64_t size, const Options& options) {
  if (!options.dib && (ContainerOf(start) != Container::kBitmap ||
                       RawFileHeader(start)[field::kFileSize].bits() == size)) {
    return false;
  }
  const DeclaredEnd end = ReadDeclaredEnd(start, options);
  return end.by_rows != size && end.by_image_size != size;
}

absl::string_view DescribeLoss(TextLoss loss) {
  if (loss == TextLoss::kNone) return "";
  return loss == TextLoss::kReplaced
             ? "; the bytes that were replaced by U+FFFD are lost"
             : "; its code page is not known";
}

}  // namespace

std::unique_ptr<RestoredText> UndoTextDamage(Input& received, Window& window,
                                             const Options& options,
                                             Findings& findings) {
  const uint64_t size = received.size();
  if (size > options.limits.max_input_size) return nullptr;
  const Reader start = window.View(0, kLongestHeaders * kLongestCharacter);
  if (!MissesStatedLength(start, size, options)) return nullptr;

  for (const auto& [transfer, name] : kTransfers) {
    const StatedLength stated = ReadStatedLength(start, transfer, options);
    if (stated.value >= size) continue;
    if (!transfer.utf8 && size - stated.value > stated.value) continue;
    auto restored = std::make_unique<RestoredText>(received, transfer);
    restored->Measure();
    const TextLoss loss = restored->loss();
    const bool has_that_length =
        restored->size() < size &&
        (restored->size() & ~stated.lost_bits) == stated.value;
    // One U+FFFD may stand for several bytes, so no length can be expected.
    if (loss == TextLoss::kImpossible ||
        (loss != TextLoss::kReplaced && !has_that_length)) {
      continue;
    }

    Finding finding = {
        .range = options.dib ? RawHeader<4>(start)[field::kHeaderSize].range
                             : RawFileHeader(start)[field::kFileSize].range,
        .beyond_salvage = loss != TextLoss::kNone};
    if (loss != TextLoss::kReplaced) {
      finding.found = ClampToSigned(restored->size());
      finding.expected = ClampToSigned(size);
    }
    findings.Add(
        Code::kTextModeDamage, finding,
        absl::StrCat("the file was moved as text, and grew to ",
                     Count(size, "byte"), ": ", name, DescribeLoss(loss)));
    if (loss != TextLoss::kNone) break;
    return restored;
  }
  return nullptr;
}

}  // namespace bmpsan
