// A BMP decoder with planted faults, for measuring how soon a fuzzing setup
// finds bugs. It shares no code with bmpsan. Never decode real files with it.
//
// PLANTED_FAULT=<name> switches one fault on; with none, the decoder is safe.
// PLANTED_FAULT=list-open prints the faults that a setup may be tuned on, and
// PLANTED_FAULT=list adds those that are kept back, kept-1 to kept-7.
//
// If you tune the seeds or the mutator, stop reading here: a fault that you
// have seen no longer tests whether your tuning carries over to other bugs.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iterator>
#include <memory>
#include <string>

namespace {

// Each line is one kind of fault from the advisories of real decoders, with a
// shallow, a middling and a deep example.
// clang-format off
enum Fault {
  kRowBits,       kAreaWrap,    kProfileWrap,   // Sizes that wrap.
  kRle8Run,       kRle4Odd,     kRle24Literal,  // RLE runs.
  kHeightMin,     kDeltaRows,   kDeltaTopDown,  // Heights and RLE deltas.
  kPaletteIndex,  kPaletteSize, kPaletteHint,   // Palette counts.
  kMaskWide,      kMaskZero,    kMaskFull,      // Masks and shifts.
  kPreviewRow,    kFileRow,     kProfileName,   // Fixed buffers.
  kTopDownShort,  kRleLength,   kUnpaddedRows,  // Fields that must agree.
  kNoFault
};
// clang-format on

// Drawn by lot: one of each kind, and at least two of each depth.
constexpr Fault kKeptBack[] = {kFileRow,     kUnpaddedRows, kRle8Run,
                               kProfileWrap, kDeltaTopDown, kMaskWide,
                               kPaletteSize};

// In the order of `Fault`.
constexpr struct {
  const char* name;
  const char* description;
} kFaults[kNoFault] = {
    {"row-bits", "width times depth overflows an int"},
    {"area-wrap", "width times height wraps in 32 bits and passes the limit"},
    {"profile-wrap", "an embedded profile's offset plus size wraps"},
    {"rle8-run", "an RLE8 run is not checked against the end of the row"},
    {"rle4-odd", "an odd RLE4 literal also writes its padding nibble"},
    {"rle24-literal", "an RLE24 literal's length is checked in pixels"},
    {"height-min", "the most negative height is negated"},
    {"delta-rows", "an RLE delta may move past the last row"},
    {"delta-top-down", "an RLE delta moves the wrong way in a top-down file"},
    {"palette-index", "a pixel's index is not checked against the palette"},
    {"palette-size", "the palette may have more colours than the depth allows"},
    {"palette-hint", "a direct-colour file's palette may exceed 256 colours"},
    {"mask-wide", "a mask of over 8 bits gives a negative shift"},
    {"mask-zero", "an empty colour mask gives a shift by 32"},
    {"mask-full", "a mask of all 32 bits gives a shift by 32"},
    {"preview-row", "a decoded row is copied to a buffer of 2,048 pixels"},
    {"file-row", "an uncompressed row is copied to a buffer of 4,096 bytes"},
    {"profile-name", "a linked profile's name is copied to 260 bytes"},
    {"top-down-short", "a negative height defeats the check for missing rows"},
    {"rle-length", "the RLE length is trusted if the file size field agrees"},
    {"unpadded-rows", "rows declared as unpadded are read with padding"},
};

Fault planted = kNoFault;

// Tested before the check that it removes, so that the fuzzer learns nothing
// from a comparison that a faulty decoder would not have.
bool On(Fault fault) { return planted == fault; }

// Keeps the compiler from dropping work whose result nobody reads.
void Use(const void* result) { asm volatile("" : : "r"(result) : "memory"); }

constexpr uint32_t kFileHeaderSize = 14;
constexpr int64_t kMaxSide = 1 << 20;
constexpr uint64_t kMaxPixels = 1 << 22;  // 16 MB of output.
constexpr uint32_t kEmbeddedProfile = 0x4D424544;
constexpr uint32_t kLinkedProfile = 0x4C494E4B;

enum Compression : uint32_t { kRgb, kRle8, kRle4, kFields, kRle24, kAlpha = 6 };

// Input and output go through raw pointers, so that the sanitizers report a
// fault before an assertion of the standard library can.
class Decoder {
 public:
  Decoder(const uint8_t* data, size_t size) : data_(data), size_(size) {}

  bool Decode() {
    if (!ReadHeader() || !DepthFitsCompression() || !ReadMasks() ||
        !ReadPalette() || !ReadProfile()) {
      return false;
    }
    const bool rle = compression_ == kRle8 || compression_ == kRle4 ||
                     compression_ == kRle24;
    if (!(rle ? DecodeRle() : DecodeRows())) return false;
    Preview();
    return true;
  }

