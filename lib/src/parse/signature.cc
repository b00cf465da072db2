#include "parse/signature.h"

#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "parse/header.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

struct Lookalike {
  size_t at;
  absl::string_view magic;
  absl::string_view name;
};

constexpr Lookalike kLookalikes[] = {
    {0, "\x89PNG", "a PNG"},
    {0, "\xFF\xD8\xFF", "a JPEG"},
    {0, "GIF8", "a GIF"},
    {8, "WEBP", "a WebP"},
    {0, {"II*\0", 4}, "a TIFF"},
    {0, {"MM\0*", 4}, "a TIFF"},
    {0, {"\0\0\1\0", 4}, "a Windows ICO"},
    {0, {"\0\0\2\0", 4}, "a Windows cursor (ICO)"},
};

std::string DescribeStranger(Reader start) {
  if (start.empty()) return "the file is empty";
  for (const Lookalike& other : kLookalikes) {
    if (AsText(start.Slice(other.at, other.magic.size()).bytes()) ==
        other.magic) {
      return absl::StrCat("this is not a BMP; it looks like ", other.name);
    }
  }
  if (start.size() >= 12 && DialectOf(start.Slice(0, 4).Number(4))) {
    return "there is no file header; it looks like a packed DIB, which --dib "
           "reads";
  }
  return absl::StrCat("this is not a BMP; it begins with \"",
                      Printable(AsText(start.Take(8).bytes())), "\"");
}

}  // namespace

std::optional<Container> ContainerOf(Reader bytes) {
  const absl::string_view signature = AsText(bytes.Take(2).bytes());
  for (const Container container :
       {Container::kBitmap, Container::kArray, Container::kIcon,
        Container::kPointer, Container::kColourIcon,
        Container::kColourPointer}) {
    if (signature == Name(container)) return container;
  }
  return std::nullopt;
}

std::optional<Container> IdentifyFile(Context& context) {
  const Reader start = context.window.View(0, 12);
  const std::optional<Container> container = ContainerOf(start);
  if (!container) {
    context.findings.Add(Code::kNotBmp, {FileRecord(start)[field::kType].place},
                         DescribeStranger(start));
  }
  return container;
}

}  // namespace bmpsan
