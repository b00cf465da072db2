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
    "Check untrusted BMP files, and rewrite them from the picture alone",
    "Usage: bmpsan COMMAND [options] ...\n",
    R"(Examples:
  bmpsan check upload.bmp
  bmpsan sanitize upload.bmp clean.bmp
  bmpsan inspect --html upload.bmp > upload.html
  bmpsan explain rle-delta-overrun

'bmpsan COMMAND --help' lists a command's options.
)"};

inline constexpr Help kCheckHelp = {"Say what is wrong with each file",
                                    R"(Usage: bmpsan check [options] INPUT...

An INPUT is a file, a folder to search, or - for standard input.
)",
                                    R"(Examples:
  bmpsan check upload.bmp
  bmpsan check --strict --max-pixels 16M uploads/
  bmpsan check --json uploads/ | jq -r 'select(.verdict != "valid").file'

Exit status, the highest of all inputs:
  0 valid   1 repairable or salvaged   2 rejected   3 over a limit
  64 wrong usage   70 internal fault   74 cannot read or write
)"};

inline constexpr Help kSanitizeHelp = {
    "Write the canonical clean file",
    R"(Usage: bmpsan sanitize [options] INPUT OUTPUT
       bmpsan sanitize [options] --out-dir DIR INPUT...

Use - for standard input or output. INPUT may be OUTPUT. A run that is refused
or fails leaves OUTPUT as it was.
)",
    R"(Examples:
  bmpsan sanitize --preset documents upload.bmp clean.bmp
  bmpsan sanitize --salvage - - < damaged.bmp > rescued.bmp
  bmpsan sanitize --out-dir clean/ uploads/
  bmpsan sanitize --quiet --backup-dir originals/ --out-dir store/ store/

Exit status, the highest of all inputs:
  0 written   2 rejected   3 over a limit
  64 wrong usage   70 internal fault   74 cannot read or write
)"};

inline constexpr Help kInspectHelp = {"Show where every byte of a file goes",
                                      "Usage: bmpsan inspect [options] INPUT\n",
                                      R"(Examples:
  bmpsan inspect upload.bmp
  bmpsan inspect --rle upload.bmp | less
  bmpsan inspect --html upload.bmp > upload.html

The exit status is that of 'bmpsan check'.
)"};

inline constexpr Help kExplainHelp = {
    "Describe one diagnostic code, or all",
    "Usage: bmpsan explain [options] [CODE]\n",
    R"(Examples:
  bmpsan explain
  bmpsan explain rle-delta-overrun
)"};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_HELP_H_
