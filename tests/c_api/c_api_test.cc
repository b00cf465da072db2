// Ownership and failures. tests/bindings compares results with the program's.

#include "bmpsan/c_api.h"

#include <memory>
#include <string>

#include "bmpsan/bmpsan.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "gmock/gmock.h"
#include "support/builder.h"
#include "support/defusing.h"
#include "support/temporary_file.h"

namespace bmpsan::test {
namespace {

using ::testing::HasSubstr;

template <auto kFree>
struct CFree {
  void operator()(auto* pointer) const { kFree(pointer); }
};
using CResult = std::unique_ptr<bmpsan_result, CFree<bmpsan_result_free>>;
using COptions = std::unique_ptr<bmpsan_options, CFree<bmpsan_options_free>>;
using CString = std::unique_ptr<char, CFree<bmpsan_string_free>>;

class CApi : public testing::Test {
 protected:
  CResult Run(const Bytes& bytes) const {
    return CResult(bmpsan_sanitize(bytes.data(), bytes.size(), options_.get()));
  }

  static void ExpectFailure(const CResult& owner, bmpsan_status status,
                            const std::string& why) {
    const bmpsan_result* result = owner.get();
    ASSERT_EQ(bmpsan_result_status(result), status) << why;
    EXPECT_THAT(bmpsan_result_error(result), HasSubstr(why));
    EXPECT_FALSE(bmpsan_result_accepted(result));
    EXPECT_FALSE(bmpsan_result_canonical(result));
    EXPECT_EQ(bmpsan_result_verdict(result), BMPSAN_VERDICT_NONE);
    EXPECT_EQ(bmpsan_result_image(result), nullptr);
    EXPECT_EQ(bmpsan_result_diagnostic(result, 0), nullptr);
    size_t size = 1;
    EXPECT_EQ(bmpsan_result_output(result, &size), nullptr);
    EXPECT_EQ(size, 0);
    const std::string error = bmpsan_result_error(result);
    EXPECT_EQ(CString(bmpsan_result_json(result, "a")).get(),
              R"({"schema":1,"file":"a","error":")" + error + "\"}");
    EXPECT_EQ(CString(bmpsan_result_text(result, "a\n")).get(),
              "a\\x0a: " + error + "\n");
  }

