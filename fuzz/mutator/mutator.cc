// It shares no code with the parser, whose blind spots it would otherwise have.

#include "bmpsan/mutator.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "harness/rng.h"

namespace bmpsan::fuzz {
namespace {

// A field's position, counted from the start of its header.
struct Field {
  size_t offset;
  size_t size;
};

constexpr uint64_t kFewBytes = 4096;
constexpr size_t kFileHeaderSize = 14;
constexpr Field kSignature = {0, 2}, kFileSize = {2, 4}, kReserved = {6, 4},
                kPixelOffset = {10, 4};
constexpr Field kNextMember = kReserved;
constexpr Field kHeaderSize = {0, 4}, kCompression = {16, 4},
                kImageSize = {20, 4}, kColourSpace = {56, 4},
                kProfileOffset = {112, 4}, kProfileSize = {116, 4};

// A Windows icon's directory, and each of its entries.
constexpr uint32_t kIconMagic = 0x10000;
constexpr size_t kIconHeaderSize = 6, kEntrySize = 16;
constexpr Field kIconCount = {4, 2}, kEntryWidth = {0, 1},
                kEntryHeight = {1, 1}, kEntryLength = {8, 4},
                kEntryOffset = {12, 4};

constexpr uint32_t Tag(std::string_view two) {
  return static_cast<uint32_t>(two[0] | two[1] << 8);
}
constexpr uint32_t kSignatures[] = {Tag("BM"), Tag("BA"), Tag("IC"),
                                    Tag("PT"), Tag("CI"), Tag("CP")};

constexpr uint32_t kBoundaries[] = {
    0,          1,          2,          3,          4,          7,
    8,          15,         16,         17,         31,         32,
    33,         63,         64,         65,         255,        256,
    257,        0x7FFF,     0x8000,     0xFFFF,     0x10000,    0x40000,
    0x40001,    1000000,    1000001,    0x20000000, 0x3FFFFFFF, 0x40000000,
    0x7FFFFFFF, 0x80000000, 0x80000001, 0xFFFFFFF0, 0xFFFFFFFE, 0xFFFFFFFF};

struct Format {
  uint32_t depth;
  uint32_t compression;
};
constexpr Format kFormats[] = {
    {1, 0},  {2, 0}, {4, 0},  {8, 0},  {16, 0}, {24, 0}, {32, 0},
    {64, 0}, {8, 1}, {4, 2},  {4, 1},  {8, 2},  {16, 3}, {24, 3},
    {32, 3}, {1, 3}, {24, 4}, {16, 6}, {32, 6}, {0, 4},  {0, 5}};

// Edits one of the bitmaps in a file. Reads past the end give zeros, and writes
// past it are dropped.
class BmpEditor {
 public:
  BmpEditor(Bytes& file, Rng& rng) : file_(file), rng_(rng) {
    if (Get(0, {0, 4}) == kIconMagic) {
      entry_ =
          kIconHeaderSize + kEntrySize * rng.Below(std::max(Entries(), 1U));
      info_ = std::min<size_t>(Get(*entry_, kEntryOffset), file.size());
      return;
    }
    std::vector<size_t> headers;
    for (size_t at = 0; at + kFileHeaderSize <= file.size(); ++at) {
      // Most offsets fail the first test, which is quick.
      if (file[at] >= 'B' && file[at] <= 'P' &&
          std::count(std::begin(kSignatures), std::end(kSignatures),
                     Get(at, kSignature)) != 0) {
        headers.push_back(at);
      }
    }
    if (headers.empty() || Get(0, {1, 1}) == 0) return;  // A packed DIB.
    header_ = rng.Pick(headers);
    info_ = *header_ + kFileHeaderSize;
  }

