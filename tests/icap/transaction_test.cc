// The decisions, without c-icap. Codings are in gateway_test.py.

#include "icap/transaction.h"

#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/sniff.h"
#include "gtest/gtest.h"
#include "support/builder.h"
#include "support/defusing.h"

namespace bmpsan::icap {
namespace {

using Action = Decision::Action;

std::string Text(const test::Bytes& bytes) {
  return {bytes.begin(), bytes.end()};
}

test::File Plain() {
  return test::Build(
      test::Store(test::DefusedMember(Shown(test::MakeBitmap()))));
}
std::string Clean() { return Text(Plain().bytes); }
std::string Dirty() { return Clean() + "trailer"; }

BodyHeaders FormHeaders() {
  return {.content_type = "multipart/form-data; boundary=XY"};
}

std::string FormPart(const std::string& content, const std::string& more = "") {
  return absl::StrCat("--XY\r\nContent-Disposition: form-data; name=f\r\n",
                      more, "\r\n", content, "\r\n");
}

// The decision, with all that was sent as its body.
Decision Through(const std::string& body, const BodyHeaders& headers = {},
                 const Settings& settings = {}) {
  Transaction transaction(headers, settings);
  for (const char& byte : body) transaction.Receive({&byte, 1});
  transaction.End();
  Decision decision = *transaction.decision();
  decision.body = std::string(transaction.Send(transaction.unsent()));
  return decision;
}

void ExpectPassed(const Decision& decision, const std::string& body) {
  EXPECT_EQ(decision.action, Action::kPass) << decision.body;
  EXPECT_TRUE(decision.body == body);
}

void ExpectRefused(const Decision& decision, absl::string_view why) {
  EXPECT_EQ(decision.action, Action::kRefuse) << why;
  EXPECT_TRUE(absl::StrContains(decision.body, why)) << decision.body;
}

TEST(Sniff, KnowsEveryFormAndContainer) {
  for (const test::Form& form : test::AllForms()) {
    EXPECT_TRUE(IsBmp(Text(test::Build(test::MakeBitmap(form)).bytes)));
  }
  for (const Container kind :
       {Container::kIcon, Container::kPointer, Container::kColourIcon,
        Container::kColourPointer}) {
    const test::Icon icon = test::MakeIcon(kind);
    EXPECT_TRUE(IsBmp(Text(test::Build(icon).bytes)));
    EXPECT_TRUE(
        IsBmp(Text(test::Build(std::vector<test::Member>{icon}).bytes)));
  }
}

TEST(Sniff, KnowsWhatOnlyLaxDecodersRead) {
  EXPECT_TRUE(IsBmp("bm" + Clean().substr(2)));
  EXPECT_TRUE(IsBmp(Text(Plain().Set("biSize", 0x41414141).bytes)));
  std::string nested = Clean();
  for (int depth = 0; depth < 30; ++depth) {
    nested.insert(0, "BA------------");
    EXPECT_EQ(Sniff(nested.substr(0, kSniffBytes)), Sniffed::kBmp);
  }
}

TEST(Sniff, LeavesTextAndArchivesAlone) {
  for (std::string start : {"", "B", "BM", "BMW_report.docx", "ICONS/", "PT",
                            "BASE,YEAR,MAKEBMW", "CPU,load\n", "CI log"}) {
    EXPECT_FALSE(IsBmp(start)) << start;
    EXPECT_FALSE(IsBmp(start + std::string(99, ' '))) << start;
    EXPECT_FALSE(IsBmp(start + std::string(99, '\0'))) << start;
  }
}

TEST(Transaction, PassesRewritesOrRefuses) {
  ExpectPassed(Through(""), "");
  ExpectPassed(Through("BM"), "BM");
  ExpectPassed(Through(Clean()), Clean());

  const Decision repaired = Through(Dirty());
  EXPECT_EQ(repaired.action, Action::kReplace);
  EXPECT_EQ(repaired.body, Clean());
  EXPECT_EQ(repaired.verdict, Verdict::kRepairable);
  EXPECT_TRUE(repaired.codes.contains(Code::kTrailingData));

  ExpectRefused(Through(Clean().substr(0, 99)), "[pixels-truncated]");
}

TEST(Transaction, HoldsOnlyWhatMayBeBmp) {
  const Settings settings;
  Transaction other({}, settings);
  other.Receive("GI");
  EXPECT_EQ(other.Send(9), "GI");
  other.Receive("F8");
  EXPECT_EQ(other.Send(9), "F8");

  Transaction bmp({}, settings);
  bmp.Receive(Clean());
  EXPECT_EQ(bmp.unsent(), 0U);

  Transaction camera(
      {.is_response = true, .content_type = "multipart/x-mixed-replace"},
      settings);
  camera.Receive("--frame");
  EXPECT_EQ(camera.unsent(), 7U);
}

TEST(Transaction, BoundsWhatItHoldsAndWrites) {
  Settings settings = {.max_body_size = Clean().size()};
  ExpectPassed(Through(Clean(), {}, settings), Clean());
  ExpectRefused(Through(Clean() + "x", {}, settings), "the BMP is over");
  const std::string large(9999, 'x');
  ExpectPassed(Through(large, {}, settings), large);
  ExpectRefused(Through(large, FormHeaders(), settings), "cannot be searched");

  const std::string grows =
      Text(test::Build(test::MakeBitmap({.bits = 16})).bytes);
  EXPECT_EQ(Through(grows, {}, settings).action, Action::kReplace);
  --settings.max_body_size;
  ExpectRefused(Through(grows, {}, settings), "the rewritten body is over");
  const std::string form = FormPart(grows) + FormPart(grows) + "--XY--";
  for (const size_t most : {form.size(), 2 * Clean().size()}) {
    ExpectRefused(Through(form, FormHeaders(), {.max_body_size = most}),
                  "the rewritten body is over");
  }

  settings.pass_unreadable = true;
  ExpectPassed(Through(large, FormHeaders(), settings), large);
  ExpectRefused(Through(Dirty(), {}, settings), "the BMP is over");
}

TEST(Transaction, RewritesOnlyTheBmpsOfAForm) {
  const auto form = [](const std::string& bmp) {
    return FormPart("BMW") + FormPart(bmp) + FormPart(Clean()) +
           FormPart(bmp, absl::StrCat("Content-Length: ", bmp.size(), "\r\n")) +
           "--XY--\r\n";
  };
  const Decision decision = Through(form(Dirty()), FormHeaders());
  EXPECT_EQ(decision.action, Action::kReplace);
  EXPECT_EQ(decision.verdict, Verdict::kRepairable);
  EXPECT_EQ(decision.body, form(Clean()));
  ExpectPassed(Through(form(Clean()), FormHeaders()), form(Clean()));
  ExpectRefused(Through(form(Clean().substr(0, 99)), FormHeaders()),
                "f: rejected");
}

TEST(Transaction, RefusesAMalformedFormOnlyIfItMayHideABmp) {
  const auto bare = [](const std::string& content) {
    return "--XY\nContent-Disposition: form-data; name=f\n\n" + content +
           "\n--XY--\n";
  };
  ExpectPassed(Through(bare("BMW"), FormHeaders()), bare("BMW"));
  ExpectRefused(Through(bare(Dirty()), FormHeaders()), "holds a BMP");
  ExpectRefused(Through(Dirty(), FormHeaders()), "holds a BMP");
  ExpectRefused(Through(FormPart(Dirty()) + "--XY--",
                        {.content_type = "text/plain, Multipart/Related"}),
                "holds a BMP");
  for (const char* value : {" base64\r\n", "\r\n quoted-printable\r\n"}) {
    const std::string header =
        absl::StrCat("content-transfer-encoding:", value);
    ExpectRefused(Through(FormPart("Qk0=", header) + "--XY--", FormHeaders()),
                  "Content-Transfer-Encoding");
  }
}

TEST(Transaction, RefusesPixelsThatWouldSpellTheBoundary) {
  test::Bitmap bitmap = test::MakeBitmap({.bits = 32}, 2, 1);
  bitmap.samples = {0x582D2D, 0x0A0D59};  // "--X", a spare byte, "Y\r\n".
  const std::string bmp = Text(test::Build(bitmap).bytes);
  ExpectRefused(Through(FormPart(bmp) + "--XY--", FormHeaders()),
                "would hold the form's boundary");
}

TEST(Transaction, ChecksARangeOnlyIfItIsWhole) {
  EXPECT_EQ(
      Through(Dirty(), {.content_range = WholeRange(Dirty().size())}).body,
      Clean());
  ExpectRefused(Through(Clean(), {.content_range = "bytes 0-473/9999"}),
                "a range of a BMP");
  ExpectPassed(Through("video", {.content_range = "bytes 5-9/99"}), "video");
}

TEST(Transaction, GivesAVerdictOnTheOriginal) {
  const Settings settings = {.verdict_only = true};
  const std::string valid =
      Text(test::Build(test::MakeBitmap({.bits = 16})).bytes);
  ExpectPassed(Through(valid, {}, settings), valid);
  ExpectRefused(Through(Dirty(), {}, settings), "[trailing-data]");

  const std::string form = FormPart(valid) + FormPart("BMW");
  ExpectPassed(Through(form + "--XY--", FormHeaders(), settings),
               form + "--XY--");
  ExpectRefused(
      Through(form + FormPart(Dirty()) + "--XY--", FormHeaders(), settings),
      "[trailing-data]");
}

TEST(Transaction, RefusesWhenTheWorkerFails) {
  struct Dying : sandbox::Engine {
    absl::StatusOr<Report> Sanitize(const Source& /*source*/, Sink& /*sink*/,
                                    const Options& /*options*/) override {
      return absl::InternalError("the worker died");
    }
  };
  const Settings settings = {.engine = std::make_shared<Dying>()};
  ExpectRefused(Through(Clean(), {}, settings), "the worker died");
}

}  // namespace
}  // namespace bmpsan::icap