  const Bitmap bitmap_ = MakeBitmap();
  const Bytes clean_ = DefusedFile(Shown(bitmap_));
  const Bytes repairable_ = Build(bitmap_).Set("bfSize", 76).bytes;
  const Bytes rejected_ = Build(bitmap_).Truncate(100).bytes;
  COptions options_{bmpsan_options_new()};
};

TEST_F(CApi, HasTheLibrarysVersion) { EXPECT_EQ(bmpsan_version(), Version()); }

TEST_F(CApi, TellsABmpFromOtherFiles) {
  EXPECT_TRUE(bmpsan_is_bmp(rejected_.data(), rejected_.size(), false));
  const std::string text = "BMW,Munich,1916\nFiat,Turin,1899\nSaab,";
  EXPECT_FALSE(bmpsan_is_bmp(text.data(), text.size(), true));
  const Bytes icon = {0, 0, 1, 0, 1, 0, 16, 16};
  EXPECT_FALSE(bmpsan_is_bmp(icon.data(), icon.size(), false));
  EXPECT_TRUE(bmpsan_is_bmp(icon.data(), icon.size(), true));
  EXPECT_FALSE(bmpsan_is_bmp(nullptr, 0, false));
  EXPECT_TRUE(bmpsan_is_bmp(nullptr, 1, false));
}

TEST_F(CApi, AResultOutlivesItsInputAndOptions) {
  const CResult result = Run(Bytes(repairable_));
  options_.reset();
  EXPECT_EQ(bmpsan_result_error(result.get()), nullptr);
  EXPECT_EQ(bmpsan_result_verdict(result.get()), BMPSAN_VERDICT_REPAIRABLE);
  EXPECT_STREQ(bmpsan_result_image(result.get())->container, "BM");
  const bmpsan_diagnostic* first = bmpsan_result_diagnostic(result.get(), 0);
  EXPECT_STREQ(first->code, "file-size-mismatch");
  EXPECT_STREQ(first->field, "bfSize");
  EXPECT_EQ(*first->found, 76);
  EXPECT_EQ(bmpsan_result_diagnostic(result.get(), 1), nullptr);
  size_t size = 0;
  const uint8_t* output = bmpsan_result_output(result.get(), &size);
  EXPECT_EQ(Bytes(output, output + size), clean_);

  const Report report = Check(MemorySource(repairable_)).value();
  EXPECT_EQ(CString(bmpsan_result_json(result.get(), nullptr)).get(),
            ToJson(report, "-"));
  EXPECT_EQ(CString(bmpsan_result_text(result.get(), "a")).get(),
            ToText(report, "a"));
}

TEST_F(CApi, CheckingAndRefusingGiveNoOutput) {
  const CResult checked(bmpsan_check(clean_.data(), clean_.size(), nullptr));
  EXPECT_TRUE(bmpsan_result_canonical(checked.get()));
  EXPECT_EQ(bmpsan_result_output(checked.get(), nullptr), nullptr);
  const CResult refused = Run(rejected_);
  EXPECT_EQ(bmpsan_result_status(refused.get()), BMPSAN_OK);
  EXPECT_EQ(bmpsan_result_verdict(refused.get()), BMPSAN_VERDICT_REJECTED);
  EXPECT_EQ(bmpsan_result_output(refused.get(), nullptr), nullptr);
}

TEST_F(CApi, NullIsAnEmptyFileOrAMistake) {
  const CResult empty(bmpsan_check(nullptr, 0, nullptr));
  EXPECT_STREQ(bmpsan_result_diagnostic(empty.get(), 0)->code, "not-bmp");
  ExpectFailure(CResult(bmpsan_check(nullptr, 1, nullptr)),
                BMPSAN_ERROR_ARGUMENT, "the data is NULL");
  ExpectFailure(nullptr, BMPSAN_ERROR_MEMORY, "out of memory");
  EXPECT_EQ(bmpsan_options_set(nullptr, BMPSAN_OPTION_DIB, 1),
            BMPSAN_ERROR_ARGUMENT);
  EXPECT_EQ(bmpsan_options_deny(nullptr, "not-bmp"), BMPSAN_ERROR_ARGUMENT);
}

TEST_F(CApi, EveryOptionTakesOne) {
  for (int option = 1; option <= BMPSAN_OPTION_DEFUSE; ++option) {
    EXPECT_EQ(bmpsan_options_set(options_.get(), option, 1), BMPSAN_OK);
  }
  EXPECT_EQ(bmpsan_result_verdict(Run(clean_).get()),
            BMPSAN_VERDICT_OVER_LIMIT);
}

TEST_F(CApi, CodesCanBeAllowedAndDenied) {
  Bytes trailed = clean_;
  trailed.push_back('x');
  const auto verdict = [&] {
    return bmpsan_result_verdict(Run(trailed).get());
  };
  EXPECT_EQ(verdict(), BMPSAN_VERDICT_REPAIRABLE);
  for (const char* code : {"trailing-data", "file-size-mismatch"}) {
    EXPECT_EQ(bmpsan_options_allow(options_.get(), code), BMPSAN_OK);
  }
  EXPECT_EQ(verdict(), BMPSAN_VERDICT_VALID);
  EXPECT_EQ(bmpsan_options_deny(options_.get(), "trailing-data"), BMPSAN_OK);
  EXPECT_EQ(verdict(), BMPSAN_VERDICT_REJECTED);
}

TEST_F(CApi, AFailedSetterSpoilsTheOptions) {
  const auto expect_spoiled = [&](bmpsan_status status, const char* why) {
    EXPECT_EQ(status, BMPSAN_ERROR_ARGUMENT);
    EXPECT_EQ(bmpsan_options_allow(options_.get(), "trailing-data"), status);
    EXPECT_EQ(bmpsan_options_set(options_.get(), BMPSAN_OPTION_DIB, 0), status);
    ExpectFailure(Run(clean_), status, why);
    options_.reset(bmpsan_options_new());
  };
  expect_spoiled(bmpsan_options_deny(options_.get(), "trailing\x1b"),
                 "no code is named 'trailing?'");
  expect_spoiled(bmpsan_options_deny(options_.get(), nullptr), "is NULL");
  expect_spoiled(bmpsan_options_allow(options_.get(), "limit-side"),
                 "limit-side is a limit");
  expect_spoiled(bmpsan_options_preset(options_.get(), "x"), "no preset");
  expect_spoiled(bmpsan_options_set(options_.get(), 0, 1), "option 0");
  expect_spoiled(bmpsan_options_set(options_.get(), 99, 1), "option 99");
  expect_spoiled(bmpsan_options_set(options_.get(), BMPSAN_OPTION_STRICT, 2),
                 "cannot be set to 2");
  expect_spoiled(
      bmpsan_options_set(options_.get(), BMPSAN_OPTION_MEMBER, 1ULL << 32),
      "cannot be set to 4294967296");
}

TEST_F(CApi, WritesADescriptorOnlyIfTheFileIsAccepted) {
  const TemporaryFile output;
  const CResult refused(
      bmpsan_sanitize_fd(TemporaryFile(rejected_).fd(), output.fd(), nullptr));
  EXPECT_EQ(bmpsan_result_verdict(refused.get()), BMPSAN_VERDICT_REJECTED);
  EXPECT_EQ(output.Contents(), Bytes());
  const CResult kept(bmpsan_sanitize_fd(TemporaryFile(repairable_).fd(),
                                        output.fd(), nullptr));
  EXPECT_TRUE(bmpsan_result_accepted(kept.get()));
  EXPECT_EQ(output.Contents(), clean_);
}

TEST_F(CApi, BadDescriptorsFail) {
  const TemporaryFile input(repairable_);
  ExpectFailure(CResult(bmpsan_check_fd(-1, nullptr)), BMPSAN_ERROR_IO,
                "cannot read");
  ExpectFailure(CResult(bmpsan_sanitize_fd(input.fd(), -1, nullptr)),
                BMPSAN_ERROR_IO, "cannot write");
  ExpectFailure(CResult(bmpsan_sanitize_fd(input.fd(), input.fd(), nullptr)),
                BMPSAN_ERROR_ARGUMENT, "the output is the input file");
  EXPECT_EQ(input.Contents(), repairable_);
}

#ifdef BMPSAN_HAVE_CODECS
TEST_F(CApi, SwitchesTheCodecsOn) {
  const Bytes bytes = Build(bitmap_)
                          .Set("biCompression", 5)  // PNG, which it is not.
                          .Set("biBitCount", 0)
                          .bytes;
  const auto json = [&] {
    return std::string(CString(bmpsan_result_json(Run(bytes).get(), "")).get());
  };
  EXPECT_THAT(json(), HasSubstr("\"embedded-image\""));
  EXPECT_EQ(bmpsan_options_decode_embedded(options_.get()), BMPSAN_OK);
  EXPECT_EQ(bmpsan_options_apply_profile(options_.get()), BMPSAN_OK);
  EXPECT_EQ(bmpsan_options_no_sandbox(options_.get()), BMPSAN_OK);
  EXPECT_THAT(json(), HasSubstr("\"embedded-image-invalid\""));
  EXPECT_EQ(bmpsan_options_decode_embedded(nullptr), BMPSAN_ERROR_ARGUMENT);
  EXPECT_EQ(bmpsan_options_apply_profile(nullptr), BMPSAN_ERROR_ARGUMENT);
}
#endif

}  // namespace
}  // namespace bmpsan::test
