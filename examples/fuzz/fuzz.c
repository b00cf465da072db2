// A libFuzzer target. It need not mention the mutator: linking it is enough.

#include <stdlib.h>

#include "decoder.h"

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  int width = 0;
  int height = 0;
  free(decode_bmp(data, size, &width, &height));
  return 0;
}
