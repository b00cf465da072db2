#include "parse/foreign_format.h"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "parse/header.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

struct ForeignFormat {
  size_t at;
  absl::string_view magic;
  absl::string_view name;
};

constexpr ForeignFormat kForeignFormats[] = {
    {0, "\x89PNG", "a PNG"},
    {0, "\xFF\xD8\xFF", "a JPEG"},
    {0, "GIF8", "a GIF"},
    {8, "WEBP", "a WebP"},
    {8, "ACON", "an animated cursor (ANI)"},
    {0, {"II*\0", 4}, "a TIFF"},
    {0, {"MM\0*", 4}, "a TIFF"},
    {0, {"\0\0\1\0", 4}, "a Windows ICO, which --ico reads"},
    {0, {"\0\0\2\0", 4}, "a Windows cursor (ICO)"},
    {0, "\x1F\x8B", "gzip data, which has to be unpacked first"},
    {0, "PK\3\4", "a ZIP archive"},
};

bool HasAny(absl::string_view text,
            std::initializer_list<absl::string_view> words) {
  return std::ranges::any_of(words, [text](absl::string_view word) {
    return absl::StrContains(text, word);
  });
}

// The brands of an ISO media file are listed in its first box.
absl::string_view NameMediaFile(Reader start) {
  const uint32_t size = start.BigEndianNumber(4);
  if (AsText(start.Take(4).bytes()) != "ftyp") return "";
  const absl::string_view brands =
      AsText(start.Take(ClampToSize(SaturatingSub(size, 8))).bytes());
  if (HasAny(brands, {"avif", "avis"})) return "an AVIF";
  if (HasAny(brands, {"hei", "hev", "mif1", "msf1"})) return "a HEIC";
  return "";
}

absl::string_view NameMarkup(absl::string_view lower) {
  if (HasAny(lower, {"<!doctype html", "<html"})) return "HTML";
  if (HasAny(lower, {"<svg", "<!doctype svg"})) return "an SVG";
  if (HasAny(lower, {"<head", "<body", "<title", "<meta", "<script", "<div",
                     "<h1", "<p>", "<br"})) {
    return "HTML";
  }
  return absl::StartsWith(lower, "<?xml") ? "XML" : "";
}

// Any word is valid base64, so this asks for a long line in both letter cases,
// or for "Qk", which is how "BM" begins when it is encoded.
bool IsBase64(absl::string_view text) {
  const auto in_alphabet = [](char letter) {
    return absl::ascii_isalnum(static_cast<uint8_t>(letter)) ||
           absl::StrContains("+/-_=\r\n", letter);
  };
  if (!std::ranges::all_of(text, in_alphabet)) return false;
  const absl::string_view line = text.substr(0, text.find_first_of("\r\n"));
  return (line.size() >= 8 && absl::StartsWith(line, "Qk")) ||
         (line.size() >= 60 && line != absl::AsciiStrToLower(line) &&
          line != absl::AsciiStrToUpper(line));
}

absl::string_view NameText(absl::string_view text) {
  text = absl::StripAsciiWhitespace(absl::StripPrefix(text, "\xEF\xBB\xBF"));
  text = absl::StripSuffix(absl::StripPrefix(text, "\""), "\"");
  const std::string lower = absl::AsciiStrToLower(text);
  if (absl::StartsWith(text, "%PDF-")) return "a PDF";
  if (absl::StartsWith(lower, "data:")) {
    return "a data URL, which has to be decoded first";
  }
  if (absl::StartsWith(text, "version https://git-lfs")) {
    return "a Git LFS pointer, in place of the file that it stands for";
  }
  if (absl::StartsWith(text, "<")) return NameMarkup(lower);
  return IsBase64(text) ? "base64, which has to be decoded first" : "";
}

absl::string_view NameFormat(Reader start) {
  for (const ForeignFormat& other : kForeignFormats) {
    if (AsText(start.Slice(other.at, other.magic.size()).bytes()) ==
        other.magic) {
      return other.name;
    }
  }
  const absl::string_view name = NameMediaFile(start);
  return name.empty() ? NameText(AsText(start.bytes())) : name;
}

enum class ByteOrder : uint8_t { kLittleEndian, kBigEndian };

