#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>
#include <lcms2_plugin.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "bmpsan/codecs.h"
#include "bytes/span.h"
#include "codecs/icc_stages.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

// For the sum of all that Little CMS allocates, which copies a table several
// times. A few bytes of a profile can ask it for 512 MiB.
constexpr uint64_t kMaxAllocated = uint64_t{32} << 20;
// Little CMS does not survive the loss of every small block, so these are
// counted but never refused. The cap on stages bounds their number.
constexpr size_t kSmallBlock = 4096;

template <auto kRelease>
struct Releaser {
  void operator()(auto* handle) const { kRelease(handle); }
};
using Context = std::unique_ptr<std::remove_pointer_t<cmsContext>,
                                Releaser<cmsDeleteContext>>;
using Profile = std::unique_ptr<void, Releaser<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, Releaser<cmsDeleteTransform>>;

// Has a context of its own, so that the program's other users of Little CMS
// keep their handlers and plug-ins, and lend us none.
class IccTransform final : public ColourTransform {
 public:
  absl::Status Open(absl::Span<const uint8_t> bytes) {
    BMPSAN_TRY(codecs::ValidateIccStages(bytes));
    context_.reset(cmsCreateContext(&allocator_, this));
    if (!context_) return absl::ResourceExhaustedError("out of memory");
    cmsSetLogErrorHandlerTHR(context_.get(), OnError);

    const Profile profile(
        cmsOpenProfileFromMemTHR(context_.get(), bytes.data(),
                                 static_cast<cmsUInt32Number>(bytes.size())));
    if (!profile) return Fault("it is not an ICC profile");
    if (cmsGetColorSpace(profile.get()) != cmsSigRgbData ||
        !DescribesPixels(cmsGetDeviceClass(profile.get()))) {
      return absl::InvalidArgumentError("it does not describe RGB pixels");
    }

    const Profile srgb(cmsCreate_sRGBProfileTHR(context_.get()));
    if (!srgb) return absl::ResourceExhaustedError("out of memory");
    transform_.reset(cmsCreateTransformTHR(context_.get(), profile.get(),
                                           TYPE_BGR_8, srgb.get(), TYPE_BGR_8,
                                           INTENT_PERCEPTUAL, 0));
    // Without memory for its tables, a transform would be slow on every pixel.
    if (allocated_ > kMaxAllocated) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "it needs over ", kMaxAllocated >> 20, " MiB of memory"));
    }
    return transform_ ? absl::OkStatus() : Fault("it does not lead to sRGB");
  }

  void Apply(absl::Span<uint8_t> bgr) override {
    // Little CMS counts pixels in 32 bits.
    constexpr size_t kStep = size_t{3} << 20;
    for (MutableBytes rest = bgr; !rest.empty();) {
      const MutableBytes part = rest.at_most(kStep);
      rest.remove_prefix(part.size());
      cmsDoTransform(transform_.get(), part.data(), part.data(),
                     static_cast<cmsUInt32Number>(part.size() / 3));
    }
  }

 private:
  // Not a device link, an effect or a list of named colours.
  static bool DescribesPixels(cmsProfileClassSignature kind) {
    return kind == cmsSigInputClass || kind == cmsSigDisplayClass ||
           kind == cmsSigOutputClass || kind == cmsSigColorSpaceClass;
  }

  static void* Reallocate(cmsContext context, void* block,
                          cmsUInt32Number size) {
    // It is null while the context itself is allocated.
    auto* self = static_cast<IccTransform*>(cmsGetContextUserData(context));
    if (self != nullptr) {
      self->allocated_ += size;
      if (self->allocated_ > kMaxAllocated && size > kSmallBlock) {
        return nullptr;
      }
    }
    return size == 0 ? nullptr : std::realloc(block, size);
  }
  static void* Allocate(cmsContext context, cmsUInt32Number size) {
    return Reallocate(context, nullptr, size);
  }
  static void Free(cmsContext /*context*/, void* block) { std::free(block); }

  // The first message is the cause. It can quote bytes of the profile.
  static void OnError(cmsContext context, cmsUInt32Number /*code*/,
                      const char* text) {
    auto& self = *static_cast<IccTransform*>(cmsGetContextUserData(context));
    if (!self.first_error_.empty()) return;
    self.first_error_ = text;
    std::replace_if(
        self.first_error_.begin(), self.first_error_.end(),
        [](char c) { return c < ' ' || c > '~'; }, '?');
  }

  absl::Status Fault(absl::string_view otherwise) const {
    if (first_error_.empty()) return absl::InvalidArgumentError(otherwise);
    return absl::InvalidArgumentError(first_error_);
  }

  cmsPluginMemHandler allocator_ = {
      {cmsPluginMagicNumber, 2060, cmsPluginMemHandlerSig, nullptr},
      Allocate,
      Free,
      Reallocate,
      nullptr,
      nullptr,
      nullptr};
  uint64_t allocated_ = 0;
  std::string first_error_;
  Context context_;
  Transform transform_;
};

class Converter final : public ProfileConverter {
 public:
  absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t> profile) const override {
    if (profile.empty()) return absl::InvalidArgumentError("it is empty");
    if (profile.size() > kMaxProfileSize) {
      return absl::ResourceExhaustedError("it is too large");
    }
    auto transform = std::make_unique<IccTransform>();
    absl::Status status = transform->Open(profile);
    if (!status.ok()) return status;
    return transform;
  }
};

}  // namespace

const ProfileConverter& IccProfileConverter() {
  static const auto* const converter = new Converter;
  return *converter;
}

}  // namespace bmpsan
