#include "png/chunks.h"

#include "png/openers.h"

namespace bmpsan::png {
namespace {

// No length up to this spells an opener by itself.
constexpr size_t kLongestRun = size_t{8} << 10;

// A run nearly always needs 1 to 3. The bound keeps the time linear whatever
// the data is.
constexpr int kTriesForRun = 32;

// How the length of any chunk that follows begins.
constexpr std::array<uint8_t, 2> kStartOfNextChunk = {0, 0};

}  // namespace

void ChunkWriter::Add(absl::string_view type, Bytes data) {
  Append(BigEndian(static_cast<uint32_t>(data.size())), file_);
  const size_t start = file_.size();
  Append(AsBytes(type), file_);
  Append(data, file_);
  Append(BigEndian(compressor_.Crc32(Bytes(file_).subspan(start))), file_);
}

bool ChunkWriter::AddIfClean(absl::string_view type, Bytes data) {
  const size_t start = file_.size();
  Add(type, data);
  const Bytes chunk = Bytes(file_).subspan(start);
  if (!HoldsOpener(chunk) && !SeamHoldsOpener(chunk, kStartOfNextChunk)) {
    return true;
  }
  file_.resize(start);
  return false;
}

bool ChunkWriter::AddImageData(Bytes stream) {
  while (!stream.empty()) {
    const Bytes ahead = stream.at_most(kLongestRun);
    const Bytes run = ahead.at_most(FindOpener(ahead) + 1);
    int tries_left = kTriesForRun;
    if (!AddRun(run, tries_left)) return false;
    stream.remove_prefix(run.size());
  }
  return true;
}

// A run holds no opener, but its length or its CRC can spell one. It then takes
// several chunks, and the search backs up from the longest first chunk.
bool ChunkWriter::AddRun(Bytes run, int& tries_left) {
  const size_t start = file_.size();
  for (size_t size = run.size(); size > 0 && tries_left > 0; --size) {
    --tries_left;
    if (!AddIfClean("IDAT", run.first(size))) continue;
    if (size == run.size() || AddRun(run.subspan(size), tries_left)) {
      return true;
    }
    file_.resize(start);
  }
  return false;
}

}  // namespace bmpsan::png
