// What the message calls a file that is no BMP.

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

std::string BmpAsString(const Form& form = {}) {
  const Bytes bytes = Build(MakeBitmap(form)).bytes;
  return {bytes.begin(), bytes.end()};
}

File BigEndian(File file) {
  for (const Region& field : file.fields) {
    if (field.field == "bfType") continue;
    std::ranges::reverse(
        absl::MakeSpan(file.bytes).subspan(field.offset, field.length));
  }
  return file;
}

TEST(Stranger, IsNamed) {
  using std::string_literals::operator""s;
  const std::string base64 = absl::Base64Escape(BmpAsString());
  const std::pair<std::string, const char*> kinds[] = {
      {base64, "base64"},
      {"\"" + base64 + "\"\n", "base64"},
      {absl::Base64Escape("\x89PNG" + BmpAsString()), "base64"},
      {"data:image/bmp;base64," + base64, "data URL"},
      {"\x1F\x8B\x08\0\0\0"s, "gzip"},
      {"\0\0\0\x18"
       "ftypheic\0\0\0\0mif1heic"s,
       "HEIC"},
      {"\0\0\0\x18"
       "ftypmif1\0\0\0\0mif1avif"s,
       "AVIF"},
      {"\xEF\xBB\xBF<?xml version=\"1.0\"?>\n<svg/>", "SVG"},
      {"\n<!DOCTYPE html><title>404</title><svg/>", "HTML"},
      {"<body>Not found</body>", "HTML"},
      {"<?xml version=\"1.0\"?><Error/>", "like XML"},
      {"%PDF-1.7\n", "a PDF"},
      {"", "the file is empty"},
      {base64.substr(0, 8), "base64"},
      {base64.substr(0, 7), "plain text"},
      {"A" + std::string(59, 'a'), "base64"},
      {"A" + std::string(58, 'a'), "plain text"},
      {std::string(100, 'A'), "plain text"},
      {"text", "it begins with"},
      {"text\xFF", "it begins with"},
      {BmpAsString({12, 1}).substr(14, 12), "packed DIB"},
      {BmpAsString({12, 1}).substr(14, 11), "it begins with"},
      {"x" + BmpAsString().replace(14, 1, "\x63"), "it begins with"},
      {"x" + BmpAsString().replace(26, 1, "\2"), "it begins with"},
      {"\0\0\0\x0C"
       "freeheic"s,
       "it begins with"},
      {"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS"},
      {"\0\0\2\0\1\0"s, "cursor"},
      {"RIFF\x30\0\0\0ACONanih"s, "animated cursor"},
      {"an ordinary sentence with BM in it", "plain text"},
      {"caf\xC3\xA9\tau lait\r\n", "plain text"},
      {"text\0and a zero"s, "it begins with"},
      {std::string(100, 'a'), "begins with"},
      {"\0\0\0\x10"
       "ftypisom\0\0\0\0heic"s,
       "begins with"}};
  for (const auto& [text, name] : kinds) {
    ExpectThat(File{ToBytes(text)}).Has(kRejected, kNotBmp).Mentions(name);
  }
  ExpectThat(File{ToBytes(base64)}, {.dib = true})
      .Is(kRejected, {kHeaderSizeUnknown})
      .Mentions("base64");
}

TEST(Stranger, IsQuotedByItsFirstLineOnlyIfItIsText) {
  const std::string start = "an ordinary sentence\nand one more";
  ExpectThat(File{ToBytes(start)})
      .Has(kRejected, kNotBmp)
      .Mentions("\"an ordinary sentence\"");
  ExpectThat(File{ToBytes(start + '\0')})
      .Has(kRejected, kNotBmp)
      .Mentions("\"an ordin\"");
}

TEST(Stranger, GivesTheOffsetOfABmpInTheFirstKilobyte) {
  for (const std::string& prefix : std::initializer_list<std::string>{
           "\xEF\xBB\xBF", "\r\n", "#9000000474",
           "HTTP/1.1 200 OK\r\nServer: IBM\r\n\r\n",
           "--b\r\nContent-Type: image/bmp\r\n\r\n", "<br />\n",
           std::string(1023, ' ')}) {
    for (const Form& form : {Form{}, Form{12, 1}}) {
      ExpectThat(File{ToBytes(prefix + BmpAsString(form))})
          .Is(kRejected, {kNotBmp})
          .Mentions(absl::StrCat("offset ", prefix.size()));
    }
  }
  ExpectThat(File{ToBytes(std::string(2000, ' ') + BmpAsString())})
      .Is(kRejected, {kNotBmp})
      .Mentions("begins with");
}

TEST(Stranger, MayBeABigEndianHeader) {
  const File file = BigEndian(Build(MakeBitmap()));
  for (const File& known :
       {file, BigEndian(BuildPackedDib(MakeBitmap({12, 1})))}) {
    ExpectThat(known)
        .Is(kRejected, {kHeaderSizeUnknown})
        .Mentions("big-endian");
  }
  ExpectThat(file.Put(0, {'M', 'B'}))
      .Is(kRejected, {kNotBmp})
      .Mentions("big-endian");
}

TEST(Stranger, MayBeAnUnpackedStruct) {
  ExpectThat(File{ToBytes(BmpAsString().insert(2, "\xCC\xCC"))})
      .Is(kRejected, {kHeaderSizeUnknown})
      .Mentions("16 bytes");
  for (const std::string& other : {BmpAsString().replace(14, 1, "\x63"),
                                   BmpAsString().replace(0, 2, "IC\xCC\xCC")}) {
    ExpectThat result(File{ToBytes(other)});
    result.Is(kRejected, {kHeaderSizeUnknown});
    EXPECT_EQ(result.diagnostic().message.find("16 bytes"), std::string::npos);
  }
}

TEST(Stranger, MayBeABmpThatIsReadAsADib) {
  ExpectThat(File{ToBytes(BmpAsString())}, {.dib = true})
      .Is(kRejected, {kHeaderSizeUnknown})
      .Mentions("leave out --dib");
}

TEST(Stranger, MayBeAMemberOfAnIcon) {
  const File icon = BuildIco({MakeIconMember(8, 4, 4)});
  ExpectThat(icon.Put(22, ToBytes("GIF89a")), {.ico = true})
      .Has(kRejected, kHeaderSizeUnknown)
      .Mentions("a GIF");
}

TEST(Stranger, MayBeTextThatBeginsWithASignature) {
  const std::pair<const char*, Code> texts[] = {
      {"BMW,320d,2019,41000\n", kHeaderSizeUnknown},
      {"BMW,\xEF\xBF\xBD,2019,41000\n", kHeaderSizeUnknown},
      {"CITY,COUNTRY,POPULATION\n", kHeaderSizeUnknown},
      {"CITY\n", kHeaderTruncated},
      {"BANANAS,12,yellow\n", kArrayChainInvalid}};
  for (const auto& [text, code] : texts) {
    ExpectThat(File{ToBytes(text)})
        .Is(kRejected, {code})
        .Mentions("plain text");
  }
}

}  // namespace
}  // namespace bmpsan::test