  void SetAnyField() {
    if (entry_ && rng_.OneIn(2)) {
      if (rng_.OneIn(8)) return MutateField(0, kIconCount);
      return MutateField(*entry_, rng_.Pick({kEntryWidth, kEntryHeight,
                                             kEntryLength, kEntryOffset}));
    }
    if (header_ && rng_.OneIn(4)) {
      return MutateField(*header_,
                         rng_.Pick({kFileSize, kReserved, kPixelOffset}));
    }
    const Field any = {4 * rng_.Below<size_t>(rng_.OneIn(2) ? 10 : 31), 4};
    MutateField(info_, rng_.Pick({Width(), Height(), Depth(), any, any, any}));
  }

  void SetSignature() {
    Put(header_.value_or(0), kSignature, rng_.Pick(kSignatures));
  }

  void SetFormat() {
    const Format format = rng_.Pick(kFormats);
    Put(info_, Depth(), format.depth);
    Put(info_, kCompression, format.compression);
    if (format.compression == 0) FitPixels();
  }

  void SetSmallSize() {
    Put(info_, Width(), 1 + rng_.Below(rng_.Pick({4U, 40U, 300U})));
    const uint32_t height = (1 + rng_.Below(6U)) * (entry_ ? 2 : 1);
    Put(info_, Height(), rng_.OneIn(4) ? 0 - height : height);
    if (rng_.OneIn(2)) FitPixels();
  }

  // Just over 1,024 pixels, which at 24 bits still fit an input of 4 KiB.
  void SetLargerSize() {
    const uint32_t width = 1 + rng_.Below(rng_.Pick({40U, 300U, 1100U}));
    Put(info_, Width(), width);
    Put(info_, Height(), (1024 / width + 1) * (entry_ ? 2 : 1));
    FitPixels();
  }

  // Contiguous and disjoint, in any order and of any widths.
  void SetMasks() {
    const uint32_t depth = std::clamp(Get(info_, Depth()), 16U, 32U);
    const size_t first = rng_.Below(4U);
    uint32_t shift = 0;
    for (size_t i = 0; i < 4; ++i) {
      const uint32_t bits =
          rng_.Below(1 + std::min(depth - shift, rng_.Pick({10U, 32U})));
      Put(info_, {40 + 4 * ((first + i) % 4), 4},
          static_cast<uint32_t>(((uint64_t{1} << bits) - 1) << shift));
      shift += bits;
    }
  }

  void ResizeHeader() {
    const uint32_t before = std::min(Get(info_, kHeaderSize), 240U);
    const uint32_t after = rng_.Pick(
        {12U, 16U, 40U, 52U, 56U, 64U, 108U, 124U, 240U, 16 + rng_.Below(49U)});
    Erase(info_ + after, before - std::min(before, after));
    Insert(info_ + before, Bytes(after - std::min(before, after)));
    Put(info_, kHeaderSize, after);
    if (header_) {
      Put(*header_, kPixelOffset, Get(*header_, kPixelOffset) + after - before);
    }
  }

  void AddProfile() {
    Put(info_, kColourSpace, rng_.Pick({0x4D424544U, 0x4C494E4BU}));
    const size_t start =
        rng_.OneIn(2) ? file_.size() : rng_.Below(file_.size() + 1);
    const Bytes profile = RandomBytes(1 + rng_.Below(16U));
    Insert(start, profile);
    Put(info_, kProfileOffset, static_cast<uint32_t>(start - info_));
    Put(info_, kProfileSize, static_cast<uint32_t>(profile.size()));
  }

