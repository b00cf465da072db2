// The prose of --help. The options describe themselves where they are declared.

#ifndef BMPSAN_TOOLS_CLI_HELP_H_
#define BMPSAN_TOOLS_CLI_HELP_H_

namespace bmpsan::cli {

struct Help {
  const char* summary;
  const char* usage;
  const char* footer;
};

inline constexpr Help kProgramHelp = {
    "Check untrusted BMP files, and write clean copies that hold only the "
    "picture",
    "Usage: bmpsan COMMAND [options] ...\n",
    R"(Examples:
  bmpsan check upload.bmp
  bmpsan sanitize upload.bmp clean.bmp
  bmpsan inspect --html upload.bmp > upload.html
  bmpsan explain rle-delta-overrun

'bmpsan COMMAND --help' lists a command's options.
)"};

inline constexpr Help kCheckHelp = {"Report what is wrong with each file",
                                    R"(Usage: bmpsan check [options] INPUT...

An INPUT is a file, a folder to search, or - for standard input.
)",
                                    R"(Examples:
  bmpsan check upload.bmp
  bmpsan check --strict --max-pixels 16M uploads/
  bmpsan check --json uploads/ | jq -r 'select(.verdict != "valid").file'

Exit status (with several inputs, the highest one):
  0 valid   1 repairable or salvaged   2 rejected   3 over a limit
  64 wrong usage   70 internal fault   74 cannot read or write
)"};

inline constexpr Help kSanitizeHelp = {
    "Write a clean copy that holds only the picture",
    R"(Usage: bmpsan sanitize [options] INPUT OUTPUT
       bmpsan sanitize [options] --out-dir DIR INPUT...

Use - for standard input or output. INPUT and OUTPUT may be the same file. If
the input is refused or the run fails, OUTPUT is left as it was.
)",
    R"(Examples:
  bmpsan sanitize upload.bmp clean.bmp
  bmpsan sanitize upload.bmp exact.png
  bmpsan sanitize --salvage - - < damaged.bmp > rescued.bmp
  bmpsan sanitize --out-dir clean/ uploads/
  bmpsan sanitize --backup-dir old/ --out-dir store/ store/

Exit status (with several inputs, the highest one):
  0 written   2 rejected   3 over a limit
  64 wrong usage   70 internal fault   74 cannot read or write
)"};

inline constexpr Help kInspectHelp = {
    "Show which part of the format each byte belongs to",
    "Usage: bmpsan inspect [options] INPUT\n",
    R"(Examples:
  bmpsan inspect upload.bmp
  bmpsan inspect --rle upload.bmp | less
  bmpsan inspect --html upload.bmp > upload.html

The exit status is the same as for 'bmpsan check'.
)"};

inline constexpr Help kExplainHelp = {
    "Describe one diagnostic code, or all of them",
    "Usage: bmpsan explain [options] [CODE]\n",
    R"(Examples:
  bmpsan explain
  bmpsan explain rle-delta-overrun
)"};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_HELP_H_
