#include "harness/generator.h"

#include <algorithm>
#include <vector>

#include "harness/options.h"
#include "support/rle_painter.h"

namespace bmpsan::fuzz {
namespace {

using test::Bitmap;
using test::Form;

bool HasCrlf(const Bytes& bytes) {
  const auto is_crlf = [](uint8_t a, uint8_t b) {
    return a == '\r' && b == '\n';
  };
  return std::ranges::adjacent_find(bytes, is_crlf) != bytes.end();
}

bool IsReadAsInverted(const test::File& file, const Bitmap& bitmap) {
  return test::PaintRle(file.bytes, file.Find(Part::kPixels).offset,
                        {.width = bitmap.width,
                         .height = bitmap.height,
                         .bits_per_pixel = 4})
      .padding_inverted;
}

class FileGenerator {
 public:
  FileGenerator(View input, Rng& rng)
      : input_(input), rng_(rng), random_(rng.Next()) {}

  GeneratedFile Make(bool quirky) {
    GeneratedFile generated = quirky ? MakeQuirky() : MakeContainer();
    generated.options = AllowingPayloads(generated.options);
    if (rng_.OneIn(2)) generated.options.band_size = ChooseTinyBand(rng_);
    if (rng_.OneIn(4)) {
      generated.options.direct = true;
      generated.picture = WithoutFourthByte(generated.picture);
      generated.picture.index_bits = 0;
    }
    return generated;
  }

 private:
  GeneratedFile MakeContainer() {
    if (rng_.OneIn(8)) return MakeArray();
    if (rng_.OneIn(8)) {
      const test::Icon icon = MakeIcon();
      return {Build(icon), Shown(icon), {}};
    }
    Bitmap bitmap = MakeBitmap();
    if (rng_.OneIn(8)) {
      return {BuildPackedDib(bitmap), Shown(bitmap), {.dib = true}};
    }
    AddForeignBytes(bitmap);
    const bool spare_alpha = rng_.OneIn(4);
    return {Build(bitmap),
            Shown(bitmap, spare_alpha),
            {.spare_alpha = spare_alpha}};
  }

  GeneratedFile MakeQuirky() {
    Bitmap bitmap = MakeBitmap();
    // Without biSizeImage a packed DIB states no size.
    const bool dib = bitmap.form.header_size >= 24 && rng_.OneIn(4);
    const auto build = [dib](const Bitmap& quirky) {
      return dib ? BuildPackedDib(quirky) : Build(quirky);
    };
    Options options = {.dib = dib};
    test::File file;
    switch (rng_.Below(5)) {
      case 0:
        ChangeStride(bitmap, build);
        options.salvage =
            bitmap.stride > test::Stride(bitmap.width, bitmap.form.bits);
        file = build(bitmap);
        break;
      case 1:
        LeaveOutMasks(bitmap, dib);
        file = build(bitmap);
        break;
      case 2:
        options.dib = false;
        file = MiscountTables(bitmap);
        break;
      case 3:
        bitmap.rle_padding_inverted =
            bitmap.form.compression == Compression::kRle4;
        file = build(bitmap);
        // By rare chance the data is also whole as it is written.
        if (bitmap.rle_padding_inverted && !IsReadAsInverted(file, bitmap)) {
          bitmap.rle_padding_inverted = false;
          file = build(bitmap);
        }
        break;
      default:
        options.salvage = true;
        // In UTF-8, -1 shifts the later fields by 4 bytes. A packed DIB can
        // then have a shorter palette, and end just where it says.
        if (dib && bitmap.x_resolution == -1) bitmap.x_resolution = 0;
        file = build(bitmap);
        // The bytes that it gains could be line ends that were appended.
        if (file.bytes.back() == '\n') break;
        if (rng_.OneIn(2)) file.bytes = test::InUtf8(file.bytes);
        // A file with a CRLF of its own could be mistaken for one that had CRs
        // added, so it always gets them.
        if (rng_.OneIn(2) || HasCrlf(file.bytes)) {
          file.bytes = test::WithCrlf(file.bytes);
        }
    }
    return {{file.bytes}, Shown(bitmap), options};
  }

