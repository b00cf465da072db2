// States what the library must make of a file.
//
//   ExpectThat(Build(bitmap).Set("biPlanes", 0))
//       .Is(kRepairable, {kPlanesNotOne})
//       .Blames("biPlanes", /*found=*/0, /*expected=*/1)
//       .Shows(bitmap);
//
// Whatever else is asked, ExpectThat holds every file to the promises: Check,
// Sanitize and Decode agree, from memory and in small bands; the report is well
// formed; a refusal writes nothing; an output is clean and a fixed point.

#ifndef BMPSAN_TESTS_SUPPORT_EXPECT_H_
#define BMPSAN_TESTS_SUPPORT_EXPECT_H_

#include <cstdint>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "gtest/gtest.h"
#include "support/builder.h"

namespace bmpsan {

// For GoogleTest's messages.
void PrintTo(Verdict verdict, std::ostream* out);
void PrintTo(const Diagnostic& diagnostic, std::ostream* out);
void PrintTo(const Report& report, std::ostream* out);

namespace test {

using enum Code;
using enum Compression;
using enum Verdict;

inline const Options kSalvage = {.salvage = true};
inline const Options kExact = {.defuse = false};

class ExpectThat {
 public:
  explicit ExpectThat(File file, Options options = {},
                      const char* caller_file = __builtin_FILE(),
                      int caller_line = __builtin_LINE());
  explicit ExpectThat(const Bitmap& bitmap, const Options& options = {},
                      const char* caller_file = __builtin_FILE(),
                      int caller_line = __builtin_LINE())
      : ExpectThat(Build(bitmap), options, caller_file, caller_line) {}

  // The verdict, and every code in the report, in any order.
  ExpectThat& Is(Verdict verdict, const std::vector<Code>& codes = {});
  // The verdict, and one code among others.
  ExpectThat& Has(Verdict verdict, Code code);
  ExpectThat& Lacks(Code code);

  // These check the diagnostic of the first code that Is or Has named.
  ExpectThat& Blames(std::string_view field,
                     std::optional<int64_t> found = std::nullopt,
                     std::optional<int64_t> expected = std::nullopt);
  ExpectThat& At(uint64_t offset,
                 std::optional<uint64_t> length = std::nullopt);
  ExpectThat& Times(uint64_t count);
  ExpectThat& Mentions(std::string_view text);

  // The output is the oracle's file for this picture, and Decode its pixels.
  ExpectThat& Shows(const Picture& picture);
  ExpectThat& Shows(const Bitmap& bitmap) { return Shows(Shown(bitmap)); }

  const Report& report() const { return report_; }
  const Diagnostic& diagnostic() const { return diagnostic_; }
  const Bytes& output() const { return output_; }
  const Bytes& rgba() const { return rgba_; }

 private:
  void Run();
  void ExpectOtherCallsAgree();
  void ExpectCleanOutput() const;

  testing::ScopedTrace trace_;
  File file_;
  Options options_;
  Report report_;
  Diagnostic diagnostic_;
  Bytes output_;
  Bytes rgba_;
};

// A report and an output with nothing else checked, for tests that run often.
struct Sanitized {
  explicit Sanitized(const Bytes& input, const Options& options = {});

  Report report;
  Bytes output;
};

// Names the first difference, where EXPECT_EQ would print a prefix.
testing::AssertionResult SameBytes(const Bytes& actual, const Bytes& expected);

}  // namespace test
}  // namespace bmpsan

#endif  // BMPSAN_TESTS_SUPPORT_EXPECT_H_
