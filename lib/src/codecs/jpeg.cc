#include <csetjmp>
#include <cstddef>
#include <cstdio>

// jpeglib.h needs size_t and FILE to be declared first.
#include <jerror.h>
#include <jpeglib.h>

#include "absl/strings/str_cat.h"
#include "codecs/embedded.h"

#ifndef JCS_ALPHA_EXTENSIONS
#error "this libjpeg is not libjpeg-turbo"
#endif

namespace bmpsan::codecs {
namespace {

// Each scan of a progressive JPEG walks the whole picture and can take a few
// bytes to ask for. Encoders write about ten.
constexpr int kMaxScans = 100;
// For the coefficients that a JPEG of several scans keeps: up to 6 bytes a
// pixel. libjpeg-turbo fails beyond this, and never opens a temporary file.
constexpr int kMaxMemory = 512 << 20;

// libjpeg reports a fault by a call that must not return, so each step runs
// under Try, and no frame that the jump crosses has anything to destroy.
class JpegReader {
 public:
  JpegReader() {
    info_.err = jpeg_std_error(&errors_);
    info_.client_data = this;
    errors_.error_exit = OnError;
    errors_.emit_message = OnMessage;
    progress_.progress_monitor = OnProgress;
  }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;
  ~JpegReader() { jpeg_destroy_decompress(&info_); }

  absl::Status Read(absl::Span<const uint8_t> stream, const Canvas& canvas) {
    if (!Try([&] { ReadHeader(stream); })) return Fault();
    absl::Status size =
        RequireSize(canvas, info_.image_width, info_.image_height);
    if (!size.ok()) return size;
    // Its decoder makes up data past the end of a stream, without a warning.
    if (info_.arith_code != FALSE) {
      return absl::InvalidArgumentError("arithmetic coding is not read");
    }
    return Try([&] { ReadRows(canvas); }) ? absl::OkStatus() : Fault();
  }

 private:
  template <typename Step>
  bool Try(const Step& step) {
    if (setjmp(escape_) != 0) return false;  // NOLINT(cert-err52-cpp)
    step();
    return true;
  }

  void ReadHeader(absl::Span<const uint8_t> stream) {
    jpeg_create_decompress(&info_);
    info_.mem->max_memory_to_use = kMaxMemory;
    info_.progress = &progress_;
    jpeg_mem_src(&info_, stream.data(), stream.size());
    jpeg_read_header(&info_, TRUE);
  }

  void ReadRows(const Canvas& canvas) {
    info_.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&info_);
    const size_t stride = size_t{4} * canvas.width;
    // A source in memory never suspends, so each call gives a row or fails.
    for (size_t y = 0; y < canvas.height; ++y) {
      JSAMPROW row = &canvas.rgba[y * stride];
      jpeg_read_scanlines(&info_, &row, 1);
    }
    jpeg_finish_decompress(&info_);
  }

  absl::Status Fault() {
    if (info_.input_scan_number > kMaxScans) {
      return absl::InvalidArgumentError(
          absl::StrCat("it has over ", kMaxScans, " scans"));
    }
    if (errors_.msg_code == JERR_NO_BACKING_STORE) {
      return absl::InvalidArgumentError(
          absl::StrCat("it needs over ", kMaxMemory >> 20, " MiB of memory"));
    }
    char message[JMSG_LENGTH_MAX];
    errors_.format_message(reinterpret_cast<j_common_ptr>(&info_), message);
    return absl::InvalidArgumentError(message);
  }

  static JpegReader& Of(j_common_ptr info) {
    return *static_cast<JpegReader*>(info->client_data);
  }

  [[noreturn]] static void OnError(j_common_ptr info) {
    std::longjmp(Of(info).escape_, 1);  // NOLINT(cert-err52-cpp)
  }

  // A negative level is corrupt data, after which libjpeg would invent pixels.
  static void OnMessage(j_common_ptr info, int level) {
    if (level < 0) OnError(info);
  }

  static void OnProgress(j_common_ptr info) {
    if (Of(info).info_.input_scan_number > kMaxScans) OnError(info);
  }

  jpeg_decompress_struct info_ = {};
  jpeg_error_mgr errors_ = {};
  jpeg_progress_mgr progress_ = {};
  std::jmp_buf escape_ = {};
};

}  // namespace

absl::Status DecodeJpeg(absl::Span<const uint8_t> stream,
                        const Canvas& canvas) {
  return JpegReader().Read(stream, canvas);
}

}  // namespace bmpsan::codecs
