#include "parse/accounting.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// Up to three zero bytes, with which some writers align what follows.
bool IsAlignment(Window& window, ByteRange range) {
  if (range.length > 3) return false;
  const Reader bytes = window.View(range.offset, ClampToSize(range.length));
  return bytes.size() == range.length && bytes.AllZero();
}

// Reports bytes that belong to no part, and says what they are.
Part ReportUnused(const Context& context, ByteRange range, bool after_pixels) {
  const Finding finding = {range, ClampToSigned(range.length), 0};
  if (after_pixels && IsAlignment(context.window, range)) {
    context.findings.Add(
        Code::kAlignmentPadding, finding,
        "the pixels are followed by " + Count(range.length, "zero byte"));
    return Part::kPadding;
  }
  if (range.end() == context.input.size()) {
    context.findings.Add(
        Code::kTrailingData, finding,
        absl::StrFormat("the file goes on for %s after its last part",
                        Count(range.length, "byte")));
    return Part::kTrailer;
  }
  context.findings.Add(
      Code::kGapBeforePixels, finding,
      absl::StrFormat("a gap of %s belongs to no part of the file",
                      Count(range.length, "byte")));
  return Part::kGap;
}

PartList WithUnusedBytes(const Context& context, PartList used) {
  std::ranges::sort(used.all(), {}, [](const FilePart& each) {
    return std::tuple(each.range.offset, each.part, each.member);
  });
  PartList all = used;
  uint64_t covered = 0;
  bool after_pixels = false;
  const auto add_unused_before = [&](uint64_t offset) {
    if (offset <= covered) return;
    const ByteRange range = {covered, offset - covered};
    all.Add(ReportUnused(context, range, after_pixels), range, 0);
  };
  for (const FilePart& each : used.all()) {
    add_unused_before(each.range.offset);
    if (each.range.end() > covered) {
      covered = each.range.end();
      after_pixels = each.part == Part::kPixels;
    }
  }
  add_unused_before(context.input.size());
  return all;
}

}  // namespace

void CheckDeclaredSize(const Context& context, const Bitmap& bitmap,
                       uint64_t length) {
  if (!bitmap.declared_size) return;
  const uint32_t declared = bitmap.declared_size->bits();
  if (declared == length) return;
  if (declared == 0 && IsUncompressed(bitmap.image.compression)) return;
  if (bitmap.image.container == Container::kWindowsIcon) {
    if (IsEmbedded(bitmap.image.compression)) {
      return CheckEntryLength(context.findings, *bitmap.declared_size, length);
    }
    if (declared == length + DimensionsOf(bitmap.image).mask_size()) return;
  }
  if (declared > length &&
      IsAlignment(context.window,
                  {bitmap.pixels.offset + length, declared - length})) {
    return;
  }
  context.findings.Add(
      Code::kImageSizeMismatch,
      bitmap.declared_size->Expected(ClampToSigned(length)),
      absl::StrFormat("biSizeImage is %d, but the pixels take %s", declared,
                      Count(length, "byte")));
}

void CheckEntryLength(Findings& findings, const Field& declared,
                      uint64_t length) {
  if (declared.bits() == length) return;
  findings.Add(
      Code::kIconEntryMismatch, declared.Expected(ClampToSigned(length)),
      absl::StrFormat("the entry's length is %d, but its member has %s",
                      declared.value, Count(length, "byte")));
}

PartList AccountForBytes(const Context& context, const Layout& layout,
                         const StreamLengths& streams) {
  PartList parts = layout.parts;
  for (const auto& [bitmap, length, is_complete] : streams) {
    parts.Add(Part::kPixels, {bitmap->pixels.offset, length}, bitmap->member);
    if (is_complete) CheckDeclaredSize(context, *bitmap, length);
  }
  return layout.complete() ? WithUnusedBytes(context, std::move(parts)) : parts;
}

}  // namespace bmpsan
