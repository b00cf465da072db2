#include "bench/implementations.h"

#include <cstring>
#include <memory>
#include <utility>

#include "SDL_rwops.h"
#include "SDL_surface.h"
#include "bmpsan/bmpsan.h"
#include "opencv2/imgcodecs.hpp"
#include "opencv2/imgproc.hpp"
#include "stb_image.h"
#include "stb_image_write.h"

namespace bmpsan::bench {
namespace {

using test::Bytes;

int SizeOf(const Bytes& bytes) { return static_cast<int>(bytes.size()); }

bool Accepted(const absl::StatusOr<Report>& report) {
  return report.ok() && report->accepted();
}

Implementation OpenCv() {
  cv::setNumThreads(0);
  return {"OpenCV",
          [image = cv::Mat(), out = Bytes()](const Bytes& file) mutable {
            return !cv::imdecode(file, cv::IMREAD_UNCHANGED, &image).empty() &&
                   cv::imencode(".bmp", image, out);
          }};
}

Implementation Sdl() {
  return {"SDL", [out = Bytes(16 << 20)](const Bytes& file) mutable {
            SDL_Surface* image = SDL_LoadBMP_RW(
                SDL_RWFromConstMem(file.data(), SizeOf(file)), 1);
            const bool saved =
                image != nullptr &&
                SDL_SaveBMP_RW(image, SDL_RWFromMem(out.data(), SizeOf(out)),
                               1) == 0;
            SDL_FreeSurface(image);
            return saved;
          }};
}

void AppendTo(void* out, void* data, int size) {
  const auto* bytes = static_cast<const uint8_t*>(data);
  static_cast<Bytes*>(out)->insert(static_cast<Bytes*>(out)->end(), bytes,
                                   bytes + size);
}

Implementation Stb() {
  return {"stb", [out = Bytes()](const Bytes& file) mutable {
            int width = 0;
            int height = 0;
            int channels = 0;
            uint8_t* image = stbi_load_from_memory(
                file.data(), SizeOf(file), &width, &height, &channels, 0);
            out.clear();
            const bool saved =
                image != nullptr &&
                stbi_write_bmp_to_func(AppendTo, &out, width, height, channels,
                                       image) != 0;
            stbi_image_free(image);
            return saved;
          }};
}

Implementation OpenCvDecode() {
  return {"OpenCV",
          [image = cv::Mat(), bgra = cv::Mat()](const Bytes& file) mutable {
            if (cv::imdecode(file, cv::IMREAD_UNCHANGED, &image).empty()) {
              return false;
            }
            if (image.channels() == 4) return true;
            cv::cvtColor(image, bgra,
                         image.channels() == 1 ? cv::COLOR_GRAY2BGRA
                                               : cv::COLOR_BGR2BGRA);
            return true;
          }};
}

Implementation SdlDecode() {
  return {"SDL", [](const Bytes& file) {
            SDL_Surface* image = SDL_LoadBMP_RW(
                SDL_RWFromConstMem(file.data(), SizeOf(file)), 1);
            if (image == nullptr) return false;
            if (image->format->BytesPerPixel != 4) {
              SDL_FreeSurface(std::exchange(
                  image, SDL_ConvertSurfaceFormat(
                             image, SDL_PIXELFORMAT_ARGB8888, 0)));
            }
            const bool converted = image != nullptr;
            SDL_FreeSurface(image);
            return converted;
          }};
}

Implementation StbDecode() {
  return {"stb", [](const Bytes& file) {
            int width = 0;
            int height = 0;
            const std::unique_ptr<uint8_t, void (*)(void*)> image(
                stbi_load_from_memory(file.data(), SizeOf(file), &width,
                                      &height, nullptr, 4),
                stbi_image_free);
            return image != nullptr;
          }};
}

}  // namespace

Implementation Memcpy() {
  return {"memcpy", [out = Bytes()](const Bytes& file) mutable {
            out.resize(file.size());
            std::memcpy(out.data(), file.data(), file.size());
            return out.back() == file.back();
          }};
}

Implementation BmpsanCheck() {
  return {"Check", [](const Bytes& file) {
            return Accepted(Check(MemorySource(file)));
          }};
}

Implementation BmpsanSanitize(std::string name, const Options& options) {
  return {std::move(name), [options, out = Bytes()](const Bytes& file) mutable {
            out.clear();
            VectorSink sink(out);
            return Accepted(Sanitize(MemorySource(file), sink, options));
          }};
}

std::vector<Implementation> Peers() { return {OpenCv(), Sdl(), Stb()}; }

Implementation BmpsanDecode() {
  return {"Decode", [](const Bytes& file) {
            const absl::StatusOr<Decoded> decoded = Decode(MemorySource(file));
            return decoded.ok() && decoded->report.accepted();
          }};
}

Implementation BmpsanDecodeInto() {
  return {
      "DecodeInto", [out = Bytes(64 << 20)](const Bytes& file) mutable {
        return Accepted(DecodeInto(MemorySource(file), {absl::MakeSpan(out)}));
      }};
}

std::vector<Implementation> DecodingPeers() {
  return {OpenCvDecode(), SdlDecode(), StbDecode()};
}

}  // namespace bmpsan::bench
