// Blind changes seldom make several fields agree, and a decoder refuses most
// files in which they do not. So the main edit chooses some of a picture's
// properties anew, and then makes its tables, pixels and sizes fit them.
//
// It shares no code with the parser, whose blind spots it would otherwise have.
// It allocates nothing, so a C program can link it without the C++ runtime.

#include "bmpsan/mutator.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <span>

#include "harness/rng.h"

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
extern "C" void __msan_unpoison(const volatile void* data, size_t size);

namespace bmpsan::fuzz {
namespace {

// A field's position, counted from the start of its header.
struct Field {
  size_t offset;
  size_t size;
};

constexpr uint32_t kFileHeaderSize = 14;
constexpr Field kSignature = {0, 2}, kFileSize = {2, 4}, kReserved = {6, 4},
                kPixelOffset = {10, 4};
constexpr Field kNextMember = kReserved;
constexpr Field kHeaderSize = {0, 4}, kCompression = {16, 4},
                kImageSize = {20, 4}, kColourCount = {32, 4},
                kColourSpace = {56, 4}, kProfileOffset = {112, 4},
                kProfileSize = {116, 4};
enum : uint32_t { kRgb, kRle8, kRle4, kMasks, kJpegOrRle24, kPng, kAlphaMasks };

// A Windows icon's directory, and each of its entries.
constexpr uint32_t kIconMagic = 0x10000, kIconHeaderSize = 6, kEntrySize = 16;
constexpr Field kIconCount = {4, 2}, kEntryWidth = {0, 1},
                kEntryHeight = {1, 1}, kEntryLength = {8, 4},
                kEntryOffset = {12, 4};

constexpr uint32_t Tag(const char* two) {
  return static_cast<uint32_t>(two[0] | two[1] << 8);
}

struct Format {
  uint32_t depth;
  uint32_t compression;
};
constexpr Format kUsualFormats[] = {
    {1, kRgb},  {4, kRgb},  {8, kRgb},  {16, kRgb},   {24, kRgb},
    {32, kRgb}, {8, kRle8}, {4, kRle4}, {16, kMasks}, {32, kMasks}};
// The first is Huffman.
constexpr Format kRareFormats[] = {
    {1, kMasks}, {24, kJpegOrRle24}, {2, kRgb}, {64, kRgb}, {32, kAlphaMasks}};

// Edits one of the bitmaps in a file, in place. Reads past the end give zeros,
// and writes past it are dropped. Sizes are worked out in 32 bits on purpose:
// where one wraps, the file gets the length that a careless decoder expects.
class BmpEditor {
 public:
  BmpEditor(std::span<uint8_t> room, size_t size, unsigned int seed)
      : room_(room.first(std::min<size_t>(room.size(), INT32_MAX))),
        size_(static_cast<uint32_t>(std::min(size, room_.size()))),
        rng_(seed) {
    if (Get(0, {0, 4}) == kIconMagic) {
      entry_ =
          kIconHeaderSize + kEntrySize * rng_.Below(std::max(Entries(), 1U));
      info_ = std::min(Get(*entry_, kEntryOffset), size_);
    } else if (Get(0, {1, 1}) != 0) {  // Otherwise it is a packed DIB.
      header_ = Get(0, kSignature) == Tag("BM") ? 0 : AnyFileHeader();
      info_ = *header_ + kFileHeaderSize;
    }
    pixels_ = std::min(
        size_, header_ ? Get(*header_, kPixelOffset) : InfoEnd() + Tables());
  }

  uint32_t size() const { return size_; }
  uint64_t Area() const { return uint64_t{Info(Width())} * Rows(); }

  void Edit() {
    if (rng_.OneIn(48)) return AddArrayHeader();
    if (rng_.OneIn(48)) return AddIconEntry();
    if (rng_.OneIn(48)) return Resize(0, info_, 0);  // Leaves a packed DIB.
    if (rng_.OneIn(48)) return ChangeStride();
    if (rng_.OneIn(48)) return TransferAsText();
    if (rng_.OneIn(8)) return Truncate();
    const bool redraw = !rng_.OneIn(4);
    if (redraw) Redraw();
    if (!redraw || rng_.OneIn(3)) {
      const uint64_t area = Area();
      SetAnyField();
      Settle(area);
    }
    if (rng_.OneIn(8)) Truncate();
  }