  // RLE commands have even lengths, so an even offset often lies between two.
  void AddRleCommand() {
    const uint32_t width = Get(info_, Width());
    const auto near = [&](uint32_t edge) {
      return static_cast<uint8_t>(rng_.Pick(
          {rng_.Below(8U), edge + rng_.Below(7U) - 3, edge / 2, 255U}));
    };
    const uint8_t count = near(width);
    const uint32_t depth = std::min(Get(info_, Depth()), 24U);
    Bytes literal = RandomBytes(2 + (count * depth + 15) / 16 * 2);
    literal[0] = 0;
    literal[1] = count;
    Bytes repeat = RandomBytes(depth == 24 ? 4 : 2);
    repeat[0] = count;
    const size_t start = PixelsStart();
    const size_t at =
        start + (rng_.Below(file_.size() - start + 1) & ~size_t{1});
    if (rng_.OneIn(2)) Erase(at, 2);
    Insert(at, rng_.Pick<Bytes>({repeat,
                                 literal,
                                 {0, 0},
                                 {0, 1},
                                 {0, 2, count, near(Get(info_, Height()))}}));
  }

  // Huffman codes are not aligned, so everything after one moves by bits.
  void AddHuffmanCode() {
    struct Bits {
      uint32_t value;
      uint32_t count;
    };
    // End of line; white 0, 2 and 64; black 0, 2 and 64; a run of 2560.
    const Bits code = rng_.Pick<Bits>({{1, 12},
                                       {0x35, 8},
                                       {7, 4},
                                       {0x1B, 5},
                                       {0x37, 10},
                                       {3, 2},
                                       {0xF, 10},
                                       {0x1F, 12}});
    const size_t start = PixelsStart();
    size_t at = start + rng_.Below(file_.size() - start + 1);
    file_.resize(file_.size() + 2);
    for (uint32_t carry = code.value; at < file_.size(); ++at) {
      carry = carry << 8 | file_[at];
      file_[at] = static_cast<uint8_t>(carry >> code.count);
      carry &= (1U << code.count) - 1;
    }
  }

  // Makes this bitmap the first or a further member of an array.
  void AddArrayHeader() {
    if (!header_) return;
    const size_t end = file_.size();
    Bytes member(kFileHeaderSize);
    member[0] = 'B';
    member[1] = 'A';
    if (Get(0, kSignature) != Tag("BA")) {
      Put(*header_, kPixelOffset,
          Get(*header_, kPixelOffset) + uint32_t{kFileHeaderSize});
      return Insert(0, member);
    }
    // The new member shares its pixels with the old, as real ones may.
    Insert(end, Bytes(Position(*header_), Position(*header_ + 200)));
    Insert(end, member);
    size_t last = 0;
    while (Get(last, kNextMember) > last && Get(last, kNextMember) < end) {
      last = Get(last, kNextMember);
    }
    Put(last, kNextMember, static_cast<uint32_t>(end));
  }

  // Makes this bitmap the member of an icon, or gives an icon a copy of its
  // member, or one more entry for it.
  void AddIconEntry() {
    if (!entry_) {
      StripFileHeader();
      Put(0, Height(), 2 * Get(0, Height()));
      Insert(file_.size(), RandomBytes(rng_.Below(64U)));
      Insert(0, {0, 0, 1, 0, 0, 0});
      info_ = kIconHeaderSize;
    }
    const Bytes member(Position(info_), Position(info_ + kFewBytes / 4));
    const auto offset = static_cast<uint32_t>(
        kEntrySize + (entry_ && rng_.OneIn(2) ? file_.size() : info_));
    const uint32_t count = Entries();
    for (size_t i = 0; i < count; ++i) {
      const size_t entry = kIconHeaderSize + kEntrySize * i;
      Put(entry, kEntryOffset, Get(entry, kEntryOffset) + uint32_t{kEntrySize});
    }
    Insert(kIconHeaderSize, Bytes(kEntrySize));
    if (offset == file_.size()) Insert(offset, member);
    Put(0, kIconCount, count + 1);
    Put(kIconHeaderSize, kEntryOffset, offset);
    entry_ = kIconHeaderSize;
    info_ = offset;
    MakeSizesAgree();
  }