  // Keeps the usual stride if no reader could detect the change from the bytes.
  template <typename BuildFile>
  void ChangeStride(Bitmap& bitmap, const BuildFile& build) {
    const Form& form = bitmap.form;
    if (form.compression != Compression::kNone && !form.bitfields()) return;
    const size_t used = (size_t{bitmap.width} * form.bits + 7) / 8;
    const size_t usual = test::Stride(bitmap.width, form.bits);
    bitmap.stride = rng_.OneIn(2) ? used : usual + 1 + rng_.Below(9U);
    const test::File file = build(bitmap);
    const View data = View(file.bytes).subspan(file.Find(Part::kPixels).offset);
    for (size_t at = 0; at < data.size(); ++at) {
      const bool is_evidence = bitmap.stride == used
                                   ? at % usual >= used
                                   : at >= usual * bitmap.height;
      if (is_evidence && data[at] != 0) return;
    }
    bitmap.stride.reset();
  }

  // In a packed DIB, pixels that look like masks are taken for them.
  static void LeaveOutMasks(Bitmap& bitmap, bool dib) {
    Form& form = bitmap.form;
    if (form.header_size != 40 || form.compression != Compression::kBitfields) {
      return;
    }
    form.masks = form.bits == 16 ? test::kMasks565 : test::kMasks888;
    bitmap.masks_left_out = true;
    if (dib) bitmap.at(0, form.top_down ? 0 : bitmap.height - 1) = 5;
  }

  test::File MiscountTables(Bitmap& bitmap) {
    const Form& form = bitmap.form;
    bitmap.masks_repeated = form.header_size >= 108 &&
                            form.compression == Compression::kBitfields &&
                            rng_.OneIn(2);
    const int64_t header_end = 14 + form.header_size;
    int64_t offset =
        rng_.Pick<int64_t>({0, header_end, std::min<int64_t>(54, header_end)});
    if (form.compression == Compression::kNone && bitmap.palette.size() > 1 &&
        rng_.OneIn(2)) {
      // The offset points at the second entry, which is not zero and is used.
      bitmap.palette[1].blue = 0xFF;
      bitmap.samples.back() = 1;
      offset = header_end + (form.header_size == 12 ? 3 : 4);
    }
    return Build(bitmap).Set("bfOffBits", offset);
  }

  GeneratedFile MakeArray() {
    std::vector<test::Member> members(1 + rng_.Below(3U));
    for (test::Member& member : members) {
      member = rng_.OneIn(2) ? test::Member(MakeIcon()) : MakeBitmap();
    }
    if (rng_.OneIn(2)) return {Build(members), Shown(members), {}};
    const auto taken = static_cast<uint32_t>(rng_.Below(members.size()));
    return {Build(members), Shown(members[taken]), {.member = taken}};
  }

  test::Icon MakeIcon() {
    using enum Container;
    const Container container =
        rng_.Pick({kIcon, kPointer, kColourIcon, kColourPointer});
    Form form = {rng_.Pick({12U, 64U}), rng_.Pick({1U, 4U, 8U, 24U})};
    if (form.header_size == 64 && form.bits == 8 && rng_.OneIn(2)) {
      form.compression = Compression::kRle8;
    }
    if (form.header_size == 64 && form.bits == 24 && rng_.OneIn(2)) {
      form = {56, 32, Compression::kBitfields, test::kMasks8888};
    }
    const uint32_t width = ChooseWidth();
    const uint32_t height = 1 + rng_.Below(4U);
    test::Icon icon =
        test::MakeIcon(container, form, width, height, rng_.Next());
    for (uint64_t& bit : icon.mask.samples) bit = TakeBits(1);
    if (icon.colour) icon.colour = Fill(form, width, height);
    return icon;
  }

