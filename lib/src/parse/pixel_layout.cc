#include "parse/pixel_layout.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "parse/evidence.h"
#include "parse/masks.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// What bfOffBits is under the commonest header, and so in much careless code.
constexpr uint64_t kCommonOffset = 54;
constexpr FieldSpec kThreeMasks = {"", field::kRedMask.at, 12};

// Whether the pixels, if they start at `start`, end with the file.
bool EndWithFile(const Header& header, uint64_t start, uint64_t file_size) {
  const ImageInfo& image = header.image.value();
  const uint64_t length = DeclaredLength(header);
  const uint64_t end = SaturatingAdd(start, length);
  return length > 0 && SaturatingSub(file_size, end) <= 3 &&
         SaturatingSub(end, file_size) <=
             (IsUncompressed(image.compression) ? RowPadding(image) : 0);
}

bool StatesFileSize(const Header& header, uint64_t file_size) {
  return header.file && (*header.file)[field::kFileSize].bits() == file_size;
}

// Decides where the pixels start, and then how long their rows are.
class PixelLayoutChooser {
 public:
  PixelLayoutChooser(ParseContext& context, const Header& header)
      : context_(context),
        header_(header),
        image_(header.image.value()),
        file_size_(context.input.size()),
        row_bytes_(RowBytes(image_.width, image_.bits_per_pixel)),
        declared_(DeclaredPalette(header, image_)),
        tables_(declared_),
        offset_(header.file ? (*header.file)[field::kPixelOffset].bits()
                            : declared_.end()),
        layout_{.palette = declared_,
                .start = offset_,
                .stride = RowStride(image_.width, image_.bits_per_pixel)} {
    // A member of an array may share pixels that lie before its own header.
    if (offset_ >= declared_.offset) layout_.palette_limit = offset_;
  }

  PixelLayout Choose() {
    if (DeclaredLayoutFits()) return layout_;
    if (RepeatsMasks()) tables_.offset += kThreeMasks.size;
    if (!header_.file || TablesUncounted() || PaletteUndercounted() ||
        OffsetImpossible() || PaletteSkipped()) {
      FollowTables();
    }
    if (header_.alone && IsUncompressed(image_.compression)) {
      TryOtherStrides();
    }
    return layout_;
  }

 private:
  bool DeclaredLayoutFits() const {
    const uint64_t length = DeclaredLength(header_);
    return length > 0 && offset_ >= declared_.offset &&
           !context_.parts.InHeaders(offset_) &&
           context_.parts.RoomAt(offset_, file_size_) == length;
  }

  // Some clipboard producers repeat the three masks after a header that has
  // them.
  bool RepeatsMasks() {
    return header_.alone && image_.compression == Compression::kBitfields &&
           header_.size() >= 108 &&
           SaturatingAdd(declared_.end() + kThreeMasks.size,
                         UncompressedSize(image_)) <= file_size_ &&
           context_.window.View(declared_.offset, kThreeMasks.size)
               .Equals(header_.info.View(kThreeMasks).bytes());
  }

  void FollowTables() {
    context_.parts.Add(Part::kMasks,
                       {declared_.offset, tables_.offset - declared_.offset},
                       header_.member);
    layout_ = {
        .palette = tables_, .start = tables_.end(), .stride = layout_.stride};
  }

  // The next four are the reasons to take the pixels from after the tables.
  // Each reports itself if it holds.

  // bfOffBits leaves out whole tables, or the rest of a long header.
  bool TablesUncounted() {
    const bool is_known_mistake =
        offset_ == 0 || offset_ == header_.info.offset() + header_.size() ||
        offset_ == declared_.offset || offset_ == declared_.end() ||
        offset_ == tables_.offset ||
        (offset_ == kCommonOffset && header_.alone &&
         !EndWithFile(header_, offset_, file_size_));
    return is_known_mistake && offset_ != tables_.end() &&
           EndWithFile(header_, tables_.end(), file_size_) &&
           ReportWrongOffset();
  }

  // bfOffBits counts only a part of the palette. A palette that really is
  // short, with a trailer to make up the length, has no index past its end.
  bool PaletteUndercounted() {
    if (!header_.alone || !IsIndexed(image_) || offset_ <= tables_.offset ||
        offset_ >= tables_.end() ||
        !EndWithFile(header_, tables_.end(), file_size_)) {
      return false;
    }
    const uint64_t counted = (offset_ - tables_.offset) / tables_.entry_size;
    return UsesIndex(context_.input, image_, offset_, {counted, kSaturated}) &&
           UsesIndex(context_.input, image_, tables_.end(),
                     {counted, tables_.entries}) &&
           ReportWrongOffset();
  }

  bool OffsetImpossible() {
    return !ValidatePixelOffset(context_, OffsetFinding());
  }

  // bfOffBits leaves out a palette that the file has room for, but the length
  // does not make that certain.
  bool PaletteSkipped() {
    if (!header_.alone || !IsIndexed(image_) || tables_.end() > file_size_ ||
        offset_ >= tables_.offset + tables_.entry_size ||
        EndWithFile(header_, offset_, file_size_)) {
      return false;
    }
    const uint64_t length = DeclaredLength(header_);
    const uint64_t size_before_any_cut = std::max<uint64_t>(
        file_size_, header_.file.value()[field::kFileSize].bits());
    const bool has_room = (length > 0 && SaturatingAdd(tables_.end(), length) <=
                                             size_before_any_cut) ||
                          StatedStride(tables_.end()) >= row_bytes_;
    if (!has_room || !LooksLikePalette(context_.window, tables_)) return false;
    context_.findings.Add(
        Code::kPaletteMissing, OffsetFinding(),
        absl::StrFormat("bfOffBits leaves no room for the palette, which seems "
                        "to be there, with the pixels at %d",
                        tables_.end()));
    return true;
  }