  // Follows a change that knew nothing of the other fields.
  void Settle(uint64_t area_before) {
    AvoidSlowSize(area_before);
    if (rng_.OneIn(Area() == area_before ? 8 : 2)) Fit();
  }

 private:
  // Choosing a picture's properties.

  void Redraw() {
    const uint64_t area = Area();
    const bool anew = rng_.OneIn(8) || Info(Planes()) != 1;
    if (anew) StartAnew();
    const uint32_t odds = anew ? 1 : rng_.Pick({2U, 4U});
    if (rng_.OneIn(odds)) SetHeaderSize();
    if (rng_.OneIn(odds)) SetFormat();
    if (rng_.OneIn(odds)) SetSize();
    if (rng_.OneIn(odds)) SetColourCount();
    AvoidSlowSize(area);
    if (!IsEmbedded()) size_ = std::min(size_, std::max(pixels_, InfoEnd()));
    Fit();
    if (Info(Depth()) > 8) SetMasks();
    if (Info(kHeaderSize) >= 124 && rng_.OneIn(2)) AddProfile();
  }

  void StartAnew() {
    size_ = 0;
    Resize(0, 0, kFileHeaderSize + 40);
    Put(0, kSignature, Tag("BM"));
    header_ = 0;
    entry_ = std::nullopt;
    info_ = kFileHeaderSize;
    pixels_ = size_;
    Put(info_, kHeaderSize, 40);
  }

  void SetHeaderSize() {
    const uint32_t width = Info(Width());
    const uint32_t height = Info(Height());
    const uint32_t depth = Info(Depth());
    const uint32_t size = rng_.Pick({12U, 40U, 40U, 40U, 52U, 56U, 64U, 108U,
                                     124U, 124U, 16 + 4 * rng_.Below(64U)});
    pixels_ = std::max(pixels_, InfoEnd()) - InfoEnd() + info_ + size;
    Resize(info_, InfoEnd() - info_, size);
    Put(info_, kHeaderSize, size);
    SetInfo(Width(), width);
    SetInfo(Height(), height);
    SetInfo(Planes(), 1);
    SetInfo(Depth(), depth);
  }

  void SetFormat() {
    const Format any = {rng_.Pick({0U, 1U, 4U, 8U, 16U, 24U, 32U}),
                        rng_.Below(7U)};
    const Format format = rng_.OneIn(4)
                              ? rng_.Pick({rng_.Pick(kRareFormats), any})
                              : rng_.Pick(kUsualFormats);
    SetInfo(Depth(), format.depth);
    SetInfo(kCompression, format.compression);
  }

  // Half of the sizes take a row or the whole picture just past a power of two,
  // where a buffer ends or a number wraps. The other side is then mostly short,
  // so that the file is small and quick to decode.
  void SetSize() {
    uint32_t width = 1 + rng_.Below(rng_.Pick({4U, 40U, 300U}));
    uint32_t height = 1 + rng_.Below(rng_.Pick({1U, 3U, 8U}));
    if (rng_.OneIn(2)) {
      const uint32_t power =
          rng_.OneIn(3) ? rng_.Pick({31U, 32U, 32U}) : 8 + rng_.Below(9U);
      if (power > 16 && rng_.OneIn(2)) {
        height =
            rng_.Pick({0x4000U << rng_.Below(3U), 1 + rng_.Below(0xFFFFU)});
      }
      // Counted in pixels, in bytes of the file or of RGB(A), or in bits.
      const uint64_t depth = std::max(Info(Depth()), 1U);
      auto unit = rng_.Pick<uint64_t>({8, depth, 24, 32, 8 * depth});
      if (height > 8 || rng_.OneIn(2)) unit *= height;
      width = static_cast<uint32_t>(((8ULL << power) + unit - 1) / unit);
      width += rng_.Pick({0U, 1U, ~0U, rng_.Below(9U), rng_.Below(width | 1)});
      if (rng_.OneIn(4)) std::swap(width, height);
    }
    if (entry_) height *= 2;  // It counts the rows of the mask too.
    SetInfo(Width(), width);
    SetInfo(Height(), rng_.OneIn(3) ? 0 - height : height);
  }

