#include "parse/signature.h"

#include "parse/fields.h"
#include "parse/foreign_format.h"

namespace bmpsan {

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
  const Reader start = context.window.View(0, kBytesToIdentify);
  const std::optional<Container> container = ContainerOf(start);
  if (!container) {
    context.findings.Add(Code::kNotBmp,
                         {RawFileHeader(start)[field::kType].range},
                         DescribeForeignFile(start));
  }
  return container;
}

}  // namespace bmpsan