// Whether there is a known size at `offset`, and one plane where that puts it.
bool HasInfoHeader(Reader start, size_t offset,
                   ByteOrder order = ByteOrder::kLittleEndian) {
  const auto number = [&](const FieldSpec& spec) {
    Reader bytes = start.Slice(offset + spec.at, spec.size);
    return order == ByteOrder::kBigEndian ? bytes.BigEndianNumber(spec.size)
                                          : bytes.Number(spec.size);
  };
  const std::optional<HeaderKind> kind =
      HeaderKindOf(number(field::kHeaderSize));
  return kind && number(kind == HeaderKind::kCore ? field::kCorePlanes
                                                  : field::kPlanes) == 1;
}

std::optional<size_t> FindBmp(Reader start) {
  const absl::string_view text = AsText(start.bytes());
  for (size_t at = text.find("BM"); at != absl::string_view::npos;
       at = text.find("BM", at + 1)) {
    if (HasInfoHeader(start, at + kFileHeaderSize)) return at;
  }
  return std::nullopt;
}

// Of text this quotes enough to recognise its first line.
std::string Beginning(Reader start) {
  absl::string_view quoted = AsText(start.Slice(0, 8).bytes());
  if (IsPlainText(start)) {
    quoted = AsText(start.Slice(0, 32).bytes());
    quoted = quoted.substr(0, quoted.find_first_of("\r\n", 1));
  }
  return absl::StrCat("begins with \"", Printable(quoted), "\"");
}

// Empty if nothing is known.
std::string DescribeContents(Reader start) {
  const absl::string_view name = NameFormat(start);
  if (name.empty() && IsPlainText(start)) {
    return absl::StrCat("it looks like plain text, and ", Beginning(start));
  }
  std::string words = name.empty() ? "" : absl::StrCat("it looks like ", name);
  if (const std::optional<size_t> offset = FindBmp(start)) {
    absl::StrAppend(&words, name.empty() ? "" : "; ", "a BMP begins at offset ",
                    *offset);
  }
  return words;
}

constexpr char kBigEndianHeader[] =
    "the header is big-endian, but a BMP's numbers are little-endian";

}  // namespace

bool IsPlainText(Reader start) {
  // A picture that is cut off sooner may have no zero yet.
  constexpr size_t kShortest = 5;
  return start.size() >= kShortest &&
         std::ranges::all_of(start.bytes(), [](uint8_t byte) {
           return absl::ascii_isspace(byte) ||
                  (!absl::ascii_iscntrl(byte) && byte != 0xFF);
         });
}

std::string UnlessPlainText(Window& window, std::string fault) {
  const Reader start = window.View(0, kBytesToIdentify);
  return IsPlainText(start) ? DescribeForeignFile(start) : std::move(fault);
}

std::string DescribeForeignFile(Reader start) {
  if (start.empty()) return "the file is empty";
  std::string words = DescribeContents(start);
  if (words.empty()) {
    if (start.size() >= 12 && HeaderKindOf(Reader(start).Number(4))) {
      return "there is no file header; it looks like a packed DIB, which --dib "
             "reads";
    }
    words = HasInfoHeader(start, kFileHeaderSize, ByteOrder::kBigEndian)
                ? kBigEndianHeader
                : "it " + Beginning(start);
  }
  return "this is not a BMP; " + words;
}

std::string ExplainUnknownHeader(Reader start, bool dib) {
  if (HasInfoHeader(start, dib ? 0 : kFileHeaderSize, ByteOrder::kBigEndian)) {
    return kBigEndianHeader;
  }
  const bool has_file_header = absl::StartsWith(AsText(start.bytes()), "BM");
  if (dib) {
    return has_file_header ? "the file begins with a file header, so it is no "
                             "packed DIB; leave out --dib"
                           : DescribeContents(start);
  }
  if (has_file_header && HasInfoHeader(start, kFileHeaderSize + 2)) {
    return "the file header has 16 bytes, not 14: its writer's struct was not "
           "packed";
  }
  return "";
}

std::string ExplainUnknownMember(Reader start) {
  const absl::string_view text = AsText(start.bytes());
  if (absl::StartsWith(text, "BM")) {
    return "the member begins with the file header of a BMP, which an icon "
           "must leave out";
  }
  if (absl::StartsWith(text, "\x89PNG")) {
    return "the member is a PNG whose signature is damaged, as by a transfer "
           "as text";
  }
  const absl::string_view name = NameFormat(start);
  return name.empty() ? "" : absl::StrCat("the member looks like ", name);
}

}  // namespace bmpsan