  Bitmap MakeBitmap() {
    Form form = rng_.Pick(test::AllForms());
    if (form.bitfields() && rng_.OneIn(2)) {
      form.masks = RandomMasks(form.bits, form.masks.alpha != 0, random_);
    }
    const uint32_t width = ChooseWidth();
    uint32_t height = 1 + rng_.Below(width > 80 ? 2U : 6U);
    if (rng_.OneIn(6)) height += 1024 / width;
    Bitmap bitmap = Fill(form, width, height);
    bitmap.x_resolution = rng_.Pick({0, 1, 2835, 1000000, 1000001, -1});
    bitmap.y_resolution = rng_.Pick({0, 1, 3780, 1000000, 1000001});
    return bitmap;
  }

  // Some rows exceed an RLE count, a vector register or a Huffman make-up code.
  uint32_t ChooseWidth() {
    return 1 +
           rng_.Below(rng_.OneIn(64) ? 3000 : rng_.Pick({8U, 40U, 80U, 300U}));
  }

  Bitmap Fill(const Form& form, uint32_t width, uint32_t height) {
    Bitmap bitmap = {.form = form, .width = width, .height = height};
    if (form.indexed()) bitmap.palette = MakePalette(form);
    const size_t count = size_t{width} * height;
    const bool runs = rng_.OneIn(2);
    // Alpha that is all set, or all clear, changes the kind of picture.
    const uint64_t alpha =
        form.bits == 64 ? uint64_t{0x7FFF} << 48 : form.masks.alpha;
    const uint64_t clear = rng_.OneIn(4) ? alpha : 0;
    const uint64_t set = rng_.OneIn(4) ? alpha : 0;
    while (bitmap.samples.size() < count) {
      uint64_t sample = (TakeBits(form.bits) & ~clear) | set;
      if (form.indexed()) sample %= bitmap.palette.size();
      const size_t run = runs && rng_.OneIn(4) ? 1 + rng_.Below(width) : 1;
      bitmap.samples.insert(bitmap.samples.end(), run, sample);
    }
    bitmap.samples.resize(count);
    return bitmap;
  }

  std::vector<test::Colour> MakePalette(const Form& form) {
    std::vector<test::Colour> palette = test::GreyRamp(form.bits);
    if (form.header_size >= 40 && rng_.OneIn(2)) {
      palette.resize(1 + rng_.Below(palette.size()));
    }
    if (rng_.OneIn(4)) {
      std::swap(palette.front(), palette[rng_.Below(palette.size())]);
      return palette;
    }
    for (test::Colour& colour : palette) colour = test::Rgb(TakeBits(24));
    return palette;
  }

  void AddForeignBytes(Bitmap& bitmap) {
    const auto some = [&] {
      return random_.Noise(rng_.OneIn(3) ? rng_.Below(20U) : 0);
    };
    bitmap.gap = some();
    bitmap.trailer = some();
    // A trailer that ends in zero could be read as the padding of longer rows.
    if (!bitmap.trailer.empty()) bitmap.trailer.back() |= 1;
    // So could one that makes 24-bit rows come to a multiple of 4 pixels.
    if (bitmap.form.bits == 24 && !bitmap.trailer.empty() &&
        bitmap.trailer.size() % (size_t{4} * bitmap.height) == 0) {
      bitmap.trailer.push_back(1);
    }
    if (bitmap.form.header_size == 124) bitmap.profile = some();
  }

  // The low `bits` of the next bytes of the input, which starts over at its
  // end.
  uint64_t TakeBits(uint32_t bits) {
    uint64_t value = 0;
    for (uint32_t shift = 0; shift < bits && !input_.empty(); shift += 8) {
      value |= uint64_t{input_[taken_++ % input_.size()]} << shift;
    }
    return bits < 64 ? value % (uint64_t{1} << bits) : value;
  }

  View input_;
  size_t taken_ = 0;
  Rng& rng_;
  test::Random random_;
};

}  // namespace

GeneratedFile GenerateFile(View input, Rng& rng) {
  return FileGenerator(input, rng).Make(/*quirky=*/false);
}

GeneratedFile GenerateQuirkyFile(View input, Rng& rng) {
  return FileGenerator(input, rng).Make(/*quirky=*/true);
}

}  // namespace bmpsan::fuzz