  // Time grows with the area, so the chance that a picture may grow falls with
  // it. The largest are quick again, because a sound decoder refuses them.
  void AvoidSlowSize(uint64_t area_before) {
    constexpr uint64_t kQuick = 4096, kRefused = 1 << 27;
    const uint64_t allowed =
        area_before < kRefused ? std::max(area_before, kQuick) : kQuick;
    if (Area() >= kRefused || rng_.Below(Area() + 1) <= allowed) return;
    SetInfo(Width(), 1 + rng_.Below(40U));
    SetInfo(Height(), 2);
  }

  void SetColourCount() {
    const uint32_t full = 1U << std::min(Info(Depth()), 8U);
    SetInfo(kColourCount,
            rng_.Pick({0U, 0U, 0U, full, 1 + rng_.Below(full), 2U, full + 1,
                       rng_.Below(2 * full), rng_.Below(1024U),
                       0x40000000 + rng_.Below(full + 1)}));
  }

  // Contiguous and disjoint, in any order and of any widths; but one may be any
  // bits at all.
  void SetMasks() {
    const uint32_t depth = std::min(Info(Depth()), 32U);
    const uint32_t widest = rng_.Pick({8U, 12U, 32U});
    const uint32_t first = rng_.Below(4U);
    const uint32_t odd_one = rng_.Below(8U);
    for (uint32_t i = 0, shift = 0; i < 4; ++i) {
      const uint32_t most = std::min(depth - shift, widest);
      const uint32_t bits = rng_.Pick({most, rng_.Below(most + 1)});
      auto mask = static_cast<uint32_t>(((1ULL << bits) - 1) << shift);
      shift += bits;
      if (i == odd_one) {
        mask = rng_.Pick({0U, ~0U, ~0U << rng_.Below(32U), Boundary(),
                          static_cast<uint32_t>(rng_.Next()) >> (32 - depth)});
      }
      const uint32_t at = info_ + 40 + 4 * ((first + i) % 4);
      const bool has_masks = Info(kHeaderSize) != 64;  // OS/2 has other fields.
      if (has_masks && at < InfoEnd() + MaskBytes()) Put(at, {0, 4}, mask);
    }
  }

  void AddProfile() {
    SetInfo(kColourSpace, rng_.Pick({0x4D424544U, 0x4C494E4BU}));
    const uint32_t start = size_;
    AppendRandom(1 + rng_.Below(rng_.Pick({16U, 600U})));
    SetInfo(kProfileOffset, start - info_);
    SetInfo(kProfileSize, size_ - start);
    if (header_) Put(*header_, kFileSize, size_);
    if (rng_.OneIn(2)) {
      MutateField(info_, rng_.Pick({kProfileOffset, kProfileSize}));
    }
  }

  // Making the rest of the file fit them.

  void Fit() {
    // In OS/2's containers, other headers lie between this one and its pixels.
    if (!header_ || Get(0, kSignature) == Tag("BM")) FitTables();
    if (header_) Put(*header_, kPixelOffset, pixels_);
    if (RleBits() != 0) {
      if (size_ <= pixels_) AppendRle();
    } else if (!IsEmbedded()) {
      FitRows();
    }
    MakeSizesAgree();
  }

