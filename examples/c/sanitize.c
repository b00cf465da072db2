// Sanitizes the file on standard input, through bmpsan's C interface:
//
//   sanitize < upload.bmp > clean.bmp

#include <bmpsan/c_api.h>
#include <stdio.h>
#include <unistd.h>

int main(void) {
  bmpsan_options* options = bmpsan_options_new();
  bmpsan_options_set(options, BMPSAN_OPTION_MAX_PIXELS, 16 << 20);
  bmpsan_options_deny(options, "profile-linked");

  bmpsan_result* result =
      bmpsan_sanitize_fd(STDIN_FILENO, STDOUT_FILENO, options);
  const bool accepted = bmpsan_result_accepted(result);
  char* report = bmpsan_result_text(result, NULL);
  if (report != NULL) fputs(report, stderr);

  bmpsan_string_free(report);
  bmpsan_result_free(result);
  bmpsan_options_free(options);
  return accepted ? 0 : 2;
}
