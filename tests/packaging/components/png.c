// Does what `bmpsan check --json --format png FILE` does.

#include <bmpsan/c_api.h>
#include <fcntl.h>
#include <stdio.h>

int main(int argc, char** argv) {
  if (argc != 2) return 64;
  bmpsan_options* options = bmpsan_options_new();
  bmpsan_options_png(options);
  const int file = open(argv[1], O_RDONLY);
  puts(bmpsan_result_json(bmpsan_check_fd(file, options), argv[1]));
  return 0;
}
