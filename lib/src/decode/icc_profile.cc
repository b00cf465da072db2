#include "decode/icc_profile.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/string_view.h"

namespace bmpsan {
namespace {

constexpr size_t kIccClassAt = 12;
constexpr size_t kIccColourSpaceAt = 16;
constexpr size_t kIccConnectionSpaceAt = 20;
constexpr size_t kIccMagicAt = 36;
constexpr uint32_t kMostIccTags = 100;  // Little CMS refuses more.

using IccTags = std::map<absl::string_view, Reader>;  // By their signatures.
using Triple = std::array<double, 3>;

// From XYZ, adapted to D50 as profiles have it, to the red, green and blue
// light of sRGB.
constexpr std::array<Triple, 3> kXyzToSrgb = {
    {{3.134274, -1.617274, -0.490735},
     {-0.978796, 1.916162, 0.033454},
     {0.071979, -0.228990, 1.405748}}};

// How far the colorants together may move one channel's light. The makers of
// sRGB profiles round in their own ways, and colord's needs nearly all of this.
// It is worth 3 of 255 in the darkest values, and far less in any other.
constexpr double kColorantTolerance = 0.0009;

absl::string_view SignatureAt(Reader bytes, size_t offset) {
  return AsText(bytes.Slice(offset, 4).bytes());
}

// An s15Fixed16Number.
double TakeFixedPoint(Reader& bytes) {
  return static_cast<int32_t>(bytes.BigEndianNumber(4)) / 65536.0;
}

// What follows a tag's type and four reserved bytes, or nothing if the tag has
// another type.
Reader FieldsOfTag(Reader tag, absl::string_view type) {
  return SignatureAt(tag, 0) == type ? tag.Slice(8, tag.size()) : Reader();
}

// Empty if readers could disagree on them.
IccTags ReadIccTags(Reader profile) {
  Reader table = profile.Slice(kIccHeaderSize, profile.size());
  const uint32_t count = table.BigEndianNumber(4);
  if (count > kMostIccTags) return {};
  IccTags tags;
  for (uint32_t i = 0; i < count; ++i) {
    const absl::string_view signature = AsText(table.Take(4).bytes());
    const uint32_t offset = table.BigEndianNumber(4);
    const uint32_t size = table.BigEndianNumber(4);
    if (!tags.emplace(signature, profile.Slice(offset, size)).second) return {};
  }
  return tags;
}

// Readers prefer a lookup table, and browsers also a video colour space, to the
// colorants and the curves.
bool OverridesColorants(absl::string_view signature) {
  return absl::StartsWith(signature, "A2B") ||
         absl::StartsWith(signature, "D2B") || signature == "cicp";
}

// Zeros if it is missing.
Triple ReadColorant(Reader tag) {
  Reader fields = FieldsOfTag(tag, "XYZ ");
  if (fields.size() < 12) return {};
  return {TakeFixedPoint(fields), TakeFixedPoint(fields),
          TakeFixedPoint(fields)};
}

// Each colorant must give all of its own channel, and none of the others.
bool AreSrgbColorants(const std::array<Triple, 3>& colorants) {
  for (size_t channel = 0; channel < 3; ++channel) {
    const Triple& row = kXyzToSrgb[channel];
    double error = 0;
    for (size_t index = 0; index < 3; ++index) {
      const Triple& xyz = colorants[index];
      const double light = row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2];
      error += std::abs(light - (index == channel ? 1 : 0));
    }
    if (error > kColorantTolerance) return false;
  }
  return true;
}

// The light that sRGB gives to a value from 0 to 255.
double SrgbLight(double value) {
  const double x = value / 255;
  return x <= 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
}

// Whether converting by `curve`, which takes 0..1 to light, and rounding would
// leave every 8-bit value as it is.
bool FollowsSrgb(const auto& curve) {
  for (int value = 0; value <= 255; ++value) {
    const double light = curve(value / 255.0);
    const bool stays =
        light > SrgbLight(value - 0.5) && light < SrgbLight(value + 0.5);
    if (!stays) return false;
  }
  return true;
}

// Evenly spaced 16-bit samples. With fewer than two, it is a plain power.
bool IsSrgbTable(Reader fields) {
  const uint32_t count = fields.BigEndianNumber(4);
  if (count < 2 || count > fields.size() / 2) return false;
  const auto sample = [&](size_t index) {
    return fields.Slice(2 * index, 2).BigEndianNumber(2) / 65535.0;
  };
  return FollowsSrgb([&](double x) {
    const double position = x * (count - 1);
    // At the last sample, the one after it has no weight.
    const auto below = static_cast<size_t>(position);
    return std::lerp(sample(below), sample(below + 1),
                     position - static_cast<double>(below));
  });
}

// Of the five functions, only the last two have the straight foot of sRGB.
bool IsSrgbFormula(Reader fields) {
  const uint32_t function = fields.Take(4).BigEndianNumber(2);
  if (function != 3 && function != 4) return false;
  const size_t size = function == 3 ? 20 : 28;
  if (fields.size() < size) return false;
  Reader numbers = fields.Take(size);  // So that e and f are 0 in function 3.
  const double g = TakeFixedPoint(numbers);
  const double a = TakeFixedPoint(numbers);
  const double b = TakeFixedPoint(numbers);
  const double c = TakeFixedPoint(numbers);
  const double d = TakeFixedPoint(numbers);
  const double e = TakeFixedPoint(numbers);
  const double f = TakeFixedPoint(numbers);
  return FollowsSrgb([&](double x) {
    // Readers differ on a power of what is not positive.
    const double base = a * x + b;
    return x < d ? c * x + f : base > 0 ? std::pow(base, g) + e : -1;
  });
}

bool IsSrgbCurve(Reader tag) {
  return IsSrgbTable(FieldsOfTag(tag, "curv")) ||
         IsSrgbFormula(FieldsOfTag(tag, "para"));
}

}  // namespace

bool IsRgbProfile(Reader profile) {
  // Not a device link, an effect or a list of named colours.
  const absl::string_view kind = SignatureAt(profile, kIccClassAt);
  return profile.size() >= kIccHeaderSize &&
         SignatureAt(profile, kIccMagicAt) == "acsp" &&
         SignatureAt(profile, kIccColourSpaceAt) == "RGB " &&
         (kind == "mntr" || kind == "scnr" || kind == "prtr" || kind == "spac");
}

bool IsSrgbProfile(Reader profile) {
  if (!IsRgbProfile(profile) ||
      SignatureAt(profile, kIccConnectionSpaceAt) != "XYZ ") {
    return false;
  }
  IccTags tags = ReadIccTags(profile);
  for (const auto& [signature, tag] : tags) {
    if (OverridesColorants(signature)) return false;
  }
  return AreSrgbColorants({ReadColorant(tags["rXYZ"]),
                           ReadColorant(tags["gXYZ"]),
                           ReadColorant(tags["bXYZ"])}) &&
         IsSrgbCurve(tags["rTRC"]) && IsSrgbCurve(tags["gTRC"]) &&
         IsSrgbCurve(tags["bTRC"]);
}

}  // namespace bmpsan
