// Archives of one harmless text file, which break the format in ways that some
// reader puts up with. None has a record that is a signature by itself.

#ifndef BMPSAN_TESTS_SUPPORT_ODD_ZIPS_H_
#define BMPSAN_TESTS_SUPPORT_ODD_ZIPS_H_

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <ostream>
#include <string>
#include <vector>

#include "support/builder.h"

namespace bmpsan::test {

inline constexpr char kZippedNote[] = "hello";

enum class ZipReader : uint8_t { kUnzip, kPython, kSevenZip, kJava };

struct OddZip {
  std::string name = {};
  ZipReader reader = ZipReader::kUnzip;  // One that opens it.

  uint32_t gap = 0;  // Between the directory and the end record.
  uint32_t version = 64;
  uint32_t method = 0;  // As the entry's own header has it.
  std::string path = "note.txt";
  uint32_t descriptor_width = 0;  // Of the sizes after the file, if any.
  uint32_t directory_version = 20;
  uint32_t entry_comment = 0;
  bool absolute = false;  // Whether offsets count the picture before it.
  bool zip64 = false;
  bool has_end = true;
  uint32_t disk = 0;
  uint32_t entries_here = 2;
  uint32_t entries = 1;
  uint32_t size_error = 0;
  uint32_t offset_error = 0;
  uint32_t comment = 0;
  uint32_t comment_error = 0;

  friend void PrintTo(const OddZip& zip, std::ostream* out) {
    *out << zip.name;
  }
};

inline std::vector<OddZip> OddZips() {
  using enum ZipReader;
  // With a method of 77 only the end record leads to the directory.
  return {
      {"WrongCountOnThisDisk", kUnzip},
      {.name = "Version255",
       .reader = kJava,
       .version = 255,
       .directory_version = 255},
      {.name = "WrongMethodInTheEntry", .reader = kPython, .method = 77},
      {.name = "NoEntriesCounted",
       .reader = kJava,
       .method = 77,
       .entries_here = 0,
       .entries = 0},
      {.name = "TooManyCounted",
       .reader = kPython,
       .method = 77,
       .entries_here = 99,
       .entries = 99},
      {.name = "OnAnotherDisk",
       .reader = kPython,
       .method = 77,
       .disk = 7,
       .entries_here = 1},
      {.name = "Comment", .reader = kPython, .method = 77, .comment = 3000},
      {.name = "WrongCommentLength", .reader = kUnzip, .comment_error = 999},
      {.name = "AbsoluteOffsets",
       .reader = kJava,
       .method = 77,
       .absolute = true},
      {.name = "Zip64", .reader = kPython, .method = 77, .zip64 = true},
      {.name = "Zip64WithAbsoluteOffsets",
       .reader = kUnzip,
       .absolute = true,
       .zip64 = true},
      {.name = "LongName",
       .reader = kUnzip,
       .version = 20,
       .path = std::string(600, 'n')},
      {.name = "ControlInTheName",
       .reader = kUnzip,
       .version = 20,
       .path = "\1note.txt"},
      {.name = "FarDirectory",
       .reader = kPython,
       .method = 77,
       .entry_comment = 65535},
      {.name = "GapBeforeTheEnd",
       .reader = kUnzip,
       .gap = 500,
       .absolute = true},
      {.name = "WrongSize",
       .reader = kUnzip,
       .absolute = true,
       .size_error = 40},
      {.name = "WrongOffset", .reader = kSevenZip, .offset_error = 9},
      {.name = "WrongSizeAndOffset",
       .reader = kSevenZip,
       .size_error = 40,
       .offset_error = 9},
      {.name = "NoEnd", .reader = kSevenZip, .has_end = false},
      {.name = "Descriptor", .reader = kUnzip, .descriptor_width = 4},
      {.name = "DescriptorAndNoEnd",
       .reader = kSevenZip,
       .descriptor_width = 4,
       .has_end = false},
      {.name = "WideDescriptorAndNoEnd",
       .reader = kSevenZip,
       .descriptor_width = 8,
       .has_end = false},
  };
}

// The archive's bytes, for it to stand at offset `start`.
inline Bytes ZipBytes(const OddZip& zip, size_t start) {
  constexpr uint64_t kCrc = 0x3610A686;
  constexpr uint64_t kSize = sizeof(kZippedNote) - 1;
  constexpr uint64_t kDate = 0x21;
  Bytes out;
  const auto text = [&](const std::string& bytes) {
    out.insert(out.end(), bytes.begin(), bytes.end());
  };
  const auto numbers = [&](size_t width, std::initializer_list<uint64_t> all) {
    for (const uint64_t number : all) AppendInteger(out, number, width);
  };
  const uint64_t base = zip.absolute ? start : 0;
  const uint64_t flags = zip.descriptor_width > 0 ? 8 : 0;
  const uint64_t early_size = zip.descriptor_width > 0 ? 0 : kSize;

  text("PK\3\4");
  numbers(2, {zip.version, flags, zip.method, 0, kDate});
  numbers(4, {kCrc, early_size, early_size});
  numbers(2, {zip.path.size(), 0});
  text(zip.path + kZippedNote);
  if (zip.descriptor_width > 0) {
    text("PK\7\10");
    numbers(4, {kCrc});
    numbers(zip.descriptor_width, {kSize, kSize});
  }

  const uint64_t directory = out.size();
  text("PK\1\2");
  numbers(2, {20, zip.directory_version, flags, 0, 0, kDate});
  numbers(4, {kCrc, kSize, kSize});
  numbers(2, {zip.path.size(), 0, zip.entry_comment, 0, 0});
  numbers(4, {0, base});
  text(zip.path + std::string(zip.entry_comment, 'x'));
  uint64_t size = out.size() - directory - zip.size_error;
  uint64_t offset = base + directory + zip.offset_error;
  text(std::string(zip.gap, 'x'));
  if (!zip.has_end) return out;

  if (zip.zip64) {
    const uint64_t end64 = base + out.size();
    text("PK\6\6");
    numbers(8, {44});
    numbers(2, {45, 45});
    numbers(8, {0, 1, 1, size, offset});
    text("PK\6\7");
    numbers(4, {0, end64, 0, 1});
    size = offset = 0xFFFFFFFF;
  }
  text("PK\5\6");
  numbers(2, {zip.disk, zip.disk, zip.zip64 ? 0xFFFF : zip.entries_here,
              zip.entries});
  numbers(4, {size, offset});
  numbers(2, {zip.comment + zip.comment_error});
  text(std::string(zip.comment, 'x'));
  return out;
}

// A black canonical file whose last pixels are the archive.
inline File PictureWith(const OddZip& zip) {
  const size_t size = ZipBytes(zip, 0).size();
  Bitmap bitmap = MakeBitmap({}, 64, static_cast<uint32_t>(size / 192 + 3));
  std::ranges::fill(bitmap.samples, 0);
  const File file = Build(bitmap);
  const size_t start = file.bytes.size() - size;
  return file.Put(start, ZipBytes(zip, start));
}

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_ODD_ZIPS_H_