  void FitTables() {
    uint32_t wanted = Tables();
    if (rng_.OneIn(8)) {
      wanted = rng_.Pick(
          {0U, wanted + 12, rng_.Below(2 * wanted + 1), rng_.Below(2048U)});
    }
    if (wanted > room_.size() / 2) return;
    Resize(InfoEnd(), std::max(pixels_, InfoEnd()) - InfoEnd(), wanted);
    pixels_ = std::min(InfoEnd() + wanted, size_);
  }

  void FitRows() {
    const uint32_t rows = entry_ ? Rows() / 2 : Rows();
    const uint32_t stride = (Info(Width()) * Info(Depth()) + 31) / 32 * 4;
    uint32_t wanted = stride * rows;
    if (wanted > room_.size()) wanted = stride > room_.size() ? 64 : stride;
    size_ = std::min(size_, pixels_ + wanted);
    AppendRandom(pixels_ + wanted - size_);
    if (entry_) Resize(size_, 0, (Info(Width()) + 31) / 32 * 4 * rows % 4096);
  }

  // Commands that fill the picture. Now and then one slips, and goes too far.
  void AppendRle() {
    const uint32_t odds = rng_.Pick({4U, 16U, 1000U});
    const auto slip = [&] {
      return rng_.OneIn(odds) ? rng_.Pick({1U, 1U, 2U, rng_.Below(256U)}) : 0;
    };
    const uint32_t width = Info(Width());
    const uint32_t rows = Rows() + slip();
    // Java's ImageIO inverts the padding of an odd literal that ends a row.
    const bool like_java = RleBits() == 4 && rng_.OneIn(4);
    uint32_t commands = Area() > 1 << 20 || rng_.OneIn(8) ? 4 : 600;
    for (uint32_t x = 0, y = 0; y < rows && commands > 0; --commands) {
      const uint32_t left = width - std::min(x, width);
      if (left == 0 && slip() == 0) {
        Append({0, 0});
        x = 0;
        ++y;
        continue;
      }
      const bool far = left > 255;
      const uint32_t part = far || rng_.OneIn(2) ? 0 : rng_.Below(left | 1);
      const uint32_t count = std::min(left - part + slip(), 255U);
      const uint32_t start = size_;
      if (count >= 3 && rng_.OneIn(far ? 16 : 2)) {
        const uint32_t bytes = (count * RleBits() + 7) / 8;
        Append({0, count});
        AppendRandom(bytes);
        const bool invert = like_java && count == left && count % 2 != 0;
        if ((bytes % 2 != 0) != invert) Append({0});
      } else if (count == 0 || rng_.OneIn(far ? 16 : 3)) {
        const uint32_t below = rng_.Pick({0U, rows - 1 - y});
        const uint32_t down = std::min(255U, below + slip());
        Append({0, 2, count, down});
        y += down;
        if (y >= rows) Append({1, 1});  // Paint where it has landed.
      } else {
        Append({count});
        AppendRandom(RleBits() == 24 ? 3 : 1);
      }
      x += count;
      // Enough copies to overflow a position of 16 bits.
      const uint32_t length = size_ - start;
      if (length > 4 || slip() < 192) continue;
      for (uint32_t n = rng_.Below(300U); n > 0; --n) AppendCopy(start, length);
    }
    if (slip() == 0) Append({0, 1});
  }

  void MakeSizesAgree() {
    if (entry_) {
      Put(*entry_, kEntryWidth, Info(Width()));
      Put(*entry_, kEntryHeight, Info(Height()) / 2);
      return Put(*entry_, kEntryLength, size_ - info_);
    }
    if (header_) Put(*header_, kFileSize, size_);
    SetInfo(kImageSize, size_ - std::min(pixels_, size_));
  }

  // Breaking one thing.

  void SetAnyField() {
    if (entry_ && rng_.OneIn(2)) {
      if (rng_.OneIn(8)) return MutateField(0, kIconCount);
      return MutateField(*entry_, rng_.Pick({kEntryWidth, kEntryHeight,
                                             kEntryLength, kEntryOffset}));
    }
    if (header_ && rng_.OneIn(4)) {
      return MutateField(*header_, rng_.Pick({kFileSize, kReserved,
                                              kPixelOffset, kPixelOffset}));
    }
    const Field any = {4 * rng_.Below<size_t>((InfoEnd() - info_) / 4 + 1), 4};
    MutateField(info_, rng_.Pick({Width(), Height(), Planes(), Depth(),
                                  kImageSize, kColourCount, any, any, any}));
  }

