#include "scan/confirm_binary.h"

#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"

namespace bmpsan {
namespace {

inline uint32_t NumberAt(const Reader& bytes, size_t at, size_t width) {
  return bytes.Slice(at, width).Number(width);
}

bool IsOneOf(uint32_t value, std::initializer_list<uint32_t> known) {
  return absl::c_linear_search(known, value);
}

}  // namespace

bool IsZipEntry(Reader bytes) {
  const uint32_t version = NumberAt(bytes, 4, 1);
  const uint32_t method = NumberAt(bytes, 8, 2);
  const uint32_t name_length = NumberAt(bytes, 26, 2);
  const uint32_t name_start = NumberAt(bytes, 30, 1);
  return version <= 63 && IsOneOf(method, {0, 8, 9, 12, 14, 93, 95, 98, 99}) &&
         name_length > 0 && name_length < 512 && name_start >= ' ';
}

// Most unzippers start here, and trust little in the entries' own headers.
bool IsZipDirectoryEnd(Reader bytes) {
  constexpr uint32_t kSmallestEntry = 46;
  const uint32_t disk_numbers = NumberAt(bytes, 4, 4);
  const uint32_t entries_here = NumberAt(bytes, 8, 2);
  const uint32_t entries = NumberAt(bytes, 10, 2);
  const uint32_t directory_size = NumberAt(bytes, 12, 4);
  return disk_numbers == 0 && entries > 0 && entries == entries_here &&
         directory_size >= entries * kSmallestEntry;
}

bool IsPdfHeader(Reader bytes) {
  bytes.Take(6);  // "%PDF-1"
  if (bytes.U8() != '.') return false;
  // Readers take a version with no minor number.
  const uint8_t minor = bytes.U8();
  return absl::ascii_isdigit(minor) || minor == '\n' || minor == '\r';
}

bool IsElfHeader(Reader bytes) {
  const uint32_t byte_order = NumberAt(bytes, 5, 1);
  const uint32_t version = NumberAt(bytes, 6, 1);
  return IsOneOf(byte_order, {1, 2}) && version == 1;
}

// A longer stub is out of reach, but IsPeHeader finds what it points to.
bool IsDosStub(Reader bytes) {
  constexpr uint32_t kPeMagic = 0x4550;
  const Reader header = bytes.Slice(NumberAt(bytes, 60, 4), 4);
  return header.size() == 4 && NumberAt(header, 0, 4) == kPeMagic;
}

bool IsPeHeader(Reader bytes) {
  const uint32_t machine = NumberAt(bytes, 4, 2);
  const uint32_t optional_magic = NumberAt(bytes, 24, 2);
  return IsOneOf(machine, {0x014C, 0x8664, 0xAA64, 0x01C0, 0x01C4, 0x0200}) &&
         IsOneOf(optional_magic, {0x010B, 0x020B});
}

}  // namespace bmpsan