  // Stores the rows without their padding, or with too much.
  void ChangeStride() {
    const uint64_t bits = uint64_t{Get(info_, Width())} * Get(info_, Depth());
    if (bits > 8 * kFewBytes || Rows() > kFewBytes / (bits / 8 + 16)) return;
    const auto used = static_cast<size_t>((bits + 7) / 8);
    const size_t usual = (used + 3) / 4 * 4;
    // At 24 bits the last is a width that is rounded up to 4 pixels.
    const size_t stride = rng_.Pick(
        {used, used, usual + 1 + rng_.Below(8U), (used + 11) / 12 * 12});
    const auto filler = rng_.Pick<uint8_t>({0, 0, 0xFF});
    // Read once, as the rows may lie over the header.
    const size_t start = PixelsStart();
    const size_t rows = Rows();
    FitPixels();
    for (size_t row = 0; row < rows; ++row) {
      const size_t padding = start + row * stride + used;
      Erase(padding, usual - used);
      Insert(padding, Bytes(stride - used, filler));
    }
    MakeSizesAgree();
  }

  // Makes the picture RLE4 whose rows each end in an odd literal, padded as
  // Java's ImageIO does it.
  void InvertRlePadding() {
    const uint32_t width = 3 + rng_.Below(12U);
    const uint32_t height = 1 + rng_.Below(4U);
    Put(info_, Width(), width);
    Put(info_, Height(), height);
    Put(info_, Depth(), 4);
    Put(info_, kCompression, 2);
    file_.resize(PixelsStart());
    for (uint32_t y = 0; y < height; ++y) {
      const auto literal =
          static_cast<uint8_t>(3 + 2 * rng_.Below((width - 1) / 2));
      const auto repeat = static_cast<uint8_t>(width - literal);
      if (repeat > 0) Insert(file_.size(), {repeat, rng_.Byte()});
      Insert(file_.size(), {0, literal});
      Insert(file_.size(), RandomBytes((literal + 1U) / 2));
      Insert(file_.size(),
             Bytes(literal % 4 == 3 ? 3 : 2));  // And end the row.
    }
    Insert(file_.size(), {0, 1});
    MakeSizesAgree();
  }

  // Ends an icon with this member, which gets a short mask, a height that is
  // not doubled, or 32-bit rows under a lower depth.
  void MisstateIconMember() {
    if (!entry_) AddIconEntry();
    const uint32_t width = 1 + rng_.Below(12U);
    const uint32_t height = 1 + rng_.Below(4U);
    enum Mistake { kShortMask, kSingleHeight, kDeepRows };
    const Mistake mistake = rng_.Pick({kShortMask, kSingleHeight, kDeepRows});
    file_.resize(info_);
    file_.resize(info_ + 40);
    Put(info_, kHeaderSize, 40);
    Put(info_, Width(), width);
    Put(info_, Height(), mistake == kSingleHeight ? height : 2 * height);
    Put(info_, Depth(), 24);
    const size_t stride =
        mistake == kDeepRows ? 4 * width : (3 * width + 3) / 4 * 4;
    const size_t mask_stride = mistake == kShortMask ? (width + 7) / 8 : 4;
    Insert(file_.size(), RandomBytes(stride * height));
    Insert(file_.size(), Bytes(mask_stride * height));
    MakeSizesAgree();
    Put(entry_.value_or(0), kEntryHeight, height);
  }

  // Leaves out the masks after a short header, or repeats those of a long one.
  void MisplaceMasks() {
    const size_t end = info_ + std::min(Get(info_, kHeaderSize), 240U);
    if (end == info_ + 40) {
      Erase(end, 12);
    } else {
      Insert(end, Bytes(Position(info_ + 40), Position(info_ + 52)));
    }
    if (header_) Put(*header_, kPixelOffset, static_cast<uint32_t>(end));
    if (header_) Put(*header_, kFileSize, static_cast<uint32_t>(file_.size()));
  }

