// Compares a decoder's pixels with the expected ones. In the kit's folder:
//
//   ./compare seeds/valid/*
//
// It exits with 1 if a picture differs or none was decoded, and with 2 if it
// cannot read a file.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decoder.h"

// Decoders round in different ways when they widen a channel to 8 bits.
enum { kTolerance = 1 };

// NOLINTBEGIN(cert-err34-c): the kit's own files have no number that overflows.
static uint8_t* read_pam(FILE* file, int* width, int* height) {
  const char* header = "P7 WIDTH %d HEIGHT %d DEPTH 4 MAXVAL 255 %*s %*s %*s";
  if (fscanf(file, header, width, height) != 2) return NULL;
  if (fgetc(file) != '\n') return NULL;
  const size_t size = (size_t)4 * *width * *height;
  uint8_t* rgba = malloc(size);
  if (rgba != NULL && fread(rgba, 1, size, file) == size) return rgba;
  free(rgba);
  return NULL;
}
// NOLINTEND(cert-err34-c)

static void cannot_read(const char* what, const char* path) {
  fprintf(stderr, "compare: cannot read the %s %s\n", what, path);
  exit(2);
}

// The memory has the file's exact size, so that ASan sees a read past its end.
static uint8_t* read_seed(const char* path, size_t* size) {
  FILE* file = fopen(path, "rb");
  if (file == NULL || fgetc(file) == EOF) cannot_read("seed", path);
  fseek(file, 0, SEEK_END);
  *size = (size_t)ftell(file);
  rewind(file);
  uint8_t* bytes = malloc(*size);
  if (bytes == NULL || fread(bytes, 1, *size, file) != *size) {
    cannot_read("seed", path);
  }
  fclose(file);
  return bytes;
}

// The pixels of seeds/FOLDER/NAME.bmp are in expected/NAME.pam.
static uint8_t* read_expected(const char* seed, int* width, int* height) {
  const char* slash = strrchr(seed, '/');
  const char* name = slash == NULL ? seed : slash + 1;
  char path[FILENAME_MAX];
  snprintf(path, sizeof path, "expected/%.*s.pam", (int)strcspn(name, "."),
           name);
  FILE* file = fopen(path, "rb");
  uint8_t* rgba = file == NULL ? NULL : read_pam(file, width, height);
  if (rgba == NULL) cannot_read("expected picture", path);
  fclose(file);
  return rgba;
}

static int same_pixel(const uint8_t* got, const uint8_t* expected) {
  // The colour of a transparent pixel cannot be seen, so only its alpha counts.
  for (int channel = expected[3] == 0 ? 3 : 0; channel < 4; ++channel) {
    if (abs(got[channel] - expected[channel]) > kTolerance) return 0;
  }
  return 1;
}

// Prints the first difference.
static int same_picture(const char* seed, const uint8_t* rgba, int width,
                        int height) {
  int expected_width = 0;
  int expected_height = 0;
  uint8_t* expected = read_expected(seed, &expected_width, &expected_height);
  int same = width == expected_width && height == expected_height;
  if (!same) {
    printf("%s: the size is %d x %d, expected %d x %d\n", seed, width, height,
           expected_width, expected_height);
  }
  for (int i = 0; same && i < width * height; ++i) {
    const uint8_t* got = rgba + (size_t)4 * i;
    const uint8_t* want = expected + (size_t)4 * i;
    same = same_pixel(got, want);
    if (same) continue;
    printf("%s: pixel (%d, %d) is %d %d %d %d, expected %d %d %d %d\n", seed,
           i % width, i / width, got[0], got[1], got[2], got[3], want[0],
           want[1], want[2], want[3]);
  }
  free(expected);
  return same;
}

int main(int argc, char** argv) {
  setvbuf(stdout, NULL, _IOLBF, BUFSIZ);  // A crash then loses no line.
  int same = 0;
  int different = 0;
  int refused = 0;
  for (int i = 1; i < argc; ++i) {
    size_t size = 0;
    uint8_t* file = read_seed(argv[i], &size);
    int width = 0;
    int height = 0;
    uint8_t* rgba = decode_bmp(file, size, &width, &height);
    if (rgba == NULL) {
      printf("%s: refused\n", argv[i]);
      ++refused;
    } else if (same_picture(argv[i], rgba, width, height)) {
      ++same;
    } else {
      ++different;
    }
    free(rgba);
    free(file);
  }
  printf("%d same, %d different, %d refused\n", same, different, refused);
  return different > 0 || same == 0;
}
