#include "streams.h"

#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>

// jpeglib.h needs FILE to be declared first.
#define CMS_NO_REGISTER_KEYWORD
#include <jpeglib.h>
#include <lcms2.h>
#include <spng.h>
#include <zlib.h>

namespace bmpsan::streams {
namespace {

Bytes TakeBuffer(void* buffer, size_t size) {
  const auto* begin = static_cast<const uint8_t*>(buffer);
  Bytes bytes(begin, begin + size);
  std::free(buffer);
  return bytes;
}

template <typename Configure>
Bytes EncodeJpeg(uint32_t width, uint32_t height, J_COLOR_SPACE input,
                 const Configure& configure, bool flat = false) {
  jpeg_compress_struct info = {};
  jpeg_error_mgr errors = {};
  info.err = jpeg_std_error(&errors);
  jpeg_create_compress(&info);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;  // NOLINT(google-runtime-int): libjpeg's type.
  jpeg_mem_dest(&info, &buffer, &size);
  info.image_width = width;
  info.image_height = height;
  info.input_components = 4;
  info.in_color_space = input;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, 98, TRUE);
  info.optimize_coding = TRUE;
  configure(info);
  jpeg_start_compress(&info, TRUE);
  Bytes rgba =
      flat ? Bytes(size_t{4} * width * height) : GradientRgba(width, height);
  for (size_t y = 0; y < height; ++y) {
    JSAMPROW row = &rgba[y * width * 4];
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  return TakeBuffer(buffer, size);
}

spng_ctx* BeginPng(spng_ihdr header) {
  spng_ctx* context = spng_ctx_new(SPNG_CTX_ENCODER);
  spng_set_option(context, SPNG_ENCODE_TO_BUFFER, 1);
  spng_set_ihdr(context, &header);
  return context;
}

Bytes FinishPng(spng_ctx* context, const Bytes& pixels) {
  int error = spng_encode_image(context, pixels.data(), pixels.size(),
                                SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
  if (error != SPNG_OK) std::abort();
  size_t size = 0;
  void* buffer = spng_get_png_buffer(context, &size, &error);
  spng_ctx_free(context);
  return TakeBuffer(buffer, size);
}

void SetCurves(cmsHPROFILE profile, cmsToneCurve* curve) {
  for (const cmsTagSignature tag :
       {cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag}) {
    cmsWriteTag(profile, tag, curve);
  }
  cmsFreeToneCurve(curve);
}

void MakeLikeHpSrgb(cmsHPROFILE profile) {
  cmsSetProfileVersion(profile, 2.1);
  const auto* formula =
      static_cast<const cmsToneCurve*>(cmsReadTag(profile, cmsSigRedTRCTag));
  std::vector<uint16_t> samples;
  for (uint32_t i = 0; i < 1024; ++i) {
    samples.push_back(
        cmsEvalToneCurve16(formula, static_cast<uint16_t>(i * 65535 / 1023)));
  }
  SetCurves(profile,
            cmsBuildTabulatedToneCurve16(nullptr, 1024, samples.data()));
  const cmsCIEXYZ red = {0.43607, 0.22249, 0.01392};
  const cmsCIEXYZ green = {0.38515, 0.71687, 0.09708};
  const cmsCIEXYZ blue = {0.14307, 0.06061, 0.71410};
  cmsWriteTag(profile, cmsSigRedColorantTag, &red);
  cmsWriteTag(profile, cmsSigGreenColorantTag, &green);
  cmsWriteTag(profile, cmsSigBlueColorantTag, &blue);
}

void AddGreyLookupTable(cmsHPROFILE profile) {
  // At each corner of the cube of colours, a third of white for each channel.
  std::vector<uint16_t> grey;
  for (const int thirds : {0, 1, 1, 2, 1, 2, 2, 3}) {
    for (const int white : {0x7B6B, 0x8000, 0x6996}) {
      grey.push_back(static_cast<uint16_t>(white * thirds / 3));
    }
  }
  cmsPipeline* table = cmsPipelineAlloc(nullptr, 3, 3);
  for (cmsStage* stage : {cmsStageAllocToneCurves(nullptr, 3, nullptr),
                          cmsStageAllocCLut16bit(nullptr, 2, 3, 3, grey.data()),
                          cmsStageAllocToneCurves(nullptr, 3, nullptr)}) {
    cmsPipelineInsertStage(table, cmsAT_END, stage);
  }
  cmsWriteTag(profile, cmsSigAToB0Tag, table);
  cmsPipelineFree(table);
}

cmsHPROFILE NewProfileFromSrgb(ProfileKind kind) {
  cmsHPROFILE profile = cmsCreate_sRGBProfile();
  if (kind == ProfileKind::kSrgbWithOffsets) {
    constexpr double kNumbers[] = {
        2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045, 0, 0};
    SetCurves(profile, cmsBuildParametricToneCurve(nullptr, 5, kNumbers));
  }
  if (kind == ProfileKind::kSampledSrgb) MakeLikeHpSrgb(profile);
  if (kind == ProfileKind::kSrgbWithLookupTable) AddGreyLookupTable(profile);
  if (kind == ProfileKind::kGamma22) {
    SetCurves(profile, cmsBuildGamma(nullptr, 2.2));
  }
  return profile;
}

cmsHPROFILE NewProfile(ProfileKind kind) {
  if (kind < ProfileKind::kLinear) return NewProfileFromSrgb(kind);
  const cmsCIExyY d65 = {0.3127, 0.3290, 1};
  cmsCIExyYTRIPLE primaries = {
      {0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};
  if (kind == ProfileKind::kRedGreenSwapped) {
    std::swap(primaries.Red, primaries.Green);
  }
  cmsToneCurve* line = cmsBuildGamma(nullptr, 1.0);
  cmsToneCurve* curves[] = {line, line, line};
  cmsHPROFILE profile = nullptr;
  if (kind == ProfileKind::kGrey) {
    profile = cmsCreateGrayProfile(&d65, line);
  } else if (kind == ProfileKind::kDeviceLink) {
    profile = cmsCreateLinearizationDeviceLink(cmsSigRgbData, curves);
  } else {
    profile = cmsCreateRGBProfile(&d65, &primaries, curves);
  }
  cmsFreeToneCurve(line);
  return profile;
}

}  // namespace

void AppendBigEndian(Bytes& bytes, uint64_t value) {
  for (const int shift : {24, 16, 8, 0}) {
    bytes.push_back(static_cast<uint8_t>(value >> shift));
  }
}

Bytes GradientRgba(uint32_t width, uint32_t height, bool alpha) {
  Bytes rgba;
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      for (const uint32_t value :
           {40 + 3 * x, 60 + 3 * y, 200U, alpha ? 1 + x + y : 255}) {
        rgba.push_back(static_cast<uint8_t>(value));
      }
    }
  }
  return rgba;
}

Bytes Jpeg(uint32_t width, uint32_t height, JpegKind kind) {
  const J_COLOR_SPACE input = kind == JpegKind::kCmyk ? JCS_CMYK : JCS_EXT_RGBA;
  return EncodeJpeg(width, height, input, [kind](jpeg_compress_struct& info) {
    if (kind == JpegKind::kProgressive) jpeg_simple_progression(&info);
    if (kind == JpegKind::kGrey) jpeg_set_colorspace(&info, JCS_GRAYSCALE);
    if (kind == JpegKind::kScanPerComponent) {
      static constexpr jpeg_scan_info kScript[] = {
          {1, {0}, 0, 63, 0, 0}, {1, {1}, 0, 63, 0, 0}, {1, {2}, 0, 63, 0, 0}};
      info.scan_info = kScript;
      info.num_scans = 3;
    }
    if (kind == JpegKind::kArithmetic) {
      info.arith_code = TRUE;
      info.optimize_coding = FALSE;
    }
  });
}

Bytes JpegWithScans(uint32_t width, uint32_t height, int scans) {
  // One scan for the DC values, then one for each further coefficient.
  std::vector<jpeg_scan_info> script = {{3, {0, 1, 2}, 0, 0, 0, 0}};
  for (int i = 0; i < scans - 1; ++i) {
    script.push_back({1, {i % 3}, 1 + i / 3, 1 + i / 3, 0, 0});
  }
  return EncodeJpeg(width, height, JCS_EXT_RGBA,
                    [&](jpeg_compress_struct& info) {
                      info.scan_info = script.data();
                      info.num_scans = scans;
                    });
}

Bytes FlatJpeg(uint32_t width, uint32_t height, int refinements) {
  std::vector<jpeg_scan_info> script = {{3, {0, 1, 2}, 0, 0, 0, 0}};
  for (int bit = refinements; bit >= 0; --bit) {
    for (int component = 0; component < 3; ++component) {
      script.push_back(
          {1, {component}, 1, 63, bit == refinements ? 0 : bit + 1, bit});
    }
  }
  const auto configure = [&](jpeg_compress_struct& info) {
    info.comp_info->h_samp_factor = info.comp_info->v_samp_factor = 1;
    info.scan_info = script.data();
    info.num_scans = static_cast<int>(script.size());
  };
  return EncodeJpeg(width, height, JCS_EXT_RGBA, configure, /*flat=*/true);
}

Bytes Png(uint32_t width, uint32_t height, const Bytes& rgba,
          const PngStyle& style) {
  spng_ctx* context =
      BeginPng({width, height, 8, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA, 0, 0,
                static_cast<uint8_t>(style.interlaced)});
  std::string comment(style.text_size, 'a');
  spng_text text = {};
  text.keyword[0] = 'a';
  text.type = SPNG_ZTXT;
  text.text = comment.data();
  text.length = comment.size();
  if (!comment.empty()) spng_set_text(context, &text, 1);
  return FinishPng(context, rgba);
}

size_t MarkerAt(const Bytes& jpeg, uint8_t marker, int n) {
  size_t at = 0;
  while (jpeg.at(at) != 0xFF || jpeg.at(at + 1) != marker || n-- > 0) ++at;
  return at;
}

Bytes EndedAt(Bytes jpeg, size_t size) {
  jpeg.resize(size + 2, 0);
  jpeg[size] = 0xFF;
  jpeg[size + 1] = 0xD9;
  return jpeg;
}

Bytes IndexedPng() {
  spng_ctx* context = BeginPng({2, 1, 8, SPNG_COLOR_TYPE_INDEXED, 0, 0, 0});
  spng_plte palette = {2, {{255, 0, 0, 0}, {0, 0, 255, 0}}};
  spng_set_plte(context, &palette);
  spng_trns alpha = {0, 0, 0, 0, 2, {255, 128}};
  spng_set_trns(context, &alpha);
  return FinishPng(context, {0, 1});
}

Chunk PngHeader(uint32_t width, uint32_t height, uint8_t depth,
                uint8_t colour_type, bool interlaced) {
  Chunk header = {"IHDR"};
  AppendBigEndian(header.data, width);
  AppendBigEndian(header.data, height);
  header.data.insert(header.data.end(), {depth, colour_type, 0, 0,
                                         static_cast<uint8_t>(interlaced)});
  return header;
}

Bytes Deflate(const Bytes& scanlines) {
  uLongf size = compressBound(static_cast<uLong>(scanlines.size()));
  Bytes deflated(size);
  compress(deflated.data(), &size, scanlines.data(),
           static_cast<uLong>(scanlines.size()));
  deflated.resize(size);
  return deflated;
}

Bytes PngOf(const std::vector<Chunk>& chunks) {
  Bytes png = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
  const auto append = [&png](const Chunk& chunk) {
    AppendBigEndian(png, chunk.data.size());
    const size_t start = png.size();
    png.insert(png.end(), chunk.type.begin(), chunk.type.end());
    png.insert(png.end(), chunk.data.begin(), chunk.data.end());
    AppendBigEndian(png, crc32_z(0, &png[start], png.size() - start));
  };
  for (const Chunk& chunk : chunks) append(chunk);
  append({"IEND"});
  return png;
}

Bytes Profile(ProfileKind kind) {
  cmsHPROFILE profile = NewProfile(kind);
  cmsUInt32Number size = 0;
  cmsSaveProfileToMem(profile, nullptr, &size);
  Bytes bytes(size);
  cmsSaveProfileToMem(profile, bytes.data(), &size);
  cmsCloseProfile(profile);
  // Clears the time of making, so that the bytes are the same each time.
  for (size_t i = 24; i < 36; ++i) bytes[i] = 0;
  return bytes;
}

}  // namespace bmpsan::streams
