#ifndef BMPSAN_PIPELINE_ICON_REWRITER_H_
#define BMPSAN_PIPELINE_ICON_REWRITER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "pipeline/rewriter.h"
#include "write/canonical_icon.h"

namespace bmpsan {

// Members are small, so each is decoded once, and the icon is made in memory.
class IconRewriter final : public Rewriter {
 public:
  // `pictures` are in the order of a canonical icon.
  IconRewriter(Context& context, const std::vector<const Picture*>& pictures);

  absl::Status Judge(InputScan& scan, Targets targets) override;
  absl::Status WriteTo(Sink& sink) override;
  OutputInfo output() const override;
  bool InputIsCanonical() override;

 private:
  struct Member {
    const Picture* picture;
    std::vector<uint8_t> bgra = {};
    std::unique_ptr<ColourTransform> transform = nullptr;

    CanonicalHeader header() const;
    Band AsBand(Bytes pixels) const;
  };

  void Decode(Member& member);
  // Gives what the output's scan finds. Only the first pass reports.
  absl::StatusOr<Hits> Render(const std::optional<Defusal>& defusal,
                              bool is_first);
  ByteRange SourceOf(const Hit& hit) const;

  Context& context_;
  std::vector<Member> members_;
  CanonicalIcon icon_;
};

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_ICON_REWRITER_H_