  void MutateField(uint32_t base, Field field) {
    const uint32_t now = Get(base, field);
    const uint32_t nudge = rng_.Below(9U) - 4;
    // What a decoder may add to it, before it compares the sum with the length.
    const uint32_t other =
        rng_.Pick({0U, pixels_, Info(kImageSize), Info(kProfileOffset) + info_,
                   Info(kProfileSize) + info_});
    Put(base, field,
        rng_.Pick({0U, Boundary(), Boundary(), now + nudge, now + Boundary(),
                   0 - now, now * 2, now / 2, rng_.Below(size_ + 1),
                   size_ - other + nudge, rng_.Below(16U) - other - 8}));
  }

  // A power of two, or a number next to one.
  uint32_t Boundary() {
    const uint32_t power =
        rng_.Pick({rng_.Below(9U), rng_.Below(33U), 15U, 16U, 31U, 32U});
    return static_cast<uint32_t>((1ULL << power) +
                                 rng_.Pick({-1ULL, 0ULL, 0ULL, 1ULL}));
  }

  void Truncate() {
    size_ -= rng_.Below(1 + std::min(size_, rng_.Pick({4U, 64U, size_})));
    if (rng_.OneIn(2)) MakeSizesAgree();
  }

  // Stores the rows without their padding, or with too much.
  void ChangeStride() {
    const uint32_t used = (Info(Width()) * Info(Depth()) + 7) / 8 % 4096;
    // At 24 bits the last is a width that is rounded up to 4 pixels.
    const uint32_t padding =
        rng_.Pick({0U, rng_.Below(12U), (12 - used % 12) % 12});
    size_ = std::min(size_, pixels_);
    for (uint32_t row = 0; row < std::min(Rows(), 16U); ++row) {
      AppendRandom(used);
      Resize(size_, 0, padding);
    }
    MakeSizesAgree();
  }

  // Line ends become CRLF or LF, or bytes over 127 become UTF-8.
  void TransferAsText() {
    if (header_) Put(*header_, kFileSize, size_);
    enum Damage { kCrlf, kGitCrlf, kLf, kUtf8, kReplacements };
    const Damage damage =
        rng_.Pick({kCrlf, kGitCrlf, kLf, kUtf8, kReplacements});
    if (damage < kUtf8) Put(rng_.Below(size_ + 1), {0, 2}, Tag("\r\n"));
    for (uint32_t at = std::min(size_, 4096U); at-- > 0;) {
      const uint32_t byte = Get(at, {0, 1});
      const bool has_cr = at > 0 && Get(at - 1, {0, 2}) == Tag("\r\n");
      if (damage == kLf && has_cr) {
        Replace(--at, {});
      } else if (byte == '\n' &&
                 (damage == kCrlf || (damage == kGitCrlf && !has_cr))) {
        Replace(at, {'\r', '\n'});
      } else if (byte > 127 && damage == kUtf8) {
        Replace(at, {0xC0 + byte / 64, 0x80 + byte % 64});
      } else if (byte > 127 && damage == kReplacements) {
        Replace(at, {0xEF, 0xBF, 0xBD});
      }
    }
  }

  // Changing the container.

  // Makes this bitmap the first or a further member of an array.
  void AddArrayHeader() {
    if (!header_) return;
    if (Get(0, kSignature) != Tag("BA")) {
      Put(*header_, kPixelOffset, pixels_ + kFileHeaderSize);
      Resize(0, 0, kFileHeaderSize);
      return Put(0, kSignature, Tag("BA"));
    }
    // The new member shares its pixels with the old, as real ones may.
    const uint32_t end = size_;
    Resize(end, 0, kFileHeaderSize);
    Put(end, kSignature, Tag("BA"));
    AppendCopy(*header_, 200);
    uint32_t last = 0;
    while (Get(last, kNextMember) > last && Get(last, kNextMember) < end) {
      last = Get(last, kNextMember);
    }
    Put(last, kNextMember, end);
  }

