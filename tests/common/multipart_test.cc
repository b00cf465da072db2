#include "common/multipart.h"

#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"

namespace bmpsan::multipart {
namespace {

constexpr char kType[] = "multipart/form-data; boundary=XY";
constexpr char kNamed[] = "Content-Disposition: form-data; name=a\r\n";

std::string OnePart(absl::string_view headers, absl::string_view content) {
  return absl::StrCat("--XY\r\n", headers, "\r\n", content, "\r\n");
}

std::string Form(absl::string_view headers, absl::string_view content = "x") {
  return OnePart(headers, content) + "--XY--\r\n";
}

Part OnlyPart(const std::string& body, absl::string_view type = kType) {
  const absl::StatusOr<std::vector<Part>> parts = Split(type, body);
  if (parts.ok() && parts->size() == 1) return parts->front();
  ADD_FAILURE() << parts.status() << " for " << type << " and " << body;
  return {};
}

void ExpectMalformed(const std::string& body, absl::string_view why,
                     absl::string_view type = kType) {
  const absl::Status status = Split(type, body).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status) &&
              absl::StrContains(status.message(), why))
      << status << " for " << type << " and " << body;
}

TEST(Multipart, GivesNamesAndPlaces) {
  const std::string binary("\r\n\r\n--X\0--\r\n", 12);
  const std::string body =
      OnePart(kNamed, "hello") +
      Form(
          "content-disposition:FORM-DATA; Name=\"f\"; filename=\"b.bmp\"\r\n"
          "Content-Type: image/bmp\r\nContent-Transfer-Encoding: Binary\r\n",
          binary);
  const std::vector<Part> parts = Split(kType, body).value();
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(parts[0].name, "a");
  EXPECT_FALSE(parts[0].filename);
  EXPECT_FALSE(parts[0].declared_length);
  EXPECT_EQ(parts[0].content.offset, 48U);
  EXPECT_EQ(parts[0].content.length, 5U);
  EXPECT_EQ(parts[1].name, "f");
  EXPECT_EQ(parts[1].filename, "b.bmp");
  EXPECT_EQ(parts[1].content.In(body), binary);
}

TEST(Multipart, TakesTheHabitsOfRealSenders) {
  EXPECT_TRUE(Split(kType, "--XY--").value().empty());
  EXPECT_EQ(OnlyPart("\r\n" + Form(kNamed) + "\r\n").content.length, 1U);
  EXPECT_EQ(OnlyPart(Form(kNamed, "")).content.length, 0U);
  EXPECT_EQ(
      OnlyPart(absl::StrCat("--XY\r\n", kNamed, "\r\n--XY--")).content.length,
      0U);
  for (const char* type :
       {"Multipart/Form-Data;BOUNDARY=\"XY\";",
        " multipart/form-data ; charset=utf-8;boundary=XY"}) {
    EXPECT_TRUE(IsFormData(type));
    EXPECT_EQ(OnlyPart(Form(kNamed), type).name, "a");
  }
  EXPECT_TRUE(Split("multipart/form-data; boundary=-=_1", "---=_1--").ok());
  EXPECT_FALSE(IsFormData("multipart/mixed; boundary=XY"));
}

TEST(Multipart, UndoesQuoting) {
  const auto filename = [](absl::string_view parameters) {
    return OnlyPart(Form(absl::StrCat("Content-Disposition: form-data; name=a;",
                                      parameters, "\r\n")))
        .filename;
  };
  EXPECT_EQ(filename(R"(filename="")"), "");
  EXPECT_EQ(filename(R"(filename="a\"; b\\")"), R"(a"; b\)");
  EXPECT_EQ(filename(R"(filename="C:\dir\é.bmp")"), R"(C:\dir\é.bmp)");
  EXPECT_EQ(filename("filename=a.bmp; filename*=utf-8''b.bmp"), "a.bmp");
}

TEST(Multipart, ChecksAndLocatesAPartsOwnLength) {
  const std::string headers = absl::StrCat(kNamed, "Content-Length:  10 \r\n");
  const std::string body = Form(headers, "0123456789");
  EXPECT_EQ(OnlyPart(body).declared_length.value().In(body), "10");
  ExpectMalformed(Form(headers, "0123456789BM"), "Content-Length");
}

TEST(Multipart, RefusesAnAmbiguousContentType) {
  const auto expect = [](absl::string_view parameters, absl::string_view why) {
    ExpectMalformed(Form(kNamed), why,
                    absl::StrCat("multipart/form-data", parameters));
  };
  expect("", "boundary is missing");
  expect("; boundary=\"XY \"", "odd characters");
  expect("; boundary=\"X\\Y\"", "odd characters");
  expect("; boundary=" + std::string(71, 'a'), "too long");
  expect("x; boundary=XY", "well-formed");
  expect("; boundary=XY; Boundary=Z", "well-formed");
  expect("; boundary=XY,Z", "well-formed");
  expect("; boundary =XY", "well-formed");
  expect("; boundary=", "well-formed");
  expect("; boundary=\"XY", "well-formed");
  expect("; boundary*0=Z; boundary=XY", "more than");
  expect("; charset=\"boundary=Z\"; boundary=XY", "more than");
}

TEST(Multipart, RefusesABoundaryOutOfPlace) {
  ExpectMalformed("", "does not begin");
  ExpectMalformed("BM\r\n" + Form(kNamed), "does not begin");
  ExpectMalformed(OnePart(kNamed, "x"), "closing boundary is missing");
  ExpectMalformed(Form(kNamed) + Form(kNamed), "data follows");
  for (const char* content :
       {"x\n--XY\r\n", "x--XY\r\n", "x\r\n--XY\n", "x\r\n--XY \r\n"}) {
    ExpectMalformed(Form(kNamed, absl::StrCat(content, kNamed, "\r\nBM")),
                    "line of its own");
  }
}

TEST(Multipart, RefusesAmbiguousHeaders) {
  const auto expect = [](absl::string_view more, absl::string_view why) {
    ExpectMalformed(Form(absl::StrCat(kNamed, more, "\r\n")), why);
  };
  expect(" filename=a:b", "not a header");
  expect("A: b\n\nBM", "not a header");
  expect(absl::string_view("A: \0", 4), "not a header");
  expect("no colon", "not a header");
  expect("CONTENT-DISPOSITION: form-data; name=b", "twice");
  expect("Content-Transfer-Encoding: base64", "Transfer-Encoding");
  expect("Content-Type: Multipart/mixed; boundary=Z", "parts of its own");
  ExpectMalformed(absl::StrCat("--XY\r\n", kNamed, "--XY--"), "no empty line");
  for (const char* only : {"A: b\r\n", "Content-Disposition: form-data\r\n",
                           "Content-Disposition: inline; name=a\r\n"}) {
    ExpectMalformed(Form(only), "Content-Disposition");
  }
}

TEST(Multipart, BoundsPartsAndHeaders) {
  const std::string two = OnePart(kNamed, "x") + Form(kNamed);
  EXPECT_TRUE(Split(kType, two, 2).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(Split(kType, two, 1).status()));

  std::string headers = absl::StrCat(kNamed, "A: ");
  headers.resize(kMaxHeaderBytes, 'a');
  EXPECT_TRUE(Split(kType, Form(headers + "\r\n")).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(
      Split(kType, Form(headers + "a\r\n")).status()));
}

}  // namespace
}  // namespace bmpsan::multipart