 private:
  // A little-endian number. The caller checks that it lies in the input.
  uint32_t Read(uint64_t at, uint32_t bytes = 4) const {
    uint32_t value = 0;
    for (uint32_t i = 0; i < bytes; ++i) {
      value |= uint32_t{data_[at + i]} << (8 * i);
    }
    return value;
  }

  bool ReadHeader() {
    if (size_ < 26 || data_[0] != 'B' || data_[1] != 'M') return false;
    file_size_ = Read(2);
    pixel_offset_ = Read(10);
    header_size_ = Read(14);
    constexpr uint32_t kSizes[] = {12, 40, 52, 56, 64, 108, 124};
    if (std::count(kSizes, std::end(kSizes), header_size_) == 0) return false;
    palette_offset_ = kFileHeaderSize + header_size_;
    if (pixel_offset_ < palette_offset_ || pixel_offset_ > size_) return false;

    const bool core = header_size_ == 12;
    const auto width = static_cast<int32_t>(core ? Read(18, 2) : Read(18));
    const auto height = static_cast<int32_t>(core ? Read(20, 2) : Read(22));
    const uint32_t planes = Read(core ? 22 : 26, 2);
    depth_ = Read(core ? 24 : 28, 2);
    if (!core) {
      compression_ = Read(30);
      image_size_ = Read(34);
      colours_used_ = Read(46);
    }
    if (planes != 1 || depth_ > 32 || width <= 0 || height == 0) return false;

    top_down_ = height < 0;
    width_ = width;
    height_ = height;
    if (top_down_) height_ = On(kHeightMin) ? int64_t{-height} : -height_;
    int64_t row_bits = width_ * depth_;
    if (On(kRowBits)) {
      const int narrow_bits = width * static_cast<int>(depth_);
      row_bits = narrow_bits;
    }
    stride_ = (row_bits + 31) / 32 * 4;
    return width_ <= kMaxSide && height_ <= kMaxSide;
  }

  bool DepthFitsCompression() const {
    switch (compression_) {
      case kRgb:
        return depth_ == 1 || depth_ == 2 || depth_ == 4 || depth_ == 8 ||
               depth_ == 24 ||
               (header_size_ != 12 && (depth_ == 16 || depth_ == 32));
      case kRle8:
        return depth_ == 8;
      case kRle4:
        return depth_ == 4;
      case kRle24:  // Outside OS/2's header, the same number means JPEG.
        return depth_ == 24 && header_size_ == 64;
      case kFields:
      case kAlpha:
        return (depth_ == 16 || depth_ == 32) && header_size_ != 64;
      default:
        return false;
    }
  }

  bool ReadMasks() {
    if (compression_ != kFields && compression_ != kAlpha) {
      masks_[0] = depth_ == 16 ? 0x7C00 : 0xFF0000;
      masks_[1] = depth_ == 16 ? 0x03E0 : 0x00FF00;
      masks_[2] = depth_ == 16 ? 0x001F : 0x0000FF;
      return true;
    }
    const uint32_t count = compression_ == kAlpha || header_size_ >= 56 ? 4 : 3;
    palette_offset_ = std::max(palette_offset_, 54 + 4 * count);
    if (palette_offset_ > pixel_offset_) return false;
    uint32_t taken = 0;
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t mask = Read(54 + 4 * i);
      const uint32_t lowest_bit = mask & (0U - mask);
      const bool has_gap = ((mask + lowest_bit) & mask) != 0;
      if (has_gap || (mask & taken) != 0) return false;
      taken |= mask;
      masks_[i] = mask;
    }
    return taken != 0 && (depth_ == 32 || taken <= 0xFFFF);
  }

  bool ReadPalette() {
    const bool indexed = depth_ <= 8;
    const uint32_t capacity = indexed ? 1U << depth_ : 256;
    colours_ = colours_used_ == 0 && indexed ? capacity : colours_used_;
    if (indexed) {
      if (colours_ > (On(kPaletteSize) ? 256 : capacity)) return false;
    } else if (!On(kPaletteHint) && colours_ > capacity) {
      return false;
    }
    const uint64_t entry_size = header_size_ == 12 ? 3 : 4;
    if (palette_offset_ + colours_ * entry_size > pixel_offset_) return false;
    palette_ = std::make_unique<uint32_t[]>(std::min(colours_, capacity));
    for (uint32_t i = 0; i < colours_; ++i) {
      palette_.get()[i] = Read(palette_offset_ + i * entry_size, 3);
    }
    return true;
  }

