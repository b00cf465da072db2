#include <algorithm>
#include <bitset>
#include <climits>
#include <csetjmp>
#include <cstddef>
#include <cstdio>
#include <string>
#include <utility>

// jpeglib.h needs size_t and FILE to be declared first.
#include <jpeglib.h>

// The numbers of its messages depend on the version, which jpeglib.h defines.
#include <jerror.h>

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
  explicit JpegReader(Canvas& canvas) : canvas_(canvas) {
    info_.err = jpeg_std_error(&errors_);
    info_.client_data = this;
    errors_.error_exit = OnError;
    errors_.emit_message = OnMessage;
    progress_.progress_monitor = OnProgress;
  }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;
  ~JpegReader() { jpeg_destroy_decompress(&info_); }

  absl::Status Read(Bytes stream) {
    if (!Try([&] { ReadHeader(stream); })) return Fault();
    absl::Status size =
        canvas_.RequireSize(info_.image_width, info_.image_height);
    if (!size.ok()) return size;
    // Its decoder makes up data past the end of a stream, without a warning.
    if (info_.arith_code != FALSE) {
      return absl::InvalidArgumentError("arithmetic coding is not read");
    }
    // libjpeg-turbo 3 gives the samples of a lossless JPEG unscaled. The words
    // are those of version 2, so that reports are the same with either.
    if (info_.data_precision != 8) {
      return absl::InvalidArgumentError(absl::StrCat(
          "Unsupported JPEG data precision ", info_.data_precision));
    }
    // This reads every scan, if there are several.
    info_.out_color_space = JCS_EXT_RGBA;
    if (!Try([&] { jpeg_start_decompress(&info_); })) return Fault();
    if (std::cmp_less(scanned_.count(), info_.num_components)) {
      return absl::InvalidArgumentError(
          absl::StrCat("it ends after ", scanned_.count(), " of its ",
                       info_.num_components, " colour components"));
    }
    if (!HasAllDetail()) {
      canvas_.NoteFlaw("its scans leave out some of the finest detail");
    }
    if (!Try([&] { ReadRows(); })) return Fault();
    canvas_.NoteTrailingBytes(info_.src->bytes_in_buffer);
    return absl::OkStatus();
  }

 private:
  template <typename Step>
  bool Try(const Step& step) {
    if (setjmp(escape_) != 0) return false;  // NOLINT(cert-err52-cpp)
    step();
    return true;
  }

  void ReadHeader(Bytes stream) {
    jpeg_create_decompress(&info_);
    info_.mem->max_memory_to_use = kMaxMemory;
    info_.progress = &progress_;
    // On Windows the length has 32 bits, and more would not be read.
    const size_t size = stream.at_most(ULONG_MAX).size();
    jpeg_mem_src(&info_, stream.data(), static_cast<unsigned long>(size));
    jpeg_read_header(&info_, TRUE);
  }

  void ReadRows() {
    // A source in memory never suspends, so each call gives a row or fails.
    for (uint32_t y = 0; y < info_.image_height; ++y) {
      JSAMPROW row = canvas_.Row(y).data();
      jpeg_read_scanlines(&info_, &row, 1);
    }
    jpeg_finish_decompress(&info_);
  }

  // Whether a progressive JPEG has sent each coefficient down to its last bit.
  bool HasAllDetail() const {
    if (info_.coef_bits == nullptr) return true;
      // SAFETY: libjpeg allocates a row of `coef_bits` for each component.
#pragma clang unsafe_buffer_usage begin
    const Span components(info_.coef_bits,
                          static_cast<size_t>(info_.num_components));
#pragma clang unsafe_buffer_usage end
    for (const auto& bits : components) {
      if (std::ranges::count(bits, 0) < DCTSIZE2) return false;
    }
    return true;
  }

  // libjpeg traces each marker as it reads it.
  void NoteTrace() {
    const bool starts_scan = errors_.msg_code == JTRC_SOS_PARAMS;
    in_scan_ = starts_scan || errors_.msg_code == JTRC_RST;
    if (!starts_scan) return;
    const auto count = static_cast<size_t>(info_.comps_in_scan);
    for (const auto* component : Span(info_.cur_comp_info).first(count)) {
      scanned_[static_cast<size_t>(component->component_index)] = true;
    }
  }

  // Bytes that a scan leaves over mean that its codes were misread.
  bool WarningIsHarmless() const {
    return errors_.msg_code == JWRN_JFIF_MAJOR ||
           (errors_.msg_code == JWRN_EXTRANEOUS_DATA && !in_scan_);
  }

  std::string Message() {
    char message[JMSG_LENGTH_MAX];
    errors_.format_message(reinterpret_cast<j_common_ptr>(&info_), message);
    return message;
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
    return absl::InvalidArgumentError(Message());
  }

  static JpegReader& Of(j_common_ptr info) {
    return *static_cast<JpegReader*>(info->client_data);
  }

  [[noreturn]] static void OnError(j_common_ptr info) {
    std::longjmp(Of(info).escape_, 1);  // NOLINT(cert-err52-cpp)
  }

  // A negative level is a warning. After most, libjpeg would invent pixels.
  static void OnMessage(j_common_ptr info, int level) {
    JpegReader& reader = Of(info);
    if (level >= 0) return reader.NoteTrace();
    if (!reader.WarningIsHarmless()) OnError(info);
    if (reader.errors_.num_warnings == 0) {
      reader.errors_.num_warnings = 1;
      reader.canvas_.NoteFlaw(reader.Message());
    }
  }

  static void OnProgress(j_common_ptr info) {
    if (Of(info).info_.input_scan_number > kMaxScans) OnError(info);
  }

  Canvas& canvas_;
  std::bitset<MAX_COMPONENTS> scanned_;
  bool in_scan_ = false;
  jpeg_decompress_struct info_ = {};
  jpeg_error_mgr errors_ = {};
  jpeg_progress_mgr progress_ = {};
  std::jmp_buf escape_ = {};
};

}  // namespace

absl::Status DecodeJpeg(Bytes stream, Canvas& canvas) {
  return JpegReader(canvas).Read(stream);
}

}  // namespace bmpsan::codecs
