#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bmpsan/bmpsan.h"
#include "cli/program.h"
#include "support/defusing.h"

namespace bmpsan::test {
namespace {

using Arguments = ProgramTest;

TEST_F(Arguments, HelpHasUsageAndExamples) {
  EXPECT_THAT(Bmpsan({"--help"}).out, HasSubstr("Examples:"));
  for (const std::string command :
       {"check", "sanitize", "inspect", "explain"}) {
    const Finished help = Bmpsan({command, "--help"});
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.out, HasSubstr("Usage: bmpsan " + command));
    EXPECT_THAT(help.out, HasSubstr("Examples:\n  bmpsan " + command));
    EXPECT_THAT(help.out, Not(HasSubstr("\n\n\n")));
    for (const std::string& line : Lines(help.out)) EXPECT_LE(line.size(), 80);
  }
  EXPECT_THAT(Bmpsan({"check", "-h"}).out,
              HasSubstr("Refuse an input of more than N bytes [2G]"));
}

TEST_F(Arguments, VersionIsTheLibrarys) {
  EXPECT_EQ(Bmpsan({"--version"}).out,
            absl::StrCat("bmpsan ", Version(), "\n"));
}

TEST_F(Arguments, MistakesExit64AndNameTheCause) {
  const std::vector<std::pair<Words, std::string>> mistakes = {
      {{}, "Usage:"},
      {{"chek", "a"}, "unknown command 'chek'; did you mean check?"},
      {{"check", "--stric", "a"}, "did you mean --strict?"},
      {{"check", "--max-pixles=1", "a"}, "did you mean --max-pixels?"},
      {{"check", "-x", "a"}, "'-x'"},
      {{"check", "a", "--deny"}, "--deny needs a value"},
      {{"check", "--preset", "web", "a"},
       "the presets are documents and upload"},
      {{"check", "--keep-palette", "--preset=documents", "a"},
       "can spell a script"},
      {{"check", "--sandbox", "--no-sandbox", "a"}, "excludes"},
      {{"explain", "not-bmp", "not-bmp"}, "one CODE"},
      {{"check"}, "INPUT is required"},
      {{"check", ""}, "name is empty"},
      {{"check", "--frob", "a"}, "'--frob'"},
      {{"check", "--x\x1b[2J", "a"}, "\\x1b[2J"},
      {{"check", "-", "-"}, "only once"},
      {{"check", "--deny", "trailing-dta", "a"}, "did you mean trailing-data?"},
      {{"check", "--allow", "limit-side", "a"}, "is a limit"},
      {{"check", "--max-side", "-1", "a"}, "--max-side"},
      {{"check", "--member", "4294967296", "a"}, "--member"},
      {{"check", "--jobs", "0", "a"}, "from 1 to"},
      {{"sanitize", "a"}, "INPUT and OUTPUT"},
      {{"sanitize", "a", "b", "c"}, "INPUT and OUTPUT"},
      {{"sanitize", "--out-dir", "", "a", "b"}, "--out-dir"},
      {{"sanitize", "--out-dir", "d", "-"}, "has no name"},
      {{"inspect", "a", "b"}, "one INPUT"},
      {{"inspect", "--html", "--json", "a"}, "excludes"},
      {{"explain", "zzz"}, "'bmpsan explain' lists them"},
  };
  for (const auto& [arguments, cause] : mistakes) {
    const Finished run = Bmpsan(arguments);
    EXPECT_EQ(run.status, 64) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_THAT(run.out, IsEmpty());
  }
  EXPECT_THAT(Tree(), IsEmpty());
}

TEST_F(Arguments, NamesThatTheParserHasMeaningsForAreFiles) {
  for (const std::string name : {"[a,b]", "[]", "++", "%%", "{}", "check",
                                 "explain", "a b", "a=b", "-1.bmp"}) {
    Put(name, ValidFile());
    const std::string line = name + ": valid\n";
    EXPECT_EQ(Bmpsan({"check", name, name}).out, line + line);
  }
}

TEST_F(Arguments, TwoDashesEndTheOptions) {
  Put("a", ValidFile());
  Put("--strict", ValidFile());
  EXPECT_EQ(Bmpsan({"check", "a", "--", "--strict"}).out,
            "a: valid\n--strict: valid\n");
}

TEST_F(Arguments, PolicyAndLimitsReachTheLibrary) {
  Put("warn", RepairableFile());
  Put("cut", RejectedFile());
  Put("huge", AsString(Build(MakeBitmap())
                           .Set("biWidth", 9000)
                           .Set("biHeight", 9000)
                           .bytes));
  Put("vast", AsString(Build(MakeBitmap())
                           .Set("biWidth", 3000)
                           .Set("biHeight", 3000)
                           .bytes));
  const std::vector<std::pair<Words, std::string>> runs = {
      {{"--strict", "warn"}, "warn: rejected\n"},
      {{"--allow", "file-size-mismatch", "warn"}, "warn: valid"},
      {{"--deny", "file-size-mismatch", "--deny", "mask-empty", "warn"},
       "warn: rejected"},
      {{"--salvage", "cut"}, "cut: salvaged"},
      {{"--member", "1", "warn"}, "[member-not-found]"},
      {{"--max-input-size", "100", "warn"}, "[limit-input-size]"},
      {{"--max-input-size=1K", "warn"}, "warn: repairable"},
      {{"--max-side", "18", "warn"}, "[limit-side]"},
      {{"--max-pixels", "132", "warn"}, "[limit-pixels]"},
      {{"--preset", "upload", "huge"}, "[limit-pixels]"},
      {{"--max-pixels", "1G", "--preset", "upload", "huge"}, "huge: rejected"},
      {{"--salvage", "vast"}, "[limit-expansion]"},
      {{"--salvage", "--max-expansion", "1M", "vast"}, "vast: salvaged"},
  };
  for (auto [arguments, expected] : runs) {
    arguments.insert(arguments.begin(), "check");
    EXPECT_THAT(Bmpsan(arguments).out, HasSubstr(expected));
  }
}

TEST_F(Arguments, PictureOptionsReachTheLibrary) {
  const auto output = [](const std::string& option, const File& file) {
    return Bmpsan({"sanitize", option, "-", "-"},
                  {.input = AsString(file.bytes)})
        .out;
  };
  const Bitmap indexed = MakeBitmap({.bits = 8});
  Picture direct = Shown(indexed);
  direct.index_bits = 0;
  EXPECT_EQ(output("--direct", Build(indexed)), AsString(DefusedFile(direct)));
  EXPECT_EQ(output("--dib", BuildPackedDib(MakeBitmap())), ValidFile());

  Bitmap spare = MakeBitmap({.bits = 32});
  spare.at(0, 0) |= 0x80000000;
  EXPECT_EQ(output("--spare-alpha", Build(spare)),
            AsString(DefusedFile(Shown(spare, true))));

  const std::string scrubbed = output("--scrub", Build(MakeBitmap()));
  EXPECT_EQ(scrubbed.size(), ValidFile().size());
  EXPECT_NE(scrubbed, ValidFile());
}

TEST_F(Arguments, CodecsAreUsedOrSaidToBeMissing) {
  Bitmap png = MakeBitmap();
  png.data = ToBytes("not a PNG");
  Put("png",
      AsString(Build(png).Set("biCompression", 5).Set("biBitCount", 0).bytes));
  Bitmap tagged = MakeBitmap({.header_size = 124});
  tagged.profile = RgbProfile("with no tags");
  Put("icc", AsString(Build(tagged).bytes));

  const Finished decode =
      Bmpsan({"check", "--no-sandbox", "--decode-embedded", "png"});
  const Finished apply =
      Bmpsan({"check", "--no-sandbox", "--apply-profile", "icc"});
#ifdef BMPSAN_HAVE_CODECS
  EXPECT_THAT(decode.out, HasSubstr("[embedded-image-invalid]"));
  EXPECT_THAT(apply.out, HasSubstr("[profile-dropped]"));
  // Unconfined, a parser runs only if it is named.
  EXPECT_THAT(Bmpsan({"check", "--no-sandbox", "icc"}).out,
              HasSubstr("[profile-not-applied]"));
#else
  for (const Finished& run : {decode, apply}) {
    EXPECT_EQ(run.status, 64);
    EXPECT_THAT(run.err, HasSubstr("this build has no codecs"));
  }
#endif
}

TEST_F(Arguments, ExplainListsAllCodesOrDescribesOne) {
  const std::string all = Bmpsan({"explain"}).out;
  for (const CodeInfo& info : Catalogue()) {
    EXPECT_THAT(all, HasSubstr(absl::StrCat(info.name, " (")));
  }
  const Finished one = Bmpsan({"explain", "rle-run-overrun"});
  EXPECT_EQ(one.status, 0);
  EXPECT_THAT(one.out, StartsWith("rle-run-overrun (error)\n"));
  EXPECT_THAT(one.out, HasSubstr("--salvage"));
  EXPECT_THAT(one.out, Not(HasSubstr("not-bmp")));
}

}  // namespace
}  // namespace bmpsan::test