  bool ReadProfile() const {
    if (header_size_ != 124) return true;
    const uint32_t type = Read(70);
    if (type != kEmbeddedProfile && type != kLinkedProfile) return true;
    const uint32_t offset = Read(126);
    const uint32_t length = Read(130);
    const uint64_t end = On(kProfileWrap) && type == kEmbeddedProfile
                             ? uint64_t{offset + length}
                             : uint64_t{offset} + length;
    if (offset < header_size_ || kFileHeaderSize + end > size_) return false;
    const uint64_t start = uint64_t{kFileHeaderSize} + offset;
    if (type == kEmbeddedProfile) {
      // An ICC profile has a header of 128 bytes, with "acsp" at offset 36.
      if (length < 128 || Read(start + 36) != 0x70736361) return false;
      uint32_t checksum = 0;
      for (uint32_t i = 0; i < length; ++i) checksum += data_[start + i];
      Use(&checksum);
      return true;
    }
    char name[260];
    for (uint32_t i = 0; i < length && data_[start + i] != 0; ++i) {
      if (!On(kProfileName) && i == sizeof name) return false;
      name[i] = static_cast<char>(data_[start + i]);
    }
    Use(name);
    return true;
  }

  bool Allocate() {
    auto area = static_cast<uint64_t>(width_ * height_);
    if (On(kAreaWrap)) area = static_cast<uint32_t>(area);
    if (area > kMaxPixels) return false;
    pixels_ = std::make_unique<uint32_t[]>(area);
    return true;
  }

  // Where the file's row `y` starts in the output, which is top-down.
  int64_t RowStart(int64_t y) const {
    return (top_down_ ? y : height_ - 1 - y) * width_;
  }

  uint32_t LookUp(uint32_t index) const {
    if (!On(kPaletteIndex) && index >= colours_) return 0;
    return palette_.get()[index];
  }

  // One channel of `pixel`, scaled to 8 bits.
  uint32_t Channel(uint32_t pixel, int channel) const {
    const uint32_t mask = masks_[channel];
    if (channel == 3 && mask == 0) return 255;
    if (!On(kMaskZero) && mask == 0) return 0;
    const int bits = std::popcount(mask);
    const uint32_t largest = On(kMaskFull)
                                 ? (1U << bits) - 1
                                 : static_cast<uint32_t>((1ULL << bits) - 1);
    const uint32_t value = (pixel >> std::countr_zero(mask)) & largest;
    if (!On(kMaskWide) && bits > 8) return value >> (bits - 8);
    return value << (8 - bits);
  }

  uint32_t PixelAt(const uint8_t* row, int64_t x) const {
    const int64_t bit = x * depth_;
    if (depth_ <= 8) {
      const uint32_t byte = row[bit / 8];
      return LookUp((byte >> (8 - depth_ - bit % 8)) & ((1U << depth_) - 1));
    }
    uint32_t pixel = 0;
    for (uint32_t i = 0; i < depth_ / 8; ++i) {
      pixel |= uint32_t{row[bit / 8 + i]} << (8 * i);
    }
    if (depth_ == 24) return pixel;
    return Channel(pixel, 3) << 24 | Channel(pixel, 0) << 16 |
           Channel(pixel, 1) << 8 | Channel(pixel, 2);
  }

  bool DecodeRows() {
    // Some writers leave out the rows' padding. Accept that only if both size
    // fields and the file's real size say so.
    const int64_t packed = (width_ * depth_ + 7) / 8;
    const auto available = static_cast<int64_t>(size_ - pixel_offset_);
    const bool unpadded = image_size_ == packed * height_ &&
                          image_size_ == available && file_size_ == size_;
    const int64_t rows = On(kTopDownShort) && top_down_ ? -height_ : height_;
    if (!unpadded && stride_ * rows > available) return false;
    if (!Allocate()) return false;

    const int64_t step = !On(kUnpaddedRows) && unpadded ? packed : stride_;
    uint8_t buffer[4096];
    for (int64_t y = 0; y < height_; ++y) {
      const uint8_t* row = data_ + pixel_offset_ + y * step;
      if (On(kFileRow) || packed <= int64_t{sizeof buffer}) {
        std::memcpy(buffer, row, static_cast<size_t>(packed));
        row = buffer;
      }
      uint32_t* out = pixels_.get() + RowStart(y);
      for (int64_t x = 0; x < width_; ++x) out[x] = PixelAt(row, x);
    }
    return true;
  }