  void MiscountTables() {
    if (!header_) return;
    const uint32_t fewer = Get(*header_, kPixelOffset) - 4 * rng_.Below(16U);
    Put(*header_, kPixelOffset, rng_.Pick({0U, 54U, fewer}));
  }

  // bmpsan detects this damage from bfSize, which random changes seldom get
  // right.
  void TransferAsText() {
    if (header_) Put(*header_, kFileSize, static_cast<uint32_t>(file_.size()));
    enum Damage { kCrlf, kGitCrlf, kLf, kUtf8, kReplacements };
    const Damage damage =
        rng_.Pick({kCrlf, kGitCrlf, kLf, kUtf8, kReplacements});
    if (damage == kGitCrlf || damage == kLf) {
      Put(rng_.Below(file_.size() + 1), {0, 2}, Tag("\r\n"));
    }
    for (const uint8_t byte : std::exchange(file_, {})) {
      if (byte == '\n' && damage < kUtf8) {
        const bool has_cr = !file_.empty() && file_.back() == '\r';
        if (has_cr && damage != kCrlf) file_.pop_back();
        if (damage != kLf) file_.push_back('\r');
      }
      if (damage < kUtf8 || byte < 0x80) {
        file_.push_back(byte);
      } else if (damage == kUtf8) {
        file_.push_back(static_cast<uint8_t>(0xC0 + byte / 64));
        file_.push_back(static_cast<uint8_t>(0x80 + byte % 64));
      } else {
        file_.insert(file_.end(), {0xEF, 0xBF, 0xBD});
      }
    }
    sizes_are_final_ = true;
  }

  void StripFileHeader() {
    Erase(0, std::exchange(info_, 0));
    header_ = entry_ = std::nullopt;
  }

  void Truncate() {
    const size_t cut = rng_.Below(rng_.OneIn(2) ? 6 : file_.size() + 1);
    file_.resize(file_.size() - std::min(cut, file_.size()));
  }

  void MakeSizesAgree() {
    if (sizes_are_final_) return;
    if (entry_) {
      Put(*entry_, kEntryWidth, Get(info_, Width()));
      Put(*entry_, kEntryHeight, Get(info_, Height()) / 2);
      Put(*entry_, kEntryLength, static_cast<uint32_t>(file_.size() - info_));
      return;
    }
    if (header_) Put(*header_, kFileSize, static_cast<uint32_t>(file_.size()));
    if (Get(info_, kHeaderSize) < 24) return;
    Put(info_, kImageSize, static_cast<uint32_t>(file_.size() - PixelsStart()));
  }

 private:
  bool IsCore() const { return Get(info_, kHeaderSize) == 12; }
  Field Width() const { return IsCore() ? Field{4, 2} : Field{4, 4}; }
  Field Height() const { return IsCore() ? Field{6, 2} : Field{8, 4}; }
  Field Depth() const { return IsCore() ? Field{10, 2} : Field{14, 2}; }

  // As many as the file has room for.
  uint32_t Entries() const {
    return std::min(Get(0, kIconCount),
                    static_cast<uint32_t>(file_.size() / kEntrySize));
  }

  uint32_t Rows() const {
    const uint32_t height = Get(info_, Height());
    return std::min(height, 0 - height);
  }

  size_t PixelsStart() const {
    return std::min<size_t>(file_.size(),
                            header_ ? Get(*header_, kPixelOffset)
                                    : info_ + Get(info_, kHeaderSize));
  }

  // Gives an uncompressed picture as many bytes as it needs, if they are few.
  void FitPixels() {
    const uint64_t rows = Rows();
    const uint64_t stride =
        (uint64_t{Get(info_, Width())} * Get(info_, Depth()) + 31) / 32 * 4;
    if (stride > kFewBytes || stride * rows > kFewBytes) return;
    const size_t end = PixelsStart() + static_cast<size_t>(stride * rows);
    if (end > file_.size()) {
      Insert(file_.size(), RandomBytes(end - file_.size()));
    }
    file_.resize(end);
  }

