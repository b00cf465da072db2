// Writes the sample files into the folder that is its argument.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>

#include "support/builder.h"

namespace bmpsan::test {
namespace {

constexpr int kWidth = 96;
constexpr int kHeight = 64;

// An index into the palette of Sunset.
uint64_t IndexAt(int x, int y) {
  const auto above = [x](int peak_x, int peak_y) {
    return peak_y + (x > peak_x ? x - peak_x : peak_x - x) * 2 / 3;
  };
  if (y > above(84, 42) || y > above(8, 46)) return 11;
  if (y > above(28, 28)) return 10;
  if (y > above(62, 36)) return 9;
  if ((x - 60) * (x - 60) + (y - 27) * (y - 27) < 150) return 8;
  return static_cast<uint64_t>(y / 7 < 7 ? y / 7 : 7);
}

Bitmap Sunset(const Form& form) {
  Bitmap bitmap = {.form = form, .width = kWidth, .height = kHeight};
  for (const uint32_t rgb :
       {0x2B2D6EU, 0x4B3A86U, 0x7A4595U, 0xB1528FU, 0xE06B7DU, 0xF58F6CU,
        0xFBB168U, 0xFDCB77U, 0xFFF1B8U, 0x5B3B72U, 0x372A57U, 0x1D1B3AU}) {
    bitmap.palette.push_back(Rgb(rgb));
  }
  bitmap.palette.resize(16);
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) bitmap.samples.push_back(IndexAt(x, y));
  }
  return bitmap;
}

// A sound picture with a wrong size field and a harmless script after it.
File Upload() {
  Bitmap bitmap = Sunset({.bits = 4});
  bitmap.trailer = ToBytes("<?php echo 'harmless stand-in'; ?>\n");
  const File file = Build(bitmap);
  return file.Add("bfSize", -static_cast<int64_t>(bitmap.trailer.size()));
}

// RLE with a run past its row and a delta out of the picture.
File Overrun() {
  Bitmap bitmap = Sunset({.bits = 8, .compression = Compression::kRle8});
  RleWriter rle(8);
  for (uint32_t row = 0; row < 58; ++row) {
    rle.Pixels(bitmap.StoredRow(row));
    if (row == 20) rle.Repeat(200, 8);
    rle.EndRow();
  }
  bitmap.data = rle.Delta(5, 90).EndBitmap().bytes();
  bitmap.gap = ToBytes("a note hidden in the gap");
  return Build(bitmap);
}

bool Write(const std::string& path, const File& file) {
  std::ofstream out(path, std::ios::binary);
  out << std::string(file.bytes.begin(), file.bytes.end());
  out.close();
  if (out.fail()) std::cerr << "cannot write " << path << "\n";
  return !out.fail();
}

}  // namespace
}  // namespace bmpsan::test

int main(int argc, char** argv) {
  namespace test = bmpsan::test;
  if (argc != 2) {
    std::cerr << "usage: make_samples FOLDER\n";
    return 64;
  }
  const std::string folder = argv[1];
  const bool written = test::Write(folder + "/upload.bmp", test::Upload()) &&
                       test::Write(folder + "/overrun.bmp", test::Overrun());
  return written ? 0 : 74;
}
