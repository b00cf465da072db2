// Makes a valid file of any form, for a test to change one thing in.
//
//   Bitmap bitmap = MakeBitmap({.bits = 8, .compression = Compression::kRle8});
//   File file = Build(bitmap).Set("bfSize", 0);
//   Bytes expected = CanonicalFile(Shown(bitmap));
//
// Misuse, such as a field that the file does not have, aborts.

#ifndef BMPSAN_TESTS_SUPPORT_BUILDER_H_
#define BMPSAN_TESTS_SUPPORT_BUILDER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "bmpsan/inspect.h"
#include "support/bitmap.h"
#include "support/encoders.h"
#include "support/generate.h"
#include "support/picture.h"

namespace bmpsan::test {

struct Region {
  Part part = Part::kUnread;
  // A field has the name that Windows gives it, under any header: "bfOffBits",
  // "biWidth", "bV5RedMask". Empty for a whole part. builder.cc has them all.
  std::string_view field;
  size_t offset = 0;
  size_t length = 0;

  size_t end() const { return offset + length; }
};

// Where a file has several of a field or part, `n` counts them from 0.
struct File {
  Bytes bytes;
  // For each byte, the bits that are not the picture: padding, gaps, trailers,
  // unused palette entries, fields without effect. Changing only these never
  // changes the output.
  Bytes spare = {};
  // In order, and they cover the file as built.
  std::vector<Region> parts = {};
  std::vector<Region> fields = {};  // In order.
  bool dib = false;                 // It must be read with `Options::dib`.

  Region Find(Part part, size_t n = 0) const;
  Region Find(std::string_view field, size_t n = 0) const;
  uint64_t Get(std::string_view field, size_t n = 0) const;

  // These return a changed copy. They do not update other fields to match.
  [[nodiscard]] File Set(std::string_view field, int64_t value,
                         size_t n = 0) const;
  [[nodiscard]] File Add(std::string_view field, int64_t change,
                         size_t n = 0) const;
  [[nodiscard]] File Put(size_t offset, const Bytes& replacement) const;
  [[nodiscard]] File Truncate(size_t size) const;
  // Sets all the spare bits at random.
  [[nodiscard]] File RandomizeSpareBits(Random& random) const;
};

File Build(const Bitmap& bitmap);
File Build(const Icon& icon);
// A bitmap array, with all headers ahead of all pixels.
File Build(const std::vector<Member>& array);
File BuildPackedDib(const Bitmap& bitmap);

// These damage a file as a transfer in text mode does.

// Puts a CR before every LF.
Bytes WithCrlf(const Bytes& file);

// As git does for `eol=crlf`, which leaves a CRLF alone, and for `eol=lf`.
Bytes WithGitCrlf(const Bytes& file);
Bytes WithLf(const Bytes& file);

// Reads the bytes as Latin-1, and writes them as UTF-8.
Bytes InUtf8(const Bytes& file);

// Writes U+FFFD for every byte that is not ASCII.
Bytes WithReplacements(const Bytes& file);

// Writes `text` for every `byte`.
Bytes Replacing(const Bytes& file, uint8_t byte, std::string_view text);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_BUILDER_H_