  void MutateField(size_t base, Field field) {
    const uint32_t now = Get(base, field);
    const uint32_t nudge = rng_.Below(9U) - 4;
    const auto size = static_cast<uint32_t>(file_.size());
    Put(base, field,
        rng_.Pick({rng_.Pick(kBoundaries), rng_.Pick(kBoundaries), now + nudge,
                   0 - now, now * 2, size + nudge, rng_.Below(size + 1)}));
  }

  uint32_t Get(size_t base, Field field) const {
    uint32_t value = 0;
    for (size_t i = 0, at = base + field.offset;
         i < field.size && at < file_.size(); ++i, ++at) {
      value |= uint32_t{file_[at]} << (8 * i);
    }
    return value;
  }

  void Put(size_t base, Field field, uint32_t value) {
    for (size_t i = 0, at = base + field.offset;
         i < field.size && at < file_.size(); ++i, ++at) {
      file_[at] = static_cast<uint8_t>(value >> (8 * i));
    }
  }

  Bytes::iterator Position(size_t at) {
    return file_.begin() + static_cast<ptrdiff_t>(std::min(at, file_.size()));
  }
  void Insert(size_t at, const Bytes& bytes) {
    file_.insert(Position(at), bytes.begin(), bytes.end());
  }
  void Erase(size_t at, size_t count) {
    file_.erase(Position(at), Position(at + count));
  }

  Bytes RandomBytes(size_t count) {
    Bytes bytes(count);
    const uint8_t mask = rng_.Pick<uint8_t>({0, 1, 0xFF});
    for (uint8_t& byte : bytes) byte = rng_.Byte() & mask;
    return bytes;
  }

  Bytes& file_;
  Rng& rng_;
  std::optional<size_t> header_;  // Of the file or the member.
  std::optional<size_t> entry_;   // Of the member of a Windows icon.
  size_t info_ = 0;
  bool sizes_are_final_ = false;
};

void MutateBmp(Bytes& file, Rng& rng) {
  // An edit that is listed more than once is made more often.
  constexpr void (BmpEditor::*kEdits[])() = {
      &BmpEditor::SetAnyField,       &BmpEditor::SetAnyField,
      &BmpEditor::SetAnyField,       &BmpEditor::SetAnyField,
      &BmpEditor::SetSignature,      &BmpEditor::SetFormat,
      &BmpEditor::SetSmallSize,      &BmpEditor::SetMasks,
      &BmpEditor::ResizeHeader,      &BmpEditor::AddProfile,
      &BmpEditor::AddRleCommand,     &BmpEditor::AddRleCommand,
      &BmpEditor::AddHuffmanCode,    &BmpEditor::AddArrayHeader,
      &BmpEditor::StripFileHeader,   &BmpEditor::Truncate,
      &BmpEditor::ChangeStride,      &BmpEditor::MisplaceMasks,
      &BmpEditor::MiscountTables,    &BmpEditor::TransferAsText,
      &BmpEditor::AddIconEntry,      &BmpEditor::InvertRlePadding,
      &BmpEditor::MisstateIconMember};
  BmpEditor editor(file, rng);
  // An engine keeps the smallest inputs, and would seldom try any other.
  if (rng.OneIn(3)) {
    editor.SetLargerSize();
  } else {
    (editor.*rng.Pick(kEdits))();
  }
  if (rng.OneIn(4)) editor.MakeSizesAgree();
}

}  // namespace
}  // namespace bmpsan::fuzz

size_t bmpsan_mutate(uint8_t* data, size_t size, size_t max_size,
                     unsigned int seed) {
  bmpsan::fuzz::Rng rng(seed);
  bmpsan::fuzz::Bytes file(data, data + size);
  bmpsan::fuzz::MutateBmp(file, rng);
  size = std::min(file.size(), max_size);
  std::copy_n(file.begin(), size, data);
  return size;
}