  bool DecodeRle() {
    at_ = pixel_offset_;
    end_ = image_size_ == 0 ? size_ : at_ + image_size_;
    if (end_ > size_ && !(On(kRleLength) && end_ == file_size_)) return false;
    if (!Allocate()) return false;
    row_ = RowStart(0);
    while (at_ + 2 <= end_) {
      const uint32_t count = data_[at_++];
      if (count != 0) {
        if (!Run(count)) return false;
        continue;
      }
      const uint32_t escape = data_[at_++];
      if (escape == 1) return true;
      if (escape == 0) {
        if (++y_ >= height_) return true;
        x_ = 0;
        row_ += top_down_ ? width_ : -width_;
      } else if (!(escape == 2 ? Delta() : Literal(escape))) {
        return false;
      }
    }
    return false;
  }

  bool Run(uint32_t count) {
    const uint32_t bytes = depth_ == 24 ? 3 : 1;
    if (at_ + bytes > end_) return false;
    if (!(On(kRle8Run) && depth_ == 8) && x_ + count > width_) return false;
    for (uint32_t i = 0; i < count; ++i) {
      pixels_.get()[row_ + x_++] =
          PixelAt(data_ + at_, depth_ == 4 ? i % 2 : 0);
    }
    at_ += bytes;
    return true;
  }

  bool Literal(uint32_t count) {
    const uint32_t bytes = (count * depth_ + 7) / 8;
    const uint32_t needed = On(kRle24Literal) && depth_ == 24 ? count : bytes;
    if (at_ + needed > end_ || x_ + count > width_) return false;
    const uint32_t written = On(kRle4Odd) && depth_ == 4 ? 2 * bytes : count;
    for (uint32_t i = 0; i < written; ++i) {
      pixels_.get()[row_ + x_ + i] = PixelAt(data_ + at_, i);
    }
    x_ += count;
    at_ += bytes + bytes % 2;
    return true;
  }

  bool Delta() {
    if (at_ + 2 > end_) return false;
    x_ += data_[at_++];
    const int64_t rows = data_[at_++];
    y_ += rows;
    row_ += rows * (!On(kDeltaTopDown) && top_down_ ? width_ : -width_);
    return x_ <= width_ && (On(kDeltaRows) || y_ < height_);
  }

  // Stands for the program that shows the picture.
  void Preview() const {
    uint32_t line[2048];
    const int64_t shown =
        On(kPreviewRow) ? width_ : std::min<int64_t>(width_, std::size(line));
    std::memcpy(line, pixels_.get(),
                static_cast<size_t>(shown) * sizeof line[0]);
    Use(line);
    Use(pixels_.get());
  }

  const uint8_t* data_;
  size_t size_;

  // From the headers. `height_` is positive, and `stride_` includes padding.
  uint32_t file_size_ = 0, pixel_offset_ = 0, palette_offset_ = 0;
  uint32_t header_size_ = 0, depth_ = 0, compression_ = kRgb;
  uint32_t image_size_ = 0, colours_used_ = 0, colours_ = 0;
  int64_t width_ = 0, height_ = 0, stride_ = 0;
  bool top_down_ = false;
  uint32_t masks_[4] = {};  // Red, green, blue and alpha.
  std::unique_ptr<uint32_t[]> palette_, pixels_;

  // The RLE decoder's place in the input and in the output.
  uint64_t at_ = 0, end_ = 0;
  int64_t x_ = 0, y_ = 0, row_ = 0;
};

// Prints a list and exits, or returns the fault that `wanted` names.
Fault ChooseFault(const std::string& wanted) {
  const bool list_all = wanted == "list";
  const bool list_open = list_all || wanted == "list-open";
  for (int i = 0; i < kNoFault; ++i) {
    if (std::count(kKeptBack, std::end(kKeptBack), i) != 0) continue;
    const auto& [name, description] = kFaults[i];
    if (wanted == name) return static_cast<Fault>(i);
    if (list_open) std::printf("%s\topen\t%s\n", name, description);
  }
  int number = 0;
  for (const Fault fault : kKeptBack) {
    const std::string name = "kept-" + std::to_string(++number);
    if (wanted == name) return fault;
    if (list_all) {
      std::printf("%s\tkept-back\t%s\n", name.c_str(),
                  kFaults[fault].description);
    }
  }
  if (list_open) std::exit(0);
  std::fprintf(stderr, "PLANTED_FAULT names no fault. Try list-open.\n");
  std::exit(2);
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* wanted = std::getenv("PLANTED_FAULT");
  if (wanted != nullptr && *wanted != '\0') planted = ChooseFault(wanted);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Decoder(data, size).Decode();
  return 0;
}
