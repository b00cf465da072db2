// bmpsan for C99, and for any language that can call C.
//
//   bmpsan_result* result = bmpsan_sanitize(upload, upload_size, NULL);
//   if (bmpsan_result_accepted(result)) {
//     size_t size;
//     const uint8_t* clean = bmpsan_result_output(result, &size);
//     store(clean, size);
//   }
//   bmpsan_result_free(result);
//
// Ownership: a pointer to non-const that a function returns is yours, to give
// to the matching _free function, which also takes NULL. A pointer to const
// lives as long as the result that it came from. No argument is kept.
//
// Threads may share whatever they pass as const. No call throws or aborts.

#ifndef BMPSAN_C_API_H_
#define BMPSAN_C_API_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(default)
#ifdef __cplusplus
extern "C" {
#endif

// The release of the library that is running, such as "1.0.0".
const char* bmpsan_version(void);

// Whether a call could do its work. A bad file is not a failure: it has the
// status BMPSAN_OK, and a verdict.
typedef enum {
  BMPSAN_OK = 0,
  BMPSAN_ERROR_ARGUMENT = 1,
  BMPSAN_ERROR_IO = 2,  // Also where a file changed while it was read.
  BMPSAN_ERROR_MEMORY = 3,
  BMPSAN_ERROR_INTERNAL = 4
} bmpsan_status;

// ---- Options ----
//
// A setter that fails also spoils the options: each call that is given them
// then fails, and says why. So no file is judged by half of a policy.

typedef struct bmpsan_options bmpsan_options;

// These mean what the program's options of the same names do. A flag takes 0 or
// 1, a member a number below 2^32, and a limit any number.
typedef int bmpsan_option;
enum {
  // BEGIN options, made by `tools/dev generate manuals`
  BMPSAN_OPTION_STRICT = 1,
  BMPSAN_OPTION_SALVAGE = 2,
  BMPSAN_OPTION_DIRECT = 3,
  BMPSAN_OPTION_SPARE_ALPHA = 4,
  BMPSAN_OPTION_SCRUB = 5,
  BMPSAN_OPTION_DIB = 6,
  BMPSAN_OPTION_MEMBER = 7,
  BMPSAN_OPTION_MAX_INPUT_SIZE = 8,
  BMPSAN_OPTION_MAX_SIDE = 9,
  BMPSAN_OPTION_MAX_PIXELS = 10,
  BMPSAN_OPTION_MAX_EXPANSION = 11,
  BMPSAN_OPTION_MAX_MEMBERS = 12,
  BMPSAN_OPTION_DEFUSE = 13,
  BMPSAN_OPTION_ICO = 14,
  BMPSAN_OPTION_KEEP_INDEXED = 15,
  BMPSAN_OPTION_KEEP_PALETTE = 16,
  BMPSAN_OPTION_MAX_OUTPUT_SIZE = 17,
  // END
};

// The defaults. Out of memory it gives spoiled options, never NULL.
bmpsan_options* bmpsan_options_new(void);
void bmpsan_options_free(bmpsan_options* options);

bmpsan_status bmpsan_options_set(bmpsan_options* options, bmpsan_option option,
                                 uint64_t value);

// Any option by the program's name for it, such as "max-pixels" and "40M".
bmpsan_status bmpsan_options_set_text(bmpsan_options* options, const char* name,
                                      const char* value);

// `name` is "documents" or "upload". Both lower the limits, and on Linux
// have every file parsed in the sandbox. An option that is set outright wins,
// in any order.
bmpsan_status bmpsan_options_preset(bmpsan_options* options, const char* name);

// `code` is a name such as "trailing-data", and not that of a limit.
bmpsan_status bmpsan_options_deny(bmpsan_options* options, const char* code);
bmpsan_status bmpsan_options_allow(bmpsan_options* options, const char* code);

// These two are in libbmpsan_codecs. They name other projects' parsers, which
// may then run in this process after bmpsan_options_no_sandbox. The first also
// has a JPEG or PNG inside a BMP decoded. See bmpsan/codecs.h.
bmpsan_status bmpsan_options_decode_embedded(bmpsan_options* options);
bmpsan_status bmpsan_options_apply_profile(bmpsan_options* options);

// This is in libbmpsan_png. The output is then a PNG, which has the exact
// pixels and cannot run.
bmpsan_status bmpsan_options_png(bmpsan_options* options);

// In the sandbox, each file is parsed by a fresh process that can only compute.
// That worker is the program bmpsan of this release, on PATH. By default it
// gets only the files that need another project's parser, and they are refused
// if it is not installed. The first of these functions sends it every file, and
// takes the program at `worker` unless that is NULL. A call whose worker cannot
// start fails and says why; it never runs in this process instead. The workers
// end when the options are freed.
bmpsan_status bmpsan_options_sandbox(bmpsan_options* options,
                                     const char* worker);
bmpsan_status bmpsan_options_no_sandbox(bmpsan_options* options);

// ---- Choosing files ----

// Whether a decoder might open this as a BMP, however broken it is, so that a
// service can pass other files on. Text that begins with "BM" is not one. With
// `icons`, a Windows icon counts too. Give the whole file, or at least its
// first 256 bytes. NULL with a size counts as one, so that the next call fails.
bool bmpsan_is_bmp(const void* data, size_t size, bool icons);

// ---- Checking and sanitizing ----
//
// NULL options are the defaults. A NULL result means that memory ran out, and
// every function that takes a result takes it so.

typedef struct bmpsan_result bmpsan_result;

// The bytes must not change during the call.
bmpsan_result* bmpsan_check(const void* data, size_t size,
                            const bmpsan_options* options);

// The same, and the result holds the clean file if there is one.
bmpsan_result* bmpsan_sanitize(const void* data, size_t size,
                               const bmpsan_options* options);

// As bmpsan_check, and the result holds the pixels if the file is accepted.
bmpsan_result* bmpsan_decode(const void* data, size_t size,
                             const bmpsan_options* options);

// As bmpsan_check, and the result has the ranges of any file, which its JSON
// and its text show too.
bmpsan_result* bmpsan_inspect(const void* data, size_t size,
                              const bmpsan_options* options);

// Reads the headers alone, and never in the sandbox. The result has an image
// and diagnostics, but no verdict: it is never accepted.
bmpsan_result* bmpsan_probe(const void* data, size_t size,
                            const bmpsan_options* options);

// `input` is a regular file. It is read in bands from its first byte, and its
// position is not moved. Descriptors stay yours.
bmpsan_result* bmpsan_check_fd(int input, const bmpsan_options* options);

// Writes to `output` after the verdict: nothing if the file is refused, and
// less than a whole file after a failure. `output` must not be the input file.
bmpsan_result* bmpsan_sanitize_fd(int input, int output,
                                  const bmpsan_options* options);

void bmpsan_result_free(bmpsan_result* result);

// ---- Results ----

typedef enum {
  BMPSAN_VERDICT_NONE = 0,        // The call failed, or was a probe.
  BMPSAN_VERDICT_VALID = 1,       // Notes at most.
  BMPSAN_VERDICT_REPAIRABLE = 2,  // Warnings, and no error.
  BMPSAN_VERDICT_SALVAGED = 3,    // Errors, repaired on request.
  BMPSAN_VERDICT_REJECTED = 4,    // An error stands.
  BMPSAN_VERDICT_OVER_LIMIT = 5   // Too large to judge.
} bmpsan_verdict;

typedef enum {
  BMPSAN_SEVERITY_NOTE = 0,
  BMPSAN_SEVERITY_WARNING = 1,
  BMPSAN_SEVERITY_ERROR = 2
} bmpsan_severity;

// These structs have the fields of the JSON report. Only the library makes
// them, and a later release may add fields at their ends.

typedef struct {
  const char* container;    // Such as "BM".
  const char* compression;  // Such as "rle8".
  uint32_t header_size;
  uint32_t width;
  uint32_t height;
  uint32_t bits_per_pixel;
  bool top_down;
} bmpsan_image;

typedef struct {
  const char* code;
  const char* message;  // Printable ASCII.
  const char* action;
  const char* field;  // This and the next two are NULL where there is none.
  const int64_t* found;
  const int64_t* expected;
  uint64_t offset;
  uint64_t length;
  uint64_t count;
  bmpsan_severity severity;
} bmpsan_diagnostic;

typedef struct {
  const char* part;  // Such as "info-header".
  const char* name;  // The field's, or else the part's.
  const char* meaning;
  const uint32_t* member;  // This and the next are NULL where there is none.
  const int64_t* value;
  uint64_t offset;
  uint64_t length;
} bmpsan_range;

// Whether the call worked and the file is valid, repairable or salvaged.
bool bmpsan_result_accepted(const bmpsan_result* result);

bmpsan_status bmpsan_result_status(const bmpsan_result* result);

// Why the call failed, or NULL if it did not.
const char* bmpsan_result_error(const bmpsan_result* result);

bmpsan_verdict bmpsan_result_verdict(const bmpsan_result* result);

// Whether the input already equals its output.
bool bmpsan_result_canonical(const bmpsan_result* result);

// Whether the file was parsed in the sandbox. False after a failure.
bool bmpsan_result_sandboxed(const bmpsan_result* result);

// NULL where the headers describe no picture.
const bmpsan_image* bmpsan_result_image(const bmpsan_result* result);

// In the order of their offsets; NULL past the last.
const bmpsan_diagnostic* bmpsan_result_diagnostic(const bmpsan_result* result,
                                                  size_t index);

// The clean file from bmpsan_sanitize. Else NULL, and `*size` is 0.
const uint8_t* bmpsan_result_output(const bmpsan_result* result, size_t* size);

// From bmpsan_decode: red, green, blue and straight alpha, top row first, at
// the size of the result's image. Else NULL, and `*size` is 0.
const uint8_t* bmpsan_result_pixels(const bmpsan_result* result, size_t* size);

// From bmpsan_inspect: in order, and every byte lies in one. NULL past the
// last.
const bmpsan_range* bmpsan_result_range(const bmpsan_result* result,
                                        size_t index);

// The report or the failure, as the program gives it for a file called `name`
// (NULL is "-"): one line of JSON with no newline, or lines of text for people.
// NULL if memory runs out.
char* bmpsan_result_json(const bmpsan_result* result, const char* name);
char* bmpsan_result_text(const bmpsan_result* result, const char* name);

// The web page for a result of bmpsan_inspect, which was given these bytes.
// NULL for any other result, and if memory runs out.
char* bmpsan_result_html(const bmpsan_result* result, const void* data,
                         size_t size, const char* name);

void bmpsan_string_free(char* string);

#ifdef __cplusplus
}  // extern "C"
#endif
#pragma GCC visibility pop

#endif  // BMPSAN_C_API_H_
