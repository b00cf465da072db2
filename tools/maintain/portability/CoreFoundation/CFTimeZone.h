// Lets Abseil compile for macOS without Apple's SDK, by knowing no time zone.
// bmpsan never asks for one, and nothing that is built with this is shipped.

#ifndef BMPSAN_TOOLS_MAINTAIN_PORTABILITY_COREFOUNDATION_CFTIMEZONE_H_
#define BMPSAN_TOOLS_MAINTAIN_PORTABILITY_COREFOUNDATION_CFTIMEZONE_H_

using CFTimeZoneRef = const void*;
using CFStringRef = const void*;
using CFStringEncoding = unsigned;
using CFIndex = unsigned long;

inline constexpr CFStringEncoding kCFStringEncodingUTF8 = 0;

inline CFTimeZoneRef CFTimeZoneCopyDefault() { return nullptr; }
inline CFStringRef CFTimeZoneGetName(CFTimeZoneRef) { return nullptr; }
inline CFIndex CFStringGetLength(CFStringRef) { return 0; }
inline CFIndex CFStringGetMaximumSizeForEncoding(...) { return 0; }
inline bool CFStringGetCString(...) { return false; }
inline void CFRelease(CFTimeZoneRef) {}

#endif  // BMPSAN_TOOLS_MAINTAIN_PORTABILITY_COREFOUNDATION_CFTIMEZONE_H_