  // Makes this bitmap the member of an icon, or gives a member another entry.
  void AddIconEntry() {
    const bool is_new = !entry_;
    if (is_new) {
      SetInfo(Height(), 2 * Rows());
      Resize(0, info_, kIconHeaderSize);
      Put(0, {0, 4}, kIconMagic);
      Put(0, kIconCount, 0);
      info_ = kIconHeaderSize;
    }
    const uint32_t count = Entries();
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t entry = kIconHeaderSize + kEntrySize * i;
      Put(entry, kEntryOffset, Get(entry, kEntryOffset) + kEntrySize);
    }
    Resize(kIconHeaderSize, 0, kEntrySize);
    entry_ = kIconHeaderSize;
    info_ += kEntrySize;
    Put(0, kIconCount, count + 1);
    Put(*entry_, kEntryOffset, info_);
    pixels_ = std::min(size_, InfoEnd() + Tables());
    if (is_new) FitRows();
    MakeSizesAgree();
  }

  // Reading the headers.

  bool IsCore() const { return Get(info_, kHeaderSize) == 12; }
  Field Width() const { return IsCore() ? Field{4, 2} : Field{4, 4}; }
  Field Height() const { return IsCore() ? Field{6, 2} : Field{8, 4}; }
  Field Planes() const { return IsCore() ? Field{8, 2} : Field{12, 2}; }
  Field Depth() const { return IsCore() ? Field{10, 2} : Field{14, 2}; }
  uint32_t Rows() const { return std::min(Info(Height()), 0 - Info(Height())); }
  uint32_t InfoEnd() const {
    return info_ + std::min(Get(info_, kHeaderSize), 1024U);
  }
  bool IsEmbedded() const {
    return Info(kCompression) == kPng ||
           (Info(kCompression) == kJpegOrRle24 && RleBits() == 0);
  }

  // The size of a pixel in RLE commands, or 0 if there are none.
  uint32_t RleBits() const {
    const uint32_t compression = Info(kCompression);
    if (compression == kRle8 || compression == kRle4) return 8 / compression;
    return compression == kJpegOrRle24 && Info(Depth()) == 24 ? 24 : 0;
  }

  // The length of the masks that follow the header.
  uint32_t MaskBytes() const {
    if (Info(kHeaderSize) != 40) return 0;
    if (Info(kCompression) == kAlphaMasks) return 16;
    return Info(kCompression) == kMasks ? 12 : 0;
  }

  // The length of those masks and the palette.
  uint32_t Tables() const {
    uint32_t colours = Info(kColourCount);
    if (colours == 0 && Info(Depth()) - 1 < 8) colours = 1U << Info(Depth());
    return MaskBytes() + colours * (IsCore() ? 3 : 4);
  }

  // As many as the file has room for.
  uint32_t Entries() const {
    return std::min(Get(0, kIconCount), size_ / kEntrySize);
  }

  // In OS/2's containers: a signature that is followed by an info header.
  uint32_t AnyFileHeader() {
    uint32_t chosen = 0;
    for (uint32_t at = 0, seen = 0; at < std::min(size_, 4096U); ++at) {
      const bool is_header = room_[at] >= 'B' && room_[at] <= 'P' &&
                             Get(at + kFileHeaderSize, kHeaderSize) - 12 <= 112;
      if (is_header && rng_.OneIn(++seen)) chosen = at;
    }
    return chosen;
  }

  // A field that a short info header lacks is 0, and cannot be set.
  uint32_t Info(Field field) const {
    return info_ + field.offset < InfoEnd() ? Get(info_, field) : 0;
  }
  void SetInfo(Field field, uint32_t value) {
    if (info_ + field.offset < InfoEnd()) Put(info_, field, value);
  }