  Finding OffsetFinding() const {
    return header_.file.value()[field::kPixelOffset].Expected(
        ClampToSigned(tables_.end()));
  }

  bool ReportWrongOffset() {
    context_.findings.Add(
        Code::kPixelOffsetWrong, OffsetFinding(),
        absl::StrFormat("bfOffBits is %d, but the pixels start at %d", offset_,
                        tables_.end()));
    return true;
  }

  // The row length that the data from `start` on and its stated size both give
  // exactly; 0 if there is none.
  uint64_t StatedStride(uint64_t start) const {
    const uint64_t length = context_.parts.RoomAt(start, file_size_);
    const uint32_t image_size = header_.info[field::kImageSize].bits();
    const bool is_stated = image_size != 0
                               ? image_size == length
                               : StatesFileSize(header_, file_size_);
    return is_stated && length % image_.height == 0 ? length / image_.height
                                                    : 0;
  }

  void TryOtherStrides() {
    const uint64_t usual = layout_.stride;
    const uint64_t stated = StatedStride(layout_.start);
    const ByteRange data = {layout_.start, stated * image_.height};
    const auto padding_is_zero = [&](uint64_t stride) {
      return PaddingIsZero(context_.input, data, row_bytes_, stride);
    };

    if (stated == row_bytes_ && stated < usual && !padding_is_zero(usual)) {
      // With zeros there, these would be padded rows that were cut off.
      TakeStride(Code::kRowsNotPadded, data, stated);
    } else if (stated > usual) {
      const bool has_zero_padding = padding_is_zero(stated);
      // With zeros at the end, this would be a buffer that was too long.
      if ((has_zero_padding || IsPaddedByPixels(stated)) &&
          !IsZero(context_.input, {data.offset + usual * image_.height,
                                   (stated - usual) * image_.height})) {
        // Only zeros tell padding from pixels well enough to salvage the rows.
        TakeStride(Code::kRowStrideWrong, data, stated,
                   /*beyond_salvage=*/!has_zero_padding);
      }
    }
  }

  // Some writers round a 24-bit row up to 4 pixels, not 4 bytes, and fill it
  // with white. A single row reads the same either way.
  bool IsPaddedByPixels(uint64_t stride) const {
    return image_.bits_per_pixel == 24 && image_.height > 1 &&
           stride == (uint64_t{image_.width} + 3) / 4 * 12;
  }

  void TakeStride(Code code, ByteRange data, uint64_t stride,
                  bool beyond_salvage = false) {
    context_.findings.Add(
        code,
        {.range = data,
         .found = ClampToSigned(stride),
         .expected = ClampToSigned(layout_.stride),
         .beyond_salvage = beyond_salvage},
        absl::StrFormat("each row takes %s, but should be padded to %d",
                        Count(stride, "byte"), layout_.stride));
    layout_.stride = stride;
  }

  ParseContext& context_;
  const Header& header_;
  const ImageInfo& image_;
  const uint64_t file_size_;
  const uint64_t row_bytes_;
  const PaletteTable declared_;
  PaletteTable tables_;  // The same, after any masks that are repeated.
  const uint64_t offset_;
  PixelLayout layout_;
};

}  // namespace

PixelLayout ChoosePixelLayout(ParseContext& context, const Header& header) {
  return PixelLayoutChooser(context, header).Choose();
}

bool MasksAreMissing(const ParseContext& context, const Header& header,
                     Reader bytes) {
  const uint64_t file_size = context.input.size();
  if (!header.alone || !header.image ||
      header.image->compression != Compression::kBitfields ||
      !EndWithFile(header, bytes.offset(), file_size)) {
    return false;
  }
  const bool start_here =
      header.file ? (*header.file)[field::kPixelOffset].bits() == bytes.offset()
                  : header.info[field::kColoursUsed].value == 0;
  // A file with masks has this length too, if it has lost its last 12 bytes.
  return start_here && (StatesFileSize(header, file_size) ||
                        !LookLikeMasks(bytes, header.image->bits_per_pixel));
}

uint64_t DeclaredLength(const Header& header) {
  const ImageInfo& image = header.image.value();
  return IsUncompressed(image.compression)
             ? UncompressedSize(image)
             : header.info[field::kImageSize].bits();
}

bool ValidatePixelOffset(ParseContext& context, const Finding& offset) {
  const auto value = static_cast<uint64_t>(offset.found.value());
  if (value > context.input.size()) {
    context.findings.Add(
        Code::kPixelOffsetPastEnd, offset,
        absl::StrFormat("bfOffBits is %d, but the file has only %d bytes",
                        value, context.input.size()));
    return false;
  }
  if (context.parts.InHeaders(value)) {
    context.findings.Add(
        Code::kPixelOffsetInHeaders, offset,
        absl::StrFormat("bfOffBits is %d, which lies inside the headers",
                        value));
    return false;
  }
  return true;
}

}  // namespace bmpsan
