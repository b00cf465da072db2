#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>
#include <lcms2_plugin.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <string>

#include "bmpsan/codecs.h"
#include "bytes/span.h"

namespace bmpsan {
namespace {

// A few bytes of a profile can ask Little CMS for 512 MiB. A real table, at
// most widened from bytes to floats, stays under this.
constexpr size_t kMaxAllocation = 4 * ProfileConverter::kMaxProfileSize;

void* Reallocate(cmsContext /*context*/, void* block, cmsUInt32Number size) {
  return size == 0 || size > kMaxAllocation ? nullptr
                                            : std::realloc(block, size);
}
void* Allocate(cmsContext context, cmsUInt32Number size) {
  return Reallocate(context, nullptr, size);
}
void Free(cmsContext /*context*/, void* block) { std::free(block); }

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
    context_.reset(cmsCreateContext(&allocator_, this));
    if (!context_) return Fault("out of memory");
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
    if (!srgb) return Fault("out of memory");
    transform_.reset(cmsCreateTransformTHR(context_.get(), profile.get(),
                                           TYPE_BGR_8, srgb.get(), TYPE_BGR_8,
                                           INTENT_PERCEPTUAL, 0));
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
      return absl::InvalidArgumentError("it is too large");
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