  // Bytes.

  uint32_t Get(size_t base, Field field) const {
    uint32_t value = 0;
    for (size_t i = 0, at = base + field.offset; i < field.size && at < size_;
         ++i, ++at) {
      value |= uint32_t{room_[at]} << (8 * i);
    }
    return value;
  }

  void Put(size_t base, Field field, uint32_t value) {
    for (size_t i = 0, at = base + field.offset; i < field.size && at < size_;
         ++i, ++at) {
      room_[at] = static_cast<uint8_t>(value >> (8 * i));
    }
  }

  // Cuts the part at `at` short, or adds zeros to it, and moves what follows.
  // What there is no room for is lost.
  void Resize(uint32_t at, uint32_t before, uint32_t after) {
    const auto room = static_cast<uint32_t>(room_.size());
    at = std::min(at, size_);
    const uint32_t from = at + std::min(before, size_ - at);
    const uint32_t to = at + std::min(after, room - at);
    const uint32_t rest = std::min(size_ - from, room - to);
    std::memmove(room_.data() + to, room_.data() + from, rest);
    if (to > from) std::memset(room_.data() + from, 0, to - from);
    size_ = to + rest;
  }

  void Replace(uint32_t at, std::initializer_list<uint32_t> bytes) {
    Resize(at, 1, static_cast<uint32_t>(bytes.size()));
    for (const uint32_t byte : bytes) Put(at++, {0, 1}, byte);
  }
  void Append(std::initializer_list<uint32_t> bytes) { Replace(size_, bytes); }

  void AppendCopy(uint32_t from, uint32_t count) {
    const uint32_t end = std::min(from + count, size_);
    for (; from < end && size_ < room_.size(); ++from) {
      room_[size_++] = room_[from];
    }
  }

  // Small values too, because a decoder may stop at an index past the palette.
  void AppendRandom(uint32_t count) {
    const auto mask = rng_.Pick<uint8_t>({0, 1, 0xFF, 0xFF});
    const auto base = static_cast<uint8_t>(
        rng_.Pick({0U, 0U, 0U, 0xFFU, Info(kColourCount)}));
    for (; count > 0 && size_ < room_.size(); --count) {
      room_[size_++] = base | (rng_.Byte() & mask);
    }
  }

  std::span<uint8_t> room_;
  uint32_t size_;
  Rng rng_;
  std::optional<uint32_t> header_;  // Of the file or the member.
  std::optional<uint32_t> entry_;   // Of the member of a Windows icon.
  uint32_t info_ = 0;
  uint32_t pixels_ = 0;
};

}  // namespace
}  // namespace bmpsan::fuzz

size_t bmpsan_mutate(uint8_t* data, size_t size, size_t max_size,
                     unsigned int seed) {
  if (max_size == 0) return 0;
  bmpsan::fuzz::BmpEditor editor({data, max_size}, size, seed);
  editor.Edit();
  return editor.size();
}

// Weak, because not every engine has it.
extern "C" __attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t* data,
                                                         size_t size,
                                                         size_t max_size);

// Gives half of the turns to the engine, which knows the dictionary and what
// the decoder compares. Weak, so that a target's own custom mutator wins.
extern "C" __attribute__((weak)) size_t LLVMFuzzerCustomMutator(
    uint8_t* data, size_t size, size_t max_size, unsigned int seed) {
  using bmpsan::fuzz::BmpEditor;
  if (LLVMFuzzerMutate == nullptr || seed % 2 != 0) {
    return bmpsan_mutate(data, size, max_size, seed);
  }
  const uint64_t area = BmpEditor({data, max_size}, size, seed).Area();
  size = LLVMFuzzerMutate(data, size, max_size);
#if __has_feature(memory_sanitizer)
  __msan_unpoison(data, size);  // MSan does not see what the engine writes.
#endif
  BmpEditor editor({data, max_size}, size, seed);
  editor.Settle(area);
  return editor.size();
}
